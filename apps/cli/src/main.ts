import { ROLES } from '@cw/core/access/roles';
import { InvalidInput } from '@cw/core/invalid-input';
import { VERSION } from '@cw/runtime/package-files';
import { StartupError } from '@cw/runtime/startup-error';
import { TooLarge } from '@cw/tables/limits';
import { MAPPING_OPTIONS, parseMapping } from '@cw/tables/reading-files/mapping';
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import type { ImportOptions } from './commands/import';
import type { ReplayOptions } from './commands/replay';
import type { TokenOptions } from './commands/token';
import { SERVICE_ROLES, type ServiceRole } from './service/roles';

// Each command is loaded when it runs, so that --help and the small ones do not wait for the whole service.
const program = new Command('coupling-watch')
  .description('Condition monitoring for fleets of safety, gear and drum couplings')
  .version(VERSION);

program
  .command('serve')
  .description('run the service; settings come from the environment and from .env')
  .addArgument(new Argument('[roles...]', 'the roles for this process; all unless named').choices(SERVICE_ROLES))
  .action(async (roles: ServiceRole[]) => (await import('./commands/serve.js')).serve(roles));

program
  .command('demo')
  .description('run a simulated plant on a throw-away folder')
  .option('--seconds <count>', 'stop by itself after this long', positiveNumber)
  .action(async (options: { seconds?: number }) => (await import('./commands/demo.js')).demo(options));

fileCommand('replay', 'publish a file of readings over MQTT, as a gateway would')
  .requiredOption('--coupling <id>', 'the coupling that the readings are from')
  .option('--site <site>', "the coupling's site (default: ask the API)")
  .option('--mqtt <url>', 'the broker (default: from the settings)')
  .action(async (file: string, options: ReplayOptions) =>
    (await import('./commands/replay.js')).replay(file, options, parseMapping(mappingOf(options))),
  );

fileCommand('import', 'upload a file of readings, or a fleet list')
  .option('--coupling <id>', 'the coupling that the readings are from')
  .option('--readings', 'the file names the coupling of each row; without this or --coupling, it is a fleet list')
  .option(
    '--map <field=column>',
    'in a fleet list: the column of a field; may be repeated',
    (pair, all: string[] = []) => [...all, pair],
  )
  .option('--dry-run', 'show what would be imported, and change nothing')
  .action(async (file: string, options: ImportOptions) =>
    (await import('./commands/import.js')).importFile(file, options, mappingOf(options)),
  );

program
  .command('backup')
  .description('write the whole database to a file, also while the service runs')
  .argument('[file]', 'default: named by the time')
  .action(async (file?: string) => (await import('./commands/backup.js')).backup(file));

program
  .command('restore')
  .description('fill an empty data folder or database from a backup')
  .argument('<file>')
  .action(async (file: string) => (await import('./commands/backup.js')).restore(file));

program
  .command('verify')
  .description('read all stored readings and list the damaged ones, also while the service runs')
  .option('--discard', 'delete the damaged readings, so that their couplings can be read and judged again')
  .action(async (options: { discard?: boolean }) => (await import('./commands/verify.js')).verify(options));

program
  .command('token')
  .description('make a token directly in the database, and print it')
  .option('--name <name>', 'who or what it is for', 'command line')
  .addOption(new Option('--role <role>', 'what it may do').choices(ROLES).default('admin'))
  .option('--site <sites...>', 'confine it to these sites')
  .action(async (options: TokenOptions) => (await import('./commands/token.js')).token(options));

function positiveNumber(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

function fileCommand(commandName: string, summary: string): Command {
  const command = program
    .command(commandName)
    .description(summary)
    .argument('<file>', 'CSV, XLSX or ODS, or a gzip or zip of one')
    .option('--url <url>', 'the API (default: from the settings)')
    .option('--token <token>', 'default: CW_TOKEN, CW_ADMIN_TOKEN, or the first token in the data folder');
  for (const { name, description, values } of MAPPING_OPTIONS) {
    command.addOption(
      new Option(`--${name} <${values && values.length <= 6 ? values.join('|') : 'name'}>`, description).helpGroup(
        'Columns and formats:',
      ),
    );
  }
  return command;
}

function mappingOf(options: object): Record<string, string> {
  return Object.fromEntries(
    Object.entries(options).filter(([flag]) => MAPPING_OPTIONS.some(({ name }) => name === flag)),
  );
}

/** All parts have stopped by now. A library's last timer must not keep the process, nor exiting cut its output short. */
function exit(code: number): void {
  process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
}

// A reader that has gone, as in `| head`, is no reason to die without stopping the database.
process.stdout.on('error', () => {});

program.parseAsync().then(
  () => exit(0),
  (error: unknown) => {
    const explained = error instanceof StartupError || error instanceof InvalidInput || error instanceof TooLarge;
    console.error(explained ? error.message : error);
    exit(1);
  },
);
