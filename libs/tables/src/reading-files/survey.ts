import { InvalidInput } from '@cw/core/invalid-input';
import type { Micros } from '@cw/core/time';
import { DateOrderSurvey } from '../cells/date-order';
import { DecimalSurvey } from '../cells/decimal-mark';
import type { DateOrder } from '../cells/stamps';
import { listed, quoted, type Row, textOf } from '../sheets/sheet';
import { misfit } from '../sheets/table';
import { type Channels, type ChannelSurvey, channelSurvey } from './channels';
import { isStartLine } from './elapsed';
import { isFurniture, isTotal, type Layout, statesUnits } from './layout';
import type { Mapping } from './mapping';
import { QualitySurvey } from './quality';
import { OTHER_SERIES, type Route, router, type Routing } from './routing';
import { SeriesSurvey } from './series';
import { type Times, TimeSurvey } from './times';

/** All that is needed to read any row on its own. */
export interface Plan {
  layout: Layout;
  routing: Routing;
  route(row: Row): Route;
  channels: Channels;
  /** By coupling, then as the layout's `times`. */
  times: Times[][];
  /** By column: reads a number's text. */
  numbers: ((text: string) => number)[];
  /** By column: the codes that mark a value as bad. */
  badCodes: Set<string>[];
  /** Where all rows name one machine. */
  soleNames: SeriesSurvey['soleNames'];
  unexplained: SeriesSurvey['unexplained'];
}

interface Task {
  layout: Layout;
  routing: Routing;
  mapping: Mapping;
  now: Micros;
}

/** Other columns are asked about the decimal mark in this many rows. */
const WITNESS_ROWS = 1000;

/** A second table below the first would be read under the wrong headings, units or start. */
function refuseOtherTable(row: Row, layout: Layout): void {
  const { columns, times, table } = layout;
  const timeName = columns.headings[times[0].stamp].text;
  const refuse = (what: string): never => {
    throw new InvalidInput('file', `Row ${row.number} ${what}. Put each table into a file of its own.`);
  };
  if (times[0].elapsed && isStartLine(row, columns)) refuse('gives the start of a second recording');
  if (isFurniture(row, layout)) return;
  if (timeName !== '' && !table.header.numbered && row.cells.some((cell) => textOf(cell) === timeName)) {
    refuse(`is a second header, with other columns than row ${table.header.number}`);
  }
  if (statesUnits(row, layout)) refuse('states other units than the top of the file');
}

/** One reading of the whole file, under an assumed order of day and month. */
class Pass {
  readonly channels: ChannelSurvey;
  readonly decimals: DecimalSurvey;
  readonly dates: DateOrderSurvey;
  readonly series: SeriesSurvey;
  readonly times: TimeSurvey[][];
  readonly qualities: [column: number, survey: QualitySurvey][];
  readonly route: (row: Row) => Route;
  /** What the column of the first filter holds in the rows that are left out. */
  readonly otherSeries = new Set<string>();
  rowCount = 0;

  constructor(
    private readonly task: Task,
    order: DateOrder,
    withFractions: boolean,
  ) {
    const { layout, routing, mapping, now } = task;
    this.channels = channelSurvey(layout, mapping);
    this.decimals = new DecimalSurvey(mapping.decimal, layout.table.delimiter);
    this.dates = new DateOrderSurvey(mapping.dateOrder, now);
    this.series = new SeriesSurvey(layout.columns);
    this.route = router(routing, layout.columns);
    this.times = routing.couplings.map(({ timezone }) =>
      layout.times.map((time) => new TimeSurvey(layout, time, { timezone, order, withFractions }, this.dates)),
    );
    const qualities = new Map(layout.values.flatMap((value) => value.qualities).map((one) => [one.column, one]));
    this.qualities = [...qualities].map(([column, one]) => [
      column,
      new QualitySurvey(one, layout.columns.nameOf(column)),
    ]);
  }

