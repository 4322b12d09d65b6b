import { SIGNAL, type Signal } from '@cw/core/readings/signals';
import { conversion, QUANTITY } from '@cw/core/readings/units';
import { type Heading, parseHeading, statedUnit } from '../cells/headings';
import { isNoValue, typedNumber } from '../cells/numbers';
import { MAX_TAGS, TooLarge } from '../limits';
import { type Cell, listed, quoted, type Row, textOf } from '../sheets/sheet';
import { columnList } from '../sheets/table';
import type { Layout, ValueColumn } from './layout';
import type { Mapping } from './mapping';
import { chooseSignals, matchSignals } from './signal-columns';
import { type Unit, unitOf, type UnitWitnesses } from './signal-units';
import { unitAbove, unitsBelow, unitsMentioned } from './unit-places';

/** Where one signal's values stand, and how they convert. */
export interface Channel {
  signal: Signal;
  signalNumber: number;
  values: ValueColumn;
  /** The column's heading, or the tag. */
  name: string;
  /** By the text in the column of units; under '' without one. None where every cell has its own. */
  units: Map<string, Unit>;
  /** Those that cells state themselves. */
  cellUnits: string[];
}

/** The channels of a file. `of` gives those that a row has values for. */
export interface Channels {
  all: Channel[];
  of(row: Row): readonly Channel[];
  unusedTags: string[];
}

/** A column or a tag that may be a signal's, and the units that were seen with its values. */
export class Source {
  /** The first row of a bare figure with each text in the column of units. */
  readonly rowUnits = new Map<string, number>();
  /** The first row with each unit in a cell's format, which must agree with the column's. */
  readonly formatUnits = new Map<string, number>();
  readonly cellUnits = new Set<string>();

  constructor(
    readonly heading: Heading,
    readonly values: ValueColumn,
  ) {}

  /** Gives the cell without its unit. */
  see({ cells, number }: Row): Cell {
    const cell = cells[this.values.column] ?? '';
    const typed = typeof cell === 'string' ? typedNumber(cell) : undefined;
    const format = typeof cell === 'object' && cell.format === 'unit' ? cell : undefined;
    const own = typed?.unit ?? format?.unit;
    if (own === undefined) {
      const unit = this.values.unit === undefined ? '' : textOf(cells[this.values.unit]);
      const isFigure = !this.rowUnits.has(unit) && !isNoValue(cell) && /[\d０-９]/.test(textOf(cell));
      if (isFigure) this.rowUnits.set(structuredClone(unit), number);
    } else if (!this.cellUnits.has(own)) {
      this.cellUnits.add(structuredClone(own));
      if (format && !format.scaled) this.formatUnits.set(own, number);
    }
    if (this.rowUnits.size + this.cellUnits.size <= MAX_UNITS) return typed?.figure ?? cell;
    throw new TooLarge(`${quoted(this.heading.text)} has more than ${MAX_UNITS} units. Check the column of units.`);
  }
}

/** Learns the channels while the file is first read. */
export interface ChannelSurvey {
  sourcesOf(row: Row): readonly Source[];
  settle(): Channels;
}

const MAX_UNITS = 100;
const MAX_TAG_CHARS = 300;

