import { zoneNamed } from './wall-clock';

/** A time zone as a file states it. */
export interface StatedZone {
  text: string;
  /** What `zoneNamed` takes. Absent where the text names a zone but not which: CST, or a name from Windows. */
  zone?: string;
  /** People write MEZ for a clock that goes over to summer time, too. This is that clock's zone. */
  orLocal?: string;
}

/** For each zone: the abbreviations of its winter, those of its summer, and its offset in winter. */
const SEASONS: [zone: string, winter: string, summer: string, hours: number][] = [
  ['Europe/Berlin', 'CET MEZ', 'CEST MESZ', 1],
  ['Europe/Lisbon', 'WET WEZ', 'WEST WESZ', 0],
  ['Europe/Helsinki', 'EET OEZ', 'EEST OESZ', 2],
  ['America/New_York', 'EST', 'EDT', -5],
  ['America/Denver', 'MST', 'MDT', -7],
  ['America/Los_Angeles', 'PST', 'PDT', -8],
];
const OTHER_ABBREVIATIONS = /^(A[CEW]?[SD]T|BRT|BST|C[SD]T|HKT|IST|JST|KST|MSK|NZ[SD]T|SAST|SGT)$/;
const PLACE = /\b(Africa|America|Antarctica|Asia|Atlantic|Australia|Etc|Europe|Indian|Pacific|US)(\/[\w+-]+){1,2}/i;
const OFFSET = /(?<![a-z])(?:utc|gmt)(?: ?[-+] ?\d\d?(?:[:.]?\d\d?)?)?(?![a-z])/i;

export function fixedZone(minutes: number): string {
  const size = Math.abs(minutes);
  return `UTC${minutes < 0 ? '-' : '+'}${Math.floor(size / 60)}:${String(size % 60).padStart(2, '0')}`;
}

function abbreviated(text: string): StatedZone | undefined {
  const words = text.split(/[^\p{L}]+/u).map((word) => (/^(mes?z|ces?t)$/i.test(word) ? word.toUpperCase() : word));
  for (const [zone, winter, summer, hours] of SEASONS) {
    const [inWinter, inSummer] = [winter, summer].map((names) => words.find((word) => names.split(' ').includes(word)));
    if (inWinter && inSummer) return { text: `${inWinter}/${inSummer}`, zone };
    const found = inWinter ?? inSummer;
    if (found) return { text: found, zone: fixedZone((hours + (inSummer ? 1 : 0)) * 60), orLocal: zone };
  }
  const other = words.find((word) => OTHER_ABBREVIATIONS.test(word));
  return other ? { text: other } : undefined;
}

/** The zone that some text names: `Europe/Berlin`, `UTC+1`, `MEZ`. */
export function zoneIn(text: string): StatedZone | undefined {
  const place = PLACE.exec(text)?.[0];
  if (place) return { text: place, zone: zoneNamed(place) && place };
  // Windows gives the winter's offset all year: (UTC+01:00) Amsterdam, Berlin.
  if (/\((utc|gmt)[-+][\d:]+\) *\p{L}+,|(standard|daylight) time/iu.test(text)) return { text };
  const offset = OFFSET.exec(text)?.[0] ?? /^[-+]\d\d:?\d\d$|^Z$/.exec(text)?.[0];
  if (!offset) return abbreviated(text);
  const zone = offset.replaceAll(' ', '');
  return { text: offset, zone: zoneNamed(zone) && zone };
}
