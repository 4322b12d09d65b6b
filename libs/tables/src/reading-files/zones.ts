import { InvalidInput } from '@cw/core/invalid-input';
import type { Micros } from '@cw/core/time';
import { parseEither } from '../cells/numbers';
import { type WallClock, zoneNamed } from '../cells/wall-clock';
import { fixedZone, type StatedZone, zoneIn } from '../cells/zone-text';
import { wallClockIn } from '../options';
import { type Cell, lineOf, quoted, textOf } from '../sheets/sheet';
import type { Columns } from './columns';
import type { Mapping } from './mapping';
import type { TimeColumns } from './time-columns';

/** What the file and the mapping say of the time zone. Where they say nothing, it is the site's. */
export interface FileZone {
  stated?: StatedZone;
  /** A column that gives each row its zone. */
  column?: { index: number; clockOf(cell: Cell | undefined, row: number): WallClock | undefined };
}

const ZONE_NAME =
  /^(timezone(name|id|offset)?|tz(name|offset)?|zeitzone|(utc|gmt)(offset|versatz)|offset(from|to)?utc)$/;
const ZONE_LABEL = /(?:time[ _-]?zone|zeitzone|\btz\b|utc[ _-]?offset)[\s:=]*(.*)/i;
const ABOUT_TIMES = /\b(times?|timestamps?|zeit|zeiten|zeitangaben|zeitstempel|uhrzeiten?)\b/i;

export function askForZone(
  place: string,
  text: string,
  doubt = 'does not tell the time zone beyond doubt',
): InvalidInput {
  return new InvalidInput(
    'timezone',
    `${place}: ${quoted(text)} ${doubt}. Set timezone to a name like Europe/Berlin, or to a fixed offset like UTC+1.`,
  );
}

/** For text that is known to be about the zone, where a bare number is an offset in hours. */
function zoneOrOffset(text: string): StatedZone | undefined {
  const found = zoneIn(text);
  if (found || text === '' || /^(local|lokal|ortszeit|site)/i.test(text)) return found;
  const clock = /^[-+]?\d\d?:\d\d(?=(:00)?$)/.exec(text)?.[0];
  const count = parseEither(text.replace(/ ?h$/, ''));
  // Programs disagree on the sign of an offset in minutes, but not on one in hours.
  const zone = clock ? clock.replace(/^(?=\d)/, '+') : Math.abs(count) <= 14 ? fixedZone(Math.round(count * 60)) : text;
  return { text, zone: /^\d/.test(zone) || !zoneNamed(zone) || /^-?\d+$/.test(zone) ? undefined : zone };
}

/** What can be a zone only in the brackets of a time: `+01`, `Japan`, `Berlin`, or an abbreviation that is not known. */
function bareZone(text: string): StatedZone | undefined {
  if (!/^([-+][\d:]+|[\p{L}/ ]{3,30})$/u.test(text)) return undefined;
  const city = `/${text.replaceAll(' ', '_')}`;
  const zone = zoneNamed(text) ? text : Intl.supportedValuesOf('timeZone').find((name) => name.endsWith(city));
  return zone
    ? { text, zone }
    : /^[A-Z]{2,4}[TZ]$/.test(text) && !/^(ZEIT|TEXT|INT|FLOAT|START)$/.test(text)
      ? { text }
      : undefined;
}

function zoneOfHeading(columns: Columns, { stamp, clock }: TimeColumns): StatedZone | undefined {
  const texts = [clock ?? stamp, stamp].flatMap((column) => {
    const { unit, text } = columns.headings[column];
    return [unit ?? '', ...columns.under.map(({ cells }) => textOf(cells[column])), text.replace(/utc|gmt/i, ' $&')];
  });
  return (
    texts.map(zoneIn).find(Boolean) ??
    texts
      .filter((text) => !columns.headings.some((heading) => heading.text === text))
      .map(bareZone)
      .find(Boolean)
  );
}

/** `Time zone: Europe/Berlin`, or `All times in UTC`. The zone of a time that stands in the line is only that time's. */
function zoneAbove({ table }: Columns): StatedZone | undefined {
  for (const row of table.above.toReversed()) {
    const line = lineOf(row);
    const labelled = ZONE_LABEL.exec(line)?.[1];
    const isAboutAll =
      !/(?<![-+\d])\d\d?:\d\d/.test(line) && (ABOUT_TIMES.test(line) || !/\s/.test(line.replace(/^#\s*/, '')));
    const found =
      labelled !== undefined
        ? zoneOrOffset(labelled)
        : isAboutAll || /[[(]UTC|[a-z]\/[A-Z]/.test(line)
          ? zoneIn(line)
          : undefined;
    if (found && (found.zone || labelled !== undefined || isAboutAll || found.text === line)) return found;
  }
  return undefined;
}

function findZoneColumn(columns: Columns, { timezone }: Mapping): FileZone['column'] {
  const isZone = (cell: Cell): boolean => typeof cell === 'string' && zoneIn(cell)?.text === cell;
  const index = columns.free.find((column) => {
    const cells = columns.sample(column);
    return (
      ZONE_NAME.test(columns.headings[column].key) ||
      (cells.every(isZone) && cells.some((cell) => !/^(Z|WES?T)$/.test(textOf(cell))))
    );
  });
  if (index === undefined) return undefined;
  columns.claim(index, 'zone');
  const inMinutes = /^min/i.test(columns.headings[index].unit ?? '');
  const clocks = new Map<string, WallClock | undefined>();
  return {
    index,
    clockOf(cell, row) {
      const text = textOf(cell);
      if (clocks.has(text)) return clocks.get(text);
      const found = inMinutes && /^[-+]?\d{1,3}$/.test(text) ? { zone: fixedZone(+text) } : zoneOrOffset(text);
      if (found && !found.zone && !timezone)
        throw askForZone(`Row ${row}, column ${quoted(columns.nameOf(index))}`, text);
      if (clocks.size >= 1000) clocks.clear();
      clocks.set(text, found?.zone ? wallClockIn(found.zone) : undefined);
      return clocks.get(text);
    },
  };
}

/** A column outranks the mapping, as an offset in the time does. The mapping outranks the header and the lines above it. */
export function findZone(columns: Columns, time: TimeColumns, mapping: Mapping): FileZone {
  const column = findZoneColumn(columns, mapping);
  const firstRow = columns.rows.find(
    ({ cells }) => column && cells[column.index] && /^\p{L}+\//u.test(textOf(cells[column.index])),
  );
  const place = firstRow && column?.clockOf(firstRow.cells[column.index], firstRow.number)?.zone.name;
  const given = place ?? mapping.timezone;
  return {
    column,
    stated: given ? { text: given, zone: given } : (zoneOfHeading(columns, time) ?? zoneAbove(columns)),
  };
}

/** Refuses a wall time that the stated zone leaves open. Undefined where it leaves none open. */
export function zoneCheck({ stated }: FileZone): ((wall: Micros, row: number) => void) | undefined {
  if (!stated || (stated.zone && !stated.orLocal)) return undefined;
  const [fixed, local] = [stated.zone, stated.orLocal].map((zone) => (zone ? wallClockIn(zone) : undefined));
  return (wall, row) => {
    if (!fixed || !local) throw askForZone('The top of the file', stated.text);
    if (fixed.instant(wall) === local.instant(wall)) return;
    throw askForZone(
      `Row ${row}`,
      stated.text,
      `may be ${fixed.zone.name} all year, or a clock that changes with the season`,
    );
  };
}
