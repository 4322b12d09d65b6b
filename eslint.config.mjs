import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript-eslint';

const APPS = ['@cw/ingest/*', '@cw/analysis/*', '@cw/api/*'];
const acrossFolders = { regex: '(^|/)(apps|libs)/|\\.\\./[a-z]+/src/', message: 'Import it by its @cw/ alias.' };
const mayNotImport = (files, ...forbidden) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [acrossFolders, ...forbidden] }] },
});

/** The folders of the core, lowest first. Each imports only those before it, and the files beside them import none. */
const CORE_FOLDERS = [
  ...['input', 'readings', 'equipment', 'catalogue', 'sizing', 'findings', 'engine', 'rules', 'checkpoints', 'upgrade'],
  ...['configuration', 'maintenance', 'analytics', 'access', 'handling', 'notifications', 'payload', 'sources'],
  ...['monitoring', 'simulation'],
];
const CORE = join(import.meta.dirname, 'libs/core/src');
for (const entry of readdirSync(CORE, { withFileTypes: true })) {
  if (entry.isDirectory() && !CORE_FOLDERS.includes(entry.name))
    throw new Error(`Give libs/core/src/${entry.name} its place among CORE_FOLDERS in eslint.config.mjs.`);
}
const pure = {
  regex: '^(?!\\.|(zod|luxon|fastest-levenshtein|node:crypto|node:zlib)$)',
  message: 'The core is pure: no framework and no I/O.',
};
const upwards = (steps, folders) => ({
  regex: `^${steps}(${folders.join('|')})/`,
  message: 'The folders of the core import one way only: see CORE_FOLDERS in eslint.config.mjs.',
});

export default defineConfig(
  { ignores: ['dist', 'data', 'coverage', 'libs/store/src/generated', '**/generated.d.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.jest } },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  { files: ['**/*.{js,cjs}'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{apps,libs}/*/src/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  mayNotImport(['libs/core/src/*'], pure, upwards('\\./', CORE_FOLDERS)),
  CORE_FOLDERS.map((folder, place) =>
    mayNotImport([`libs/core/src/${folder}/**`], pure, upwards('(\\.\\./)+', CORE_FOLDERS.slice(place))),
  ),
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
