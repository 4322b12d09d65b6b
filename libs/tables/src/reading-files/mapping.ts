import { InvalidInput } from '@cw/core/invalid-input';
import { type Signal, SIGNALS } from '@cw/core/readings/signals';
import { converter, QUANTITY, unitNames } from '@cw/core/readings/units';
import { FILE_OPTIONS, type FileOptions, type OptionDescription, parseOptions } from '../options';
import { ELAPSED_UNITS } from './elapsed';

/** Which column is what, and the answers to what a file leaves open. */
export interface Mapping extends FileOptions {
  ts?: string;
  date?: string;
  time?: string;
  tagColumn?: string;
  valueColumn?: string;
  qualityColumn?: string;
  couplingColumn?: string;
  /** The time of the first row, where the file counts elapsed time; and the unit that it counts in. */
  start?: string;
  timeUnit?: string;
  /** The codes of good quality. */
  good?: string;
  /** `COLUMN=VALUE`: the series to read. */
  only?: string;
  /** Columns that mean nothing, whatever they look like. */
  ignore?: string;
  /** What a sheet with a column for each date holds. */
  signal?: Signal;
  repeatedHour?: 'first' | 'second';
  /** The column or tag of each signal that is not named like the signal. */
  signals: Partial<Record<Signal, string>>;
  units: Partial<Record<Signal, string>>;
}

/** In place of a column: leave the signal out, although a column is named like it. */
export const LEAVE_OUT = '-';

/** Every option of a file of readings, for flags and API documentation. */
export const MAPPING_OPTIONS: readonly OptionDescription[] = [
  { name: 'ts', description: 'The column with date and time' },
  { name: 'date', description: 'The column with the date, if date and time stand apart' },
  { name: 'time', description: 'The column with the time of day, if date and time stand apart' },
  { name: 'start', description: 'The time of the first row, for a file of elapsed times' },
  { name: 'unit.ts', description: 'The unit of elapsed times, where the file states none', values: ELAPSED_UNITS },
  ...SIGNALS.map((name) => ({ name, description: `The column or tag that holds ${name}; ${LEAVE_OUT} leaves it out` })),
  ...SIGNALS.flatMap((signal) => {
    const quantity = QUANTITY[signal];
    if (!quantity) return [];
    return [{ name: `unit.${signal}`, description: `The file's unit of ${signal}: ${unitNames(quantity).join(', ')}` }];
  }),
  { name: 'tagColumn', description: "In a file with a row for each tag: the column with the tag's name" },
  { name: 'valueColumn', description: 'In a file with a row for each tag: the column with the value' },
  { name: 'qualityColumn', description: `The column that marks values as good or bad; ${LEAVE_OUT} for none` },
  { name: 'good', description: 'The codes that mark a good value, such as 0,192; all other codes mark a bad one' },
  { name: 'couplingColumn', description: "In a file for several couplings: the column with the coupling's id" },
  { name: 'only', description: 'The series to read, as COLUMN=VALUE; several of these with ; between them' },
  { name: 'ignore', description: 'Columns to pass over, whatever they look like, with commas between them' },
  { name: 'signal', description: 'What a sheet with a column for each date holds', values: SIGNALS },
  ...FILE_OPTIONS,
  {
    name: 'repeatedHour',
    description: 'Which of the two hours at the end of summer time is meant, if row order does not tell',
    values: ['first', 'second'],
  },
];

/** Reads the flat form of a query string or of flags: `ts=Date_time`, `torqueNm=Rm_avg`, `unit.torqueNm=kNm`. */
export function parseMapping(query: Record<string, string | undefined>): Mapping {
  const { 'unit.ts': timeUnit, ...options } = parseOptions(query, MAPPING_OPTIONS);
  const { signals, units }: Mapping = { signals: {}, units: {} };
  for (const signal of SIGNALS) {
    const [column, unit] = [options[signal], options[`unit.${signal}`]];
    delete options[signal];
    delete options[`unit.${signal}`];
    if (column !== undefined) signals[signal] = column;
    if (unit === undefined) continue;
    try {
      converter(signal, unit);
    } catch (error) {
      throw new InvalidInput(`unit.${signal}`, `unit.${signal}: ${(error as Error).message}`);
    }
    units[signal] = unit;
  }
  if (options.ts && options.date && options.time) {
    throw new InvalidInput('ts', 'Give either ts, or date and time; not all three.');
  }
  return { ...options, timeUnit, signals, units };
}
