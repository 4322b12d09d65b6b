import { payloadText, toNumber } from '../../payload/decoded';
import { unpacked } from './documents';
import { fieldSamples, type Decoder, type Sample } from './samples';

const CURE = 'write measurement,tag=value field=value time, or set the format to telegraf for JSON';

/** InfluxDB's line protocol. A line that cannot be read leaves the others alone. */
export const influx: Decoder = ({ payload }, samples) => {
  const scanner = new Scanner(payloadText(unpacked(payload)));
  while (!scanner.ended) {
    scanner.skipSpaces();
    if (!scanner.atLineEnd && !scanner.take('#')) {
      const point = scanner.attempt(readPoint);
      if (point) for (const sample of point) samples.add(sample);
      else samples.skip(`Line ${scanner.line} is not line protocol; ${CURE}.`);
    }
    scanner.nextLine();
  }
};

function readPoint(scanner: Scanner): Sample[] | undefined {
  const measurement = scanner.word(', ');
  const labels = new Map<string, string>();
  while (scanner.take(',')) {
    const name = scanner.word(',= ');
    if (!name || !scanner.take('=')) return undefined;
    labels.set(name, scanner.word(', '));
  }
  if (!measurement || !scanner.skipSpaces()) return undefined;
  const fields: [string, unknown][] = [];
  do {
    const name = scanner.word(',= ');
    if (!name || !scanner.take('=')) return undefined;
    const value = scanner.take('"') ? scanner.restOfString() : bareValue(scanner.word(', '));
    if (value === undefined) return undefined;
    fields.push([name, value]);
  } while (scanner.take(','));
  scanner.skipSpaces();
  const stamp = scanner.word(' ');
  scanner.skipSpaces();
  if (!scanner.atLineEnd || !/^(-?\d{1,19})?$/.test(stamp)) return undefined;
  const time = stamp === '' ? undefined : epoch(stamp);
  return fieldSamples(`${measurement}.`, fields, time, labels);
}

/** Nanoseconds pass 2^53, so they are rounded to microseconds before they become a number. */
function epoch(digits: string): number {
  return Number(digits.length >= 18 ? (BigInt(digits) + 500n) / 1000n : digits);
}

/** What is no number stays text, and matters only if its tag is mapped. */
function bareValue(word: string): unknown {
  if (/^(t|true|f|false)$/i.test(word)) return word[0].toLowerCase() === 't';
  const number = toNumber(/^-?\d{1,20}[iu]$/.test(word) ? word.slice(0, -1) : word);
  return Number.isNaN(number) ? word : number;
}

class Scanner {
  line = 1;
  private at = 0;
  private lineStart = 0;
  /** How far failed attempts have read. Before it a text ends with its line, which keeps the work linear. */
  private failedUpTo = 0;

  constructor(private readonly text: string) {}

  get ended(): boolean {
    return this.at >= this.text.length;
  }

  get atLineEnd(): boolean {
    return this.ended || this.text[this.at] === '\n' || this.text[this.at] === '\r';
  }

  take(character: string): boolean {
    if (this.text[this.at] !== character) return false;
    this.at++;
    return true;
  }

  skipSpaces(): boolean {
    const start = this.at;
    while (this.take(' ') || this.take('\t'));
    return this.at > start;
  }

  nextLine(): void {
    do {
      this.lineStart = this.text.indexOf('\n', this.lineStart) + 1 || this.text.length;
      this.line++;
    } while (this.lineStart <= this.at && this.lineStart < this.text.length);
    this.at = this.lineStart;
  }

  /** Steps back if `read` fails, so that a quote left open does not take the lines after it. */
  attempt<T>(read: (scanner: Scanner) => T | undefined): T | undefined {
    const start = this.at;
    const result = read(this);
    if (result === undefined) [this.failedUpTo, this.at] = [Math.max(this.failedUpTo, this.at), start];
    return result;
  }

  /** Up to one of `stops` that no backslash escapes, or to the end of the line. */
  word(stops: string): string {
    const start = this.at;
    for (; !this.atLineEnd && !stops.includes(this.text[this.at]); this.at++)
      if (this.text[this.at] === '\\' && ',= '.includes(this.text[this.at + 1])) this.at++;
    const word = this.text.slice(start, this.at);
    return word.includes('\\') ? word.replace(/\\([,= ])/g, '$1') : word;
  }

  /** Undefined if the closing quote is missing. Telegraf writes a line break in a text as it is. */
  restOfString(): string | undefined {
    const start = this.at;
    for (; !(start < this.failedUpTo ? this.atLineEnd : this.ended); this.at++) {
      if (this.take('"')) return this.text.slice(start, this.at - 1).replace(/\\(["\\])/g, '$1');
      if (this.text[this.at] === '\\' && '"\\'.includes(this.text[this.at + 1])) this.at++;
    }
    return undefined;
  }
}
