import { transformFileSync } from '@swc/core';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { root } from './steps.mjs';

const { paths } = JSON.parse(readFileSync(join(root, 'tsconfig.json'), 'utf8')).compilerOptions;
const OPTIONS = {
  module: { type: 'commonjs' },
  jsc: {
    target: 'es2023',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
    baseUrl: root,
    paths,
  },
};

/** Loads a TypeScript file, named from the top of the checkout, without a build. Types are not checked. */
export function requireTypeScript(path) {
  const require = createRequire(import.meta.url);
  require.extensions['.ts'] = (module, file) => {
    // Prisma's generated client names its own .ts files as .js.
    const code = transformFileSync(file, OPTIONS).code.replace(/(require\("\.[^"]*)\.js"/g, '$1"');
    module._compile(code, file);
  };
  return require(join(root, path));
}
