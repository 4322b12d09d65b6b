import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const APPS = ['@cw/ingest/*', '@cw/analysis/*', '@cw/api/*'];
const acrossFolders = { regex: '(^|/)(apps|libs)/|\\.\\./[a-z]+/src/', message: 'Import it by its @cw/ alias.' };
const mayNotImport = (files, forbidden) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [acrossFolders, forbidden] }] },
});

export default defineConfig(
  { ignores: ['dist', 'data', 'coverage', 'libs/store/src/generated', '**/generated.d.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.jest } },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  { files: ['**/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{apps,libs}/*/src/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  mayNotImport(['libs/core/src/**'], {
    regex: '^(?!\\.|(zod|luxon|fastest-levenshtein|node:crypto|node:zlib)$)',
    message: 'The core is pure: no framework and no I/O.',
  }),
  {
    files: ['libs/core/src/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: "MemberExpression[property.name='now'][object.name=/^(Date|DateTime|performance)$/]",
          message: 'The core has no clock: pass the time in.',
        },
        { selector: "NewExpression[callee.name='Date'][arguments.length=0]", message: 'Pass the time in.' },
      ],
    },
  },
  mayNotImport(['libs/{store,runtime,tables}/src/**'], {
    regex: '^@cw/(?!core/)',
    message: 'A library imports only the core.',
  }),
  mayNotImport(['apps/{ingest,analysis,api}/src/**'], { group: APPS, message: 'A role imports only libraries.' }),
  mayNotImport(['apps/console/src/**'], { regex: '^(@cw/|node:)', message: 'The console uses the API, over HTTP.' }),
  {
    files: ['apps/console/src/**'],
    languageOptions: { globals: globals.browser },
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            ':matches(Identifier, JSXIdentifier)[name=/^(dangerouslySetInner|inner|outer|insertAdjacent)HTML$/]',
          message: "Users' text stays text: build elements instead.",
        },
      ],
    },
  },
);
