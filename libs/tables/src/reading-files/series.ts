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
import { Trace } from './value-trace';

const MACHINE =
  /(coupling|kupplung|clutch|machine|maschine|asset|equipment|anlage|aggregat|crane|kran|hoist|hubwerk|turbine|mill|gerüst|station|site|standort|plant|location|einbauort|serial|seriennummer)$|^(stand|line|linie|drive|antrieb|motor|pump|pumpe|fan|unit|werk|objekt|object|rig|prüfstand|press|presse|conveyor|spindle|spindel|gearbox|getriebe)$/;
const SENSOR =
  /(sensor|fühler|channel|kanal|device|gerät|messstelle|messpunkt)$|^(host|logger|tags?|tagname|series|metric|measurement|field|source|topic|node|point|probe|position|side|seite|axis|signal|variable|table)$/;
/** As a heading of numbers, these could also be a measurement or a count. */
const ALSO_MEASURED =
  /^(stand|line|linie|drive|antrieb|motor|pump|pumpe|fan|mill|turbine|position|measurement|signal|point|sensor|probe|field)$/;
const NAME_WORD = /^(id|name|no|nr|num|number|nummer|code|key|bezeichnung)$/;
/** What changes in the life of one machine. */
const CIRCUMSTANCE =
  /remark|comment|note|bemerkung|kommentar|notiz|description|beschreibung|text|message|meldung|operator|bediener|inspector|prüfer|user|by$|von$|technician|monteur|person|condition|steel|stahl|shift|schicht|batch|charge|coil|billet|heat|^lot|order|auftrag|product|produkt|material|grade|recipe|state|status|zustand|mode|phase|event|alarm|direction|richtung|weekday|wochentag|^day$|result|befund|marker|quality|flag/;

const MAX_UNNAMED_COLUMNS = 32;
/** Of one column: under a heading that says nothing, and under one that says it holds names. */
const MAX_VALUES = 1000;
const MAX_NAMES = 100_000;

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
  /** What the heading says otherwise: that it holds some id or name, or a circumstance. */
  hint?: 'id' | 'circumstance';
  /** Numbers under this heading are names too. */
  numbersAreNames: boolean;
  /** How many values are remembered. */
  size: number;
}

function isNumber(text: string): boolean {
  return !Number.isNaN(parseEither(text));
}

function isState(value: string): boolean {
  return MACHINE_STATE.test(value) || /^(true|false|yes|no|ja|nein)$/i.test(value);
}

function soundsLikeMachine(value: string): boolean {
  const word = /^\p{L}+/u.exec(value)?.[0].toLowerCase() ?? '';
  return (MACHINE.test(word) || SENSOR.test(word)) && /[\d=]/.test(value);
}

function tellsApart(trace: Trace, { names, hint, numbersAreNames }: Watched): boolean {
  const values = [...trace.counts.keys()];
  const { overlaps, alternates, recurs } = trace;
  if (values.length < 2 || values.every(isState)) return false;
  if (hint === 'circumstance') return overlaps && recurs;
  if (values.every(isNumber)) {
    return numbersAreNames || (overlaps && (recurs || !!names)) || ((!!names || hint === 'id') && alternates && recurs);
  }
  // An id that is new in each of many rows is the row's.
  const isId = hint === 'id' && (recurs || (values.length <= 10 && values.every(({ length }) => length < 20)));
  return !!names || isId || overlaps || alternates || trace.areNumbered || values.every(soundsLikeMachine);
}

function isFull({ names, size }: Watched): boolean {
  return size >= (names ? MAX_NAMES : MAX_VALUES);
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
  if (!names && (heading.unit !== undefined || cells.length === 0)) return undefined;
  if (cells.some(isMeasured) && !(names && (saysName || (MACHINE.test(subject) && numbersAreNames)))) return undefined;
  const hint = CIRCUMSTANCE.test(heading.key) ? 'circumstance' : saysName ? 'id' : undefined;
  return { column, names, hint: names ? undefined : hint, numbersAreNames, size: 0 };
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
    if (!traces) byTag.set(tag, (traces = []));
    for (let at = 0; at < this.watched.length; at++) {
      const watched = this.watched[at];
      const value = isFull(watched) ? '' : textOf(cells[watched.column]);
      if (value === '' || (value.length <= 4 && isNoValue(value))) continue;
      watched.size += (traces[at] ??= new Trace()).see(value, time);
    }
  }

  /** The values of a column that names machines, where it has only one. */
  get soleNames(): { column: number; name: string }[] {
    return this.watched.flatMap(({ column, names }, at) => {
      const values = names === 'machine' && this.traces.length === 1 ? this.valuesOf(at, this.traces[0]) : [];
      return values.length === 1 ? { column, name: values[0] } : [];
    });
  }

  /** The columns whose text changes as a batch's name would. It could be a machine's, for all that the file shows. */
  get unexplained(): { column: number; values: string[] }[] {
    const traces = this.traces.flatMap((byTag) => [...byTag.values()]);
    return this.watched.flatMap((watched, at) => {
      if (watched.hint === 'circumstance' || isFull(watched)) return [];
      const values = traces.map((own) => [...(own[at]?.counts.keys() ?? [])]).find(({ length }) => length > 1);
      return values?.some((value) => !isNumber(value) && !isState(value)) ? { column: watched.column, values } : [];
    });
  }

  /** The rows to keep, if a column names `coupling` among others. Refuses any other mix of series. */
  settle(coupling: string | undefined): Filter | undefined {
    const mixed: { column: number; values: string[] }[] = [];
    for (const byTag of this.traces.filter(Boolean)) {
      for (const [at, watched] of this.watched.entries()) {
        const { column, names } = watched;
        const values = this.valuesOf(at, byTag);
        const own = values.includes(coupling!)
          ? [coupling!]
          : values.filter((name) => keyOf(name) === keyOf(coupling ?? ''));
        const isName = names === 'machine' || !isNumber(own[0] ?? '');
        if (coupling && values.length > 1 && own.length === 1 && isName) return { column, value: own[0] };
        const traces = [...byTag.values()].flatMap((all) => all[at] ?? []);
        // Each tag may have a sensor of its own, but not a machine of its own.
        const differsByTag = names === 'machine' && values.length > 1 && traces.every(({ counts }) => counts.size <= 1);
        if (differsByTag || ((names || !isFull(watched)) && traces.some((trace) => tellsApart(trace, watched))))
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
    return [...new Set([...byTag.values()].flatMap((traces) => [...(traces[at]?.counts.keys() ?? [])]))];
  }
}