  see(row: Row): void {
    const { layout, routing } = this.task;
    const { columns, tags } = layout;
    const { cells, number } = row;
    if (misfit(row, layout.table)) return;
    const coupling = this.route(row);
    const times = this.times[typeof coupling === 'number' ? coupling : 0];
    const stamp = times[0].stampOf(row);
    if (!stamp) {
      refuseOtherTable(row, layout);
      if (isFurniture(row, layout)) return;
    }
    if (isTotal(row, layout, stamp !== undefined)) return;
    if (typeof coupling !== 'number') {
      // Its date and its quality still tell how the other rows are meant.
      if (stamp)
        this.dates.see(stamp.date, number, columns.nameOf(layout.times[0].stamp), cells[layout.times[0].stamp]);
      for (const [column, quality] of this.qualities) quality.see(cells[column], number, false);
      if (coupling === OTHER_SERIES && this.otherSeries.size < 20)
        this.otherSeries.add(textOf(cells[routing.filters[0].column]));
      return;
    }
    const sources = this.channels.sourcesOf(row);
    const isRead = sources.length > 0;
    const time = times[0].see(row, stamp, isRead);
    for (let at = 1; at < times.length; at++) times[at].see(row, times[at].stampOf(row), isRead);
    if (isRead && stamp) this.series.see(cells, time, coupling, tags && sources[0]);
    for (const source of sources)
      this.decimals.see(columns.headings[source.values.column].text, source.see(row), number);
    for (const [column, quality] of this.qualities)
      quality.see(cells[column], number, isRead && (!!stamp || times.length > 1));
    if (++this.rowCount <= WITNESS_ROWS) cells.forEach((cell, column) => this.decimals.witness(column, cell));
    else if (tags) this.decimals.witness(tags.value, cells[tags.value] ?? '');
  }
}

function requireRows({ rowCount, otherSeries }: Pass, { layout, routing }: Task): void {
  if (rowCount > 0) return;
  if (otherSeries.size > 0) {
    const { column, value } = routing.filters[0];
    const name = quoted(layout.columns.nameOf(column));
    throw new InvalidInput(
      'only',
      `No row has ${quoted(value)} in column ${name}, which holds ${listed([...otherSeries])}. Correct only.`,
    );
  }
  if (!layout.tags) return;
  throw new InvalidInput('file', `There are no rows below the header ${quoted(layout.table.header.names.join(' '))}.`);
}

async function surveyUnder(order: DateOrder, fine: boolean, task: Task): Promise<Plan> {
  const { layout, routing, mapping } = task;
  const { table, columns } = layout;
  const pass = new Pass(task, order, fine);
  const lastOfHeader = columns.under.at(-1)?.number ?? 0;
  for await (const { rows } of table.batches()) {
    for (const row of rows) if (row.number > lastOfHeader) pass.see(row);
  }
  requireRows(pass, task);

  const filter = pass.series.settle(routing.column === undefined ? routing.couplings[0].id : undefined);
  if (filter) {
    columns.claim(filter.column, 'coupling');
    return surveyUnder(order, fine, { ...task, routing: { ...routing, filters: [...routing.filters, filter] } });
  }
  const channels = pass.channels.settle();
  const settledOrder = pass.dates.settle();
  const surveys = pass.times.flat();
  const needsFractions = surveys.some((survey) => survey.needsFractions);
  // Row order was followed under assumptions. Where they were wrong, it is followed again.
  if (settledOrder !== order || (needsFractions && !fine)) {
    return surveyUnder(settledOrder, needsFractions || fine, {
      ...task,
      mapping: { ...mapping, dateOrder: settledOrder },
    });
  }
  const doubts = surveys.filter(({ hasRows }) => hasRows).map((survey) => survey.doubt());
  if (doubts[0] && doubts.every(Boolean)) throw doubts[0];

  const [numbers, badCodes]: [Plan['numbers'], Plan['badCodes']] = [[], []];
  for (const { values } of channels.all)
    numbers[values.column] = pass.decimals.reader(columns.headings[values.column].text);
  for (const [column, quality] of pass.qualities) badCodes[column] = quality.settle(mapping.good);
  const times = pass.times.map((own) => own.map((survey) => survey.settle(mapping.repeatedHour)));
  const { soleNames, unexplained } = pass.series;
  return { layout, routing, route: pass.route, channels, times, numbers, badCodes, soleNames, unexplained };
}

/** Reads the whole file and settles what it leaves open, so that no later row can undo an earlier one. */
export function survey(task: Task): Promise<Plan> {
  return surveyUnder(task.mapping.dateOrder ?? 'dmy', false, task);
}
