import { availableParallelism } from 'node:os';

const swc = {
  jsc: {
    target: 'es2023',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
  },
  module: { type: 'commonjs' },
};

/** These take too long for `npm test`. The end-to-end ones among them also run on the cluster. */
const LONG = {
  e2e: [
    'damaged-readings',
    'doubted-values',
    'monitoring',
    'nothing-spreads',
    'one-history',
    'plant-files',
    'simulations',
  ].map((name) => `<rootDir>/test/e2e/${name}.test.ts`),
  other: ['<rootDir>/libs/core/test/simulation/score.test.ts', '<rootDir>/test/embedded/faults.test.ts'],
};

const project = (displayName, testMatch, testPathIgnorePatterns = []) => ({
  displayName,
  testMatch,
  testPathIgnorePatterns: ['/node_modules/', ...testPathIgnorePatterns],
  // Through the sandbox, each use of a global costs more than a rule's whole step.
  sandboxInjectedGlobals: ['Math'],
  transform: { '\\.ts$': ['@swc/jest', swc] },
  modulePathIgnorePatterns: ['<rootDir>/dist', '<rootDir>/data'],
  moduleNameMapper: {
    '^@cw/(core|store|runtime|tables)/(.*)$': '<rootDir>/libs/$1/src/$2',
    '^@cw/(ingest|analysis|api)/(.*)$': '<rootDir>/apps/$1/src/$2',
  },
});

export default {
  // Most tests wait for a running product, so two at a time pay even on two cores.
  maxWorkers: Math.min(6, Math.max(2, availableParallelism() - 1)),
  testTimeout: 120_000,
  projects: [
    project('unit', ['<rootDir>/{apps,libs}/*/test/**/*.test.ts'], LONG.other),
    project('e2e', ['<rootDir>/test/e2e/**/*.test.ts'], LONG.e2e),
    project('embedded', ['<rootDir>/test/embedded/**/*.test.ts'], LONG.other),
    project('long-e2e', LONG.e2e),
    project('long', LONG.other),
    project('cluster', ['<rootDir>/test/cluster/**/*.test.ts']),
    project('upgrade', ['<rootDir>/test/upgrade/**/*.test.ts']),
    project('senders', ['<rootDir>/test/senders/**/*.test.ts']),
    project('browser', ['<rootDir>/test/browser/**/*.test.ts']),
    project('package', ['<rootDir>/test/package/**/*.test.ts']),
  ],
};
