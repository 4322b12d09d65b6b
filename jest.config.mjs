import { availableParallelism } from 'node:os';

const swc = {
  jsc: {
    target: 'es2023',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
  },
  module: { type: 'commonjs' },
};

const project = (displayName, testMatch) => ({
  displayName,
  testMatch,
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
    project('unit', ['<rootDir>/{apps,libs}/*/test/**/*.test.ts']),
    project('e2e', ['<rootDir>/test/e2e/**/*.test.ts']),
    project('embedded', ['<rootDir>/test/embedded/**/*.test.ts']),
    project('cluster', ['<rootDir>/test/cluster/**/*.test.ts']),
    project('upgrade', ['<rootDir>/test/upgrade/**/*.test.ts']),
    project('senders', ['<rootDir>/test/senders/**/*.test.ts']),
    project('browser', ['<rootDir>/test/browser/**/*.test.ts']),
    project('package', ['<rootDir>/test/package/**/*.test.ts']),
  ],
};
