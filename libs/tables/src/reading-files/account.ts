import type { Signal } from '@cw/core/readings/signals';
import { listed, quoted } from '../sheets/sheet';
import type { Tally } from './blocks';
import type { Use } from './columns';
import type { Plan } from './survey';

export interface UsedColumn {
  /** The heading, or the tag. */
  name: string;
  use: Signal | Exclude<Use, 'value' | 'ignored'>;
  /** The unit that the file's values were taken to be in. */
  unit?: string;
}

/** How a file was read, and what of it was not. */
export interface FileAccount {
  columns: UsedColumn[];
  ignoredColumns: string[];
  /** The first 200. */
  ignoredTags: string[];
  /** The zone of the times that have no offset; null if all have one. */
  timezone: string | null;
  /** The cells that hold something, in the columns or tags of signals. */
  values: number;
  rejectedValues: number;
  /** Those that gave way to another of the file at the same time. */
  repeatedValues: number;
  /** The rows of other couplings, machines or tags. */
  otherRows: number;
  /** What was assumed, or understood from an unusual place. */
  notes: string[];
}

const MAX_LISTED_TAGS = 200;

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function notesOf({ layout, routing, channels, badCodes, soleNames, unexplained }: Plan, tally: Tally): string[] {
  const { columns, times, table } = layout;
  const assumed = channels.all.flatMap(({ name, signal, units }) => {
    const unit = [...units.values()].find((one) => one.assumed);
    return unit
      ? `No unit is stated for ${quoted(name)}, so it was read in ${unit.name}. unit.${signal} sets another.`
      : [];
  });
  const bad = [...badCodes.entries()].filter(([, codes]) => codes?.size);
  return [
    table.sheetName !== undefined && `The sheet ${quoted(table.sheetName)} was read.`,
    ...assumed,
    times[0].elapsed?.note,
    times[0].shifts && 'A shift such as 06:00-14:00 counts from its beginning.',
    ...bad.map(
      ([column, codes]) =>
        `In column ${quoted(columns.nameOf(column))}, a bad value is marked by ${listed([...codes], 20)}.`,
    ),
    ...routing.filters.map(
      ({ column, value }) =>
        `Only the rows with ${quoted(value)} in column ${quoted(columns.nameOf(column))} were read.`,
    ),
    ...soleNames
      .filter(({ name }) => name !== routing.couplings[0].id)
      .map(({ column, name }) => `Column ${quoted(columns.nameOf(column))} says that the rows are of ${quoted(name)}.`),
    ...unexplained.map(
      ({ column, values }) =>
        `Column ${quoted(columns.nameOf(column))} holds ${listed(values, 3)}. If these are different machines, choose one with only.`,
    ),
    tally.roughValues > 0 &&
      `The bare figure was taken for ${counted(tally.roughValues, 'value')} written like <0.5 or ca. 2.`,
    tally.totalsRows > 0 && `Left out as totals: ${counted(tally.totalsRows, 'row')}.`,
  ].filter((note) => typeof note === 'string');
}

export function accountOf(plan: Plan, tally: Tally, valuesKept: number): FileAccount {
  const { columns } = plan.layout;
  const uses = [...columns.headings.keys()].map((column) => ({ column, use: columns.uses.get(column) ?? 'ignored' }));
  const signals = plan.channels.all.map(({ name, signal, units, cellUnits }): UsedColumn => {
    const names = new Set([...[...units.values()].flatMap((unit) => unit.name ?? []), ...cellUnits]);
    return { name, use: signal, ...(names.size > 0 && { unit: [...names].join(', ') }) };
  });
  const zones = new Set(plan.times.flat().flatMap(({ zones: used }) => [...used]));
  return {
    columns: [
      ...uses.flatMap(({ column, use }) =>
        use === 'value' || use === 'ignored' ? [] : { name: columns.nameOf(column), use },
      ),
      ...signals,
    ],
    ignoredColumns: uses
      .filter(
        ({ column, use }) => use === 'ignored' && (columns.headings[column].text || columns.sample(column).length > 0),
      )
      .map(({ column }) => columns.nameOf(column)),
    ignoredTags: plan.channels.unusedTags.slice(0, MAX_LISTED_TAGS),
    timezone: [...zones].join(', ') || null,
    values: tally.values,
    rejectedValues: tally.rejectedValues,
    repeatedValues: tally.values - tally.rejectedValues - valuesKept,
    otherRows: tally.otherRows,
    notes: notesOf(plan, tally),
  };
}
