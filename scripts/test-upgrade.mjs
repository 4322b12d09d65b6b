// Lets the released commit write a database, a backup and Kafka records, and this one open them. Arguments go to Jest.
import { createRequire } from 'node:module';
import { releasedCommand } from './checkout/released.mjs';

process.env.CW_TEST_RELEASED = await releasedCommand();
// Jest would take a path after a list of projects for one more project.
await createRequire(import.meta.url)('jest').run([
  '--selectProjects',
  'upgrade',
  '--watchAll=false',
  ...process.argv.slice(2),
]);
