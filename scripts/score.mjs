// Scores the rules on the simulated plant. It reads the sources, so it needs no build.
import { parseArgs } from 'node:util';
import { requireTypeScript } from './checkout/typescript.mjs';

const USAGE = `npm run score -- [--seed N] [--trips N] [--only TEXT] [--list KIND]
npm run score -- --show INSTALLATION SEED SECOND [--around SECONDS]

  --seed    Draws every figure of the plant (1)
  --trips   Runs until the readings have shown so many (2000)
  --only    Only the installations whose name holds this text
  --list    Lists only the mistakes of this kind; "excused" lists those that do not count, and "none" none
  --show    Prints the truth, the findings and the readings around one mistake, named as in the list
  --around  So many seconds of readings before and after (25 readings)`;

const text = { type: 'string' };
const options = { seed: text, trips: text, only: text, list: text, around: text, show: { type: 'boolean' } };
const load = (file) => requireTypeScript(`libs/core/src/simulation/${file}.ts`);
const { installationName, setupName } = load('installation');
const { countsOf, judge, scorePlant, totalOf } = load('score');
const { MISTAKES } = load('referee');
const { simulate } = load('simulate');
const { INSTALLATIONS } = load('test-plant');
const { secondOf } = load('truth');
const { SIGNALS } = requireTypeScript('libs/core/src/readings/signals.ts');

const COLUMNS = {
  releases: 'releases',
  trips: 'shown',
  confirmed: 'confirmed',
  probable: 'probable',
  'missed-trip': 'MISSED',
  'false-trip': 'FALSE',
  falseProbable: '(probable)',
  'ended-while-open': 'ENDED-OPEN',
  'false-job': 'FALSE-JOB',
  fromOneValue: 'ONE-VALUE',
  defects: 'defects',
  'missed-defect': 'UNREPORTED',
  'left-open': 'left-open',
  'false-sensor-fault': 'false-fault',
  excused: 'excused',
  longestDelayS: 'delay-s',
};

function refuse(message) {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function number(name, value, least = 0) {
  if (!(Number(value) >= least && Number(value) < Infinity)) refuse(`${name} must be a number from ${least} up.`);
  return Number(value);
}

function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows)
    console.log(row.map((cell, column) => (column ? cell.padStart(widths[column]) : cell.padEnd(widths[0]))).join(' '));
  console.log();
}

function printCounts(title, runs, nameOf) {
  const row = (name, some) => {
    const total = totalOf(some);
    return [name, ...Object.keys(COLUMNS).map((count) => String(Number(total[count].toFixed(1)) || '.'))];
  };
  const names = [...new Set(runs.map(nameOf))];
  const rows = names.map((name) =>
    row(
      name,
      runs.filter((run) => nameOf(run) === name),
    ),
  );
  printTable([[title, ...Object.values(COLUMNS)], ...rows, row('all', runs)]);
}

function describe({ kind, detail, certainty, fault, excused }) {
  const during = fault && `during ${fault.kind} of ${fault.signal}`;
  return `${kind}: ${[detail, certainty, during, excused && 'excused'].filter(Boolean).join('; ')}`;
}

function score({ seed = 1, trips = 2000, only = '', list }) {
  const installations = INSTALLATIONS.filter((installation) => installationName(installation).includes(only));
  if (installations.length === 0) refuse(`No installation's name holds "${only}".`);
  if (list && ![...MISTAKES, 'excused', 'none'].includes(list)) refuse(`The kinds are ${MISTAKES.join(', ')}.`);
  const runs = scorePlant(number('--seed', seed), number('--trips', trips, 1), installations);

  for (const { installation, seed, mistakes } of runs) {
    for (const mistake of mistakes) {
      if (list === 'excused' ? !mistake.excused : mistake.excused || (list && list !== mistake.kind)) continue;
      console.log(`${installationName(installation)} ${seed} ${mistake.atS.toFixed(3)}  ${describe(mistake)}`);
    }
  }
  console.log();
  printCounts('setup', runs, ({ installation }) =>
    installation.sensors.length > 0 ? setupName(installation) : installationName(installation),
  );
  printCounts('machine', runs, ({ installation }) => installation.machine);
  const total = totalOf(runs);
  const share = (count) => `${count} (${((100 * count) / Math.max(1, total.trips)).toFixed(2)} %)`;
  console.log(
    `Of ${total.trips} simulated trips that the readings show: ${share(total['missed-trip'])} missed, ` +
      `${share(total['false-trip'])} false, ${total['ended-while-open']} ended while open. ` +
      `${total['false-job']} other false jobs. ${total.fromOneValue} false trips and jobs from one bad value. ` +
      `${total['missed-defect']} of ${total.defects} defects not reported.`,
  );
}

function show([name, seed, second], { around }) {
  const installation = INSTALLATIONS.find((one) => installationName(one) === name);
  if (!installation) refuse(`There is no installation "${name}".`);
  const run = simulate(installation, number('SEED', seed));
  const verdict = judge(run, installation);
  const atS = number('SECOND', second);
  const aroundS = around ? number('--around', around) : Math.max(25 * run.periodS, 0.05);

  const tidy = (_, value) => (typeof value !== 'number' ? value : value > 1e15 ? secondOf(value) : +value.toFixed(4));
  const print = (label, value) => console.log(label.padEnd(8), JSON.stringify(value, tidy).replaceAll('"', ''));
  print('coupling', run.configuration);
  print('figures', { periodS: run.periodS, ...run.figures });
  print('counts', countsOf(run, verdict));
  for (const trip of run.truth.trips) print('release', trip);
  for (const defect of run.truth.defects) print('defect', defect);
  for (const fault of run.truth.sensorFaults) print('fault', fault);
  for (const found of verdict.findings.disengagements) print('found', found);
  for (const alert of verdict.findings.alerts) print('alert', alert);
  for (const mistake of verdict.mistakes) console.log(`mistake  ${mistake.atS.toFixed(3)} ${describe(mistake)}`);

  const { times, columns } = run.readings;
  const signals = SIGNALS.map((signal, index) => [signal, columns[index]]).filter(([, column]) => column);
  const cell = (signal, value) =>
    Number.isNaN(value)
      ? ''
      : signal === 'torqueNm'
        ? `${value} (${((100 * value) / run.configuration.setpointNm).toFixed(1)} %)`
        : String(value);
  const rows = times.flatMap((time, row) =>
    Math.abs(secondOf(time) - atS) > aroundS
      ? []
      : [[secondOf(time).toFixed(3), ...signals.map(([signal, column]) => cell(signal, column[row]))]],
  );
  console.log();
  printTable([['second', ...signals.map(([signal]) => signal)], ...rows]);
}

let parsed;
try {
  parsed = parseArgs({ options, allowPositionals: true });
} catch (error) {
  refuse(error.message);
}
if (parsed.values.show) show(parsed.positionals, parsed.values);
else if (parsed.positionals.length > 0) refuse(`Unexpected "${parsed.positionals[0]}".`);
else score(parsed.values);