function channelOf(signal: Signal, source: Source, { columns, tags, table }: Layout, mapping: Mapping): Channel {
  const { heading, values, rowUnits, formatUnits } = source;
  const quantity = QUANTITY[signal];
  const below = unitsBelow(columns, values.column);
  const ofColumn = [tags && columns.headings[values.column].unit, ...below.map(({ unit }) => unit)].filter(
    (unit) => unit !== undefined,
  );
  const cellUnits = [...source.cellUnits].filter((unit) => quantity && conversion(quantity, unit));
  const mentioned = quantity && cellUnits.length === 0 ? unitsMentioned(columns, values.column, heading, quantity) : [];
  const witnesses = (beside: string[], row = below[0]?.row ?? table.header.number): UnitWitnesses => ({
    heading,
    beside,
    above: quantity && unitAbove(columns, values.column, quantity),
    hints: { units: [...cellUnits, ...mentioned], mustBeOwn: cellUnits.length > 0 },
    place: `Row ${row}, ${tags ? 'tag' : 'column'} ${quoted(heading.text)}`,
  });
  for (const [unit, row] of formatUnits) unitOf(signal, witnesses([...ofColumn, unit], row), mapping);

  // A row that leaves the unit blank has the unit of the other rows.
  const usual = [...rowUnits.keys()].map(statedUnit).find(Boolean);
  const units = new Map<string, Unit>();
  for (const [text, row] of rowUnits) {
    const own = statedUnit(text) ?? usual;
    const beside = own === undefined ? ofColumn : tags ? [own] : [...ofColumn, own];
    units.set(text, unitOf(signal, witnesses(beside, own !== undefined || tags ? row : undefined), mapping));
  }
  if (units.size === 0 && cellUnits.length === 0 && values.unit === undefined)
    units.set('', unitOf(signal, witnesses(ofColumn), mapping));
  return { signal, signalNumber: SIGNAL[signal], values, name: heading.text, units, cellUnits };
}

function columnSurvey(layout: Layout, mapping: Mapping): ChannelSurvey {
  const { headings, table } = layout.columns;
  const chosen = chooseSignals(headings, mapping, 'column', columnList(table));
  const sources = layout.values.map((values) => new Source(headings[values.column], values));
  return {
    sourcesOf: () => sources,
    settle() {
      const sourceOf = (column: number): Source => sources.find(({ values }) => values.column === column)!;
      const all = [...chosen].map(([signal, column]) => channelOf(signal, sourceOf(column), layout, mapping));
      return { all, of: () => all, unusedTags: [] };
    },
  };
}

function tagSurvey(layout: Layout, tagColumn: number, mapping: Mapping): ChannelSurvey {
  /** The tag's source if it may be a signal's, else nothing. */
  const tags = new Map<string, { heading: Heading; sources: Source[] }>();
  const nameOf = ({ cells }: Row): string => textOf(cells[tagColumn]).slice(0, MAX_TAG_CHARS);
  return {
    sourcesOf(row) {
      const known = tags.get(nameOf(row));
      if (known) return known.sources;
      if (tags.size >= MAX_TAGS) {
        throw new TooLarge(`The file has more than ${MAX_TAGS} tags. Export only the tags that are needed.`);
      }
      // A copy, because a slice would keep its whole piece of the file in memory.
      const heading = parseHeading(structuredClone(nameOf(row)));
      const isWanted = [...matchSignals([heading], mapping).values()].some(({ length }) => length > 0);
      const sources = isWanted ? [new Source(heading, layout.values[0])] : [];
      tags.set(heading.text, { heading, sources });
      return sources;
    },
    settle() {
      const found = [...tags.values()];
      const column = quoted(layout.columns.nameOf(tagColumn));
      const choices = `The tags in column ${column} are: ${listed([...tags.keys()])}.`;
      const chosen = chooseSignals(
        found.map(({ heading }) => heading),
        mapping,
        'tag',
        choices,
      );
      const all = [...chosen].map(([signal, index]) => channelOf(signal, found[index].sources[0], layout, mapping));
      const byTag = new Map(all.map(({ name }) => [name, all.filter((channel) => channel.name === name)]));
      const none: Channel[] = [];
      const unusedTags = [...tags.keys()].filter((name) => !byTag.has(name));
      return { all, of: (row) => byTag.get(nameOf(row)) ?? none, unusedTags };
    },
  };
}

export function channelSurvey(layout: Layout, mapping: Mapping): ChannelSurvey {
  return layout.tags ? tagSurvey(layout, layout.tags.tag, mapping) : columnSurvey(layout, mapping);
}
