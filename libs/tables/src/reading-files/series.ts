import { InvalidInput } from '@cw/core/invalid-input';
import type { Micros } from '@cw/core/time';
import { type Heading, keyOf, wordsOf } from '../cells/headings';
import { isNoValue, parseEither } from '../cells/numbers';
import { isWrittenDate } from '../cells/stamps';
import { type Cell, listed, quoted, textOf } from '../sheets/sheet';
import type { Columns } from './columns';
import { MACHINE_STATE } from './quality';
import type { Filter } from './routing';
import { isClockText } from './time-columns';

const MACHINE =
  /(coupling|kupplung|clutch|machine|maschine|asset|equipment|anlage|aggregat|crane|kran|hoist|hubwerk|turbine|mill|gerüst|station|site|standort|plant|location|einbauort|serial|seriennummer)$|^(stand|line|linie|drive|antrieb|motor|pump|pumpe|fan|unit|werk|objekt|object)$/;
const SENSOR =
  /(sensor|fühler|channel|kanal|device|gerät|messstelle|messpunkt)$|^(host|logger|tag|tagname|series|metric|measurement|field|source|topic|node|point|probe|position|side|seite|axis|signal|variable|table)$/;
/** As a heading of numbers, these could also be a measurement or a count. */
const ALSO_MEASURED =
  /^(stand|line|linie|drive|antrieb|motor|pump|pumpe|fan|mill|turbine|position|measurement|signal|point|sensor|probe|field)$/;
const NAME_WORD = /^(id|name|no|nr|num|number|nummer|code|key|bezeichnung)$/;
/** What changes in the life of one machine. */
const CIRCUMSTANCE =
  /remark|comment|note|bemerkung|kommentar|notiz|description|beschreibung|text|message|meldung|operator|bediener|inspector|prüfer|user|^by$|shift|schicht|batch|charge|coil|billet|heat|^lot|order|auftrag|product|produkt|material|grade|recipe|state|status|zustand|mode|phase|event|alarm|direction|richtung|weekday|wochentag|^day$|result|befund|marker|quality|flag/;

const MAX_UNNAMED_COLUMNS = 32;
const MAX_NAMES = 1000;

export function namesMachine({ name }: Heading): boolean {
  return MACHINE.test(subjectOf(name));
}

/** The last word that is not ID, name or number: `turbine` in `Wind_turbine_name`. */
function subjectOf(name: string): string {
  const word = wordsOf(name).findLast((candidate) => !NAME_WORD.test(candidate)) ?? '';
  return MACHINE.test(word) ? word : word.replace(/s?(id|name|nr|nummer)$/, '');
}

interface Watched {
  column: number;
  names: 'machine' | 'sensor' | undefined;
  /** Numbers under this heading are names too. */
  numbersAreNames: boolean;
  /** It has too many values, or numbers with fractions. */
  dropped: boolean;
}

/** How one column's values go along the rows of one signal. */
class Trace {
  readonly counts = new Map<string, number>();
  private last = '';
  private lastTime = NaN;
  private rows = 0;
  private changes = 0;
  private returns = 0;
  /** Steps in time from one row to the next, with the same value and with another. */
  private readonly within = [0, 0, 0];
  private readonly across = [0, 0, 0];

  see(value: string, time: Micros): void {
    const count = this.counts.get(value) ?? 0;
    // A copy, because a slice would keep its whole piece of the file in memory.
    this.counts.set(count === 0 ? structuredClone(value) : value, count + 1);
    const way = time > this.lastTime ? 2 : time < this.lastTime ? 0 : 1;
    if (value === this.last) this.within[way]++;
    else if (this.rows > 0) {
      this.across[way]++;
      this.changes++;
      if (count > 0) this.returns++;
    }
    this.last = value;
    this.lastTime = time;
    this.rows++;
  }

  get recurs(): boolean {
    return this.counts.size <= this.rows / 2;
  }

  /** Values share a time, or time starts over with each value. */
  get overlaps(): boolean {
    const [[down, same, up], [back, shared, on]] = [this.within, this.across];
    const startsOver = (up > 0 && down === 0 && back > 0) || (down > 0 && up === 0 && on > 0);
    return (shared > same && shared >= this.changes / 4) || (startsOver && this.returns === 0);
  }

  /** Values take turns. */
  get alternates(): boolean {
    return this.returns > 0 && this.changes >= this.rows / 2;
  }

  /** Values differ only in a number, and one comes back. */
  get areNumbered(): boolean {
    return this.returns > 0 && new Set([...this.counts.keys()].map((name) => name.replace(/\d+/g, '#'))).size === 1;
  }
}

function isNumber(text: string): boolean {
  return !Number.isNaN(parseEither(text));
}

function tellsApart(trace: Trace, { names, numbersAreNames }: Watched): boolean {
  const values = [...trace.counts.keys()];
  if (
    values.length < 2 ||
    values.every((value) => MACHINE_STATE.test(value) || /^(true|false|yes|no|ja|nein)$/i.test(value))
  )
    return false;
  if (values.every(isNumber))
    return (
      numbersAreNames || (trace.overlaps && (trace.recurs || !!names)) || (!!names && trace.alternates && trace.recurs)
    );
  const soundsLikeMachine = (value: string): boolean =>
    [MACHINE, SENSOR].some((words) => words.test(/^\p{L}+/u.exec(value)?.[0].toLowerCase() ?? '') && /\d/.test(value));
  return !!names || trace.overlaps || trace.alternates || trace.areNumbered || values.every(soundsLikeMachine);
}

function watch(columns: Columns, column: number): Watched | undefined {
  const heading = columns.headings[column];
  const subject = heading.unit === undefined ? subjectOf(heading.name) : '';
  const names = MACHINE.test(subject) ? 'machine' : SENSOR.test(subject) ? 'sensor' : undefined;
  const cells = columns.sample(column);
  const isMeasured = (cell: Cell): boolean =>
    typeof cell === 'object' ||
    isWrittenDate(cell) ||
    isClockText(cell) ||
    (isNumber(textOf(cell)) && !/^\d+$/.test(textOf(cell)));
  const saysName = NAME_WORD.test(wordsOf(heading.name).at(-1) ?? '');
  const numbersAreNames = !!names && (saysName || !ALSO_MEASURED.test(subject));
  if (!names && (CIRCUMSTANCE.test(heading.key) || heading.unit !== undefined || cells.length === 0)) return undefined;
  if (cells.some(isMeasured) && !(names && (saysName || (MACHINE.test(subject) && numbersAreNames)))) return undefined;
  return { column, names, numbersAreNames, dropped: false };
}

/** Watches the free columns for one that tells couplings, machines or sensors apart, so that they are never merged. */
export class SeriesSurvey {
  private readonly watched: Watched[];
  /** By coupling, then by tag. */
  private readonly traces: Map<object | undefined, Trace[]>[] = [];

  constructor(private readonly columns: Columns) {
    const all = columns.free.flatMap((column) => watch(columns, column) ?? []);
    const hasText = ({ column }: Watched): boolean => !columns.sample(column).map(textOf).every(isNumber);
    const unnamed = all.filter(({ names }) => !names).sort((a, b) => Number(hasText(b)) - Number(hasText(a)));
    this.watched = [...all.filter(({ names }) => names), ...unnamed.slice(0, MAX_UNNAMED_COLUMNS)];
  }

  see(cells: readonly Cell[], time: Micros, coupling: number, tag: object | undefined): void {
    if (this.watched.length === 0) return;
    const byTag = (this.traces[coupling] ??= new Map());
    let traces = byTag.get(tag);
    if (!traces) byTag.set(tag, (traces = this.watched.map(() => new Trace())));
    for (let at = 0; at < traces.length; at++) {
      const watched = this.watched[at];
      const value = watched.dropped ? '' : textOf(cells[watched.column]);
      if (value === '' || (value.length <= 4 && isNoValue(value))) continue;
      if (traces[at].counts.size < MAX_NAMES) traces[at].see(value, time);
      else watched.dropped = !watched.names;
    }
  }

  /** The values of a column that names machines, where it has only one. */
  get soleNames(): { column: number; name: string }[] {
    return this.watched.flatMap(({ column, names }, at) => {
      const values = names === 'machine' && this.traces.length === 1 ? this.valuesOf(at, this.traces[0]) : [];
      return values.length === 1 ? { column, name: values[0] } : [];
    });
  }

  /** The rows to keep, if a column names `coupling` among others. Refuses any other mix of series. */
  settle(coupling: string | undefined): Filter | undefined {
    const mixed: { column: number; values: string[] }[] = [];
    for (const byTag of this.traces.filter(Boolean)) {
      for (const [at, watched] of this.watched.entries()) {
        const { column, names, dropped } = watched;
        const values = this.valuesOf(at, byTag);
        const own = values.includes(coupling!)
          ? [coupling!]
          : values.filter((name) => keyOf(name) === keyOf(coupling ?? ''));
        const isName = names === 'machine' || !isNumber(own[0] ?? '');
        if (coupling && values.length > 1 && own.length === 1 && isName) return { column, value: own[0] };
        const traces = [...byTag.values()].map((all) => all[at]);
        // Each tag may have a sensor of its own, but not a machine of its own.
        const differsByTag = names === 'machine' && values.length > 1 && traces.every(({ counts }) => counts.size <= 1);
        if (!dropped && (differsByTag || traces.some((trace) => tellsApart(trace, watched))))
          mixed.push({ column, values });
      }
    }
    if (mixed.length === 0) return undefined;
    const { column, values } = mixed.find((found) => !found.values.every(isNumber)) ?? mixed[0];
    const name = this.columns.nameOf(column);
    throw new InvalidInput(
      'only',
      `Column ${quoted(name)} tells several couplings, machines or sensors apart: ${listed(values, 20)}. Choose one, as in ` +
        `only=${name}=${values[0].slice(0, 100)}. If all rows are of the same one, set ignore=${name}.`,
    );
  }

  private valuesOf(at: number, byTag: Map<unknown, Trace[]>): string[] {
    return [...new Set([...byTag.values()].flatMap((traces) => [...traces[at].counts.keys()]))];
  }
}
