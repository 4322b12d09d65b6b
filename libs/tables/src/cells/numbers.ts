import type { Cell } from '../sheets/sheet';
import { splitUnit } from './unit-text';

export type DecimalMark = 'point' | 'comma';

/** Well logs and historians write this where they have no value. */
export const NULL_NUMBER = -999.25;
/** How an export writes a real value of that size, so that it reads back. */
export const REAL_NULL_NUMBER = '-99925e-2';

const NO_VALUE = /^([-–—]*|[-+]?nan|#?n\/?a|#nv|[kn]\. ?[abv]\.?|ka|null|none|-999[.,]25(00+)?)$/i;
const FORMS: Record<DecimalMark, { plain: RegExp; grouped: RegExp }> = {
  point: {
    plain: /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i,
    grouped: /^[-+]?[1-9]\d{0,2}([, '])\d{3}(\1\d{3})*(\.\d*)?$/,
  },
  comma: {
    plain: /^[-+]?(\d+(,\d*)?|,\d+)(e[-+]?\d+)?$/i,
    grouped: /^[-+]?[1-9]\d{0,2}([. '])\d{3}(\1\d{3})*(,\d*)?$/,
  },
};
const MAX_NUMBER_CHARS = 64;

export function isNoValue(cell: Cell): boolean {
  return typeof cell === 'string' ? NO_VALUE.test(cell) : cell === NULL_NUMBER;
}

/** Undoes typography, the dash for no decimals in `2,-`, and the accountants' ways to write a minus. */
function plainSigns(text: string): string {
  return text
    .replace(/[\uff01-\uff5e\u00a0\u2009\u202f]/g, (character) => character.normalize('NFKC'))
    .replace(/[−–]/g, '-')
    .replace(/(\d[.,])-+$/, (_, figure: string) => `${figure}0`)
    .replace(/’/g, "'")
    .replace(/^\((\d.*)\)$|^(\d.*)-$/, '-$1$2');
}

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => 10 ** power);

/** Reads the usual form, such as -61.25, several times faster than a pattern. Both operands are exact, so it rounds rightly. */
function usualNumber(text: string, mark: DecimalMark): number {
  const markCode = mark === 'point' ? 46 : 44;
  const first = text.charCodeAt(0) === 45 ? 1 : 0;
  if (text.length === first || text.length > 15) return NaN;
  let whole = 0;
  let places = 0;
  for (let at = first; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 48 && code <= 57) whole = whole * 10 + code - 48;
    else if (code === markCode && places === 0 && at < text.length - 1) places = text.length - 1 - at;
    else return NaN;
  }
  return (first ? -whole : whole) / POWERS_OF_TEN[places];
}

/** The finite number that `text` is under one decimal mark, else NaN. Thousands marks must stand in their places. */
export function parseNumber(text: string, mark: DecimalMark): number {
  const usual = usualNumber(text, mark);
  if (!Number.isNaN(usual) || text.length > MAX_NUMBER_CHARS) return usual;
  const { plain, grouped } = FORMS[mark];
  let digits = text;
  if (!plain.test(digits)) {
    if (!/[\d０-９]/.test(digits)) return NaN;
    if (/[^-\d.,]|-$/.test(digits)) digits = plainSigns(digits);
    const groups = grouped.exec(digits);
    if (groups) digits = digits.replaceAll(groups[1], '');
    else if (!plain.test(digits)) return NaN;
  }
  const value = Number(mark === 'comma' ? digits.replace(',', '.') : digits);
  return Number.isFinite(value) ? value : NaN;
}

/** For text that at most one decimal mark can make sense of. */
export function parseEither(text: string, first: DecimalMark = 'point'): number {
  const value = parseNumber(text, first);
  return Number.isNaN(value) ? parseNumber(text, first === 'point' ? 'comma' : 'point') : value;
}

/** A cell's number, NaN if it is marked as having no value, or undefined if it is unreadable. */
export function numberIn(cell: string | number, read: (text: string) => number): number | undefined {
  const number = typeof cell === 'number' ? cell : read(cell);
  if (number === NULL_NUMBER && cell !== REAL_NULL_NUMBER) return NaN;
  return !Number.isNaN(number) || isNoValue(cell) ? number : undefined;
}

/** What a person wrote around a number. */
export interface TypedNumber {
  figure: string;
  unit?: string;
  /** Written with `<` or `ca.`. A value above a bound may be any size, so `>` is not read. */
  rough: boolean;
}

/** Takes `<0,5`, `ca. 2` and `3,5 mm` apart. Undefined for a bare figure and for other text. */
export function typedNumber(text: string): TypedNumber | undefined {
  const first = text.charCodeAt(0);
  const last = text.charCodeAt(text.length - 1);
  if (text === '' || (first <= 57 && last >= 48 && last <= 57 && !text.endsWith('n-1'))) return undefined;
  const rest = text.replace(/^(<=?|[≤~≈]|ca\.?|approx\.?)\s*/i, '');
  const rough = rest !== text;
  const withUnit = splitUnit(rest);
  return withUnit || rough ? { figure: rest, ...withUnit, rough } : undefined;
}

export function parseSwitch(text: string): boolean | undefined {
  if (/^(true|1([.,]0+)?|yes|on|wahr|ja|vrai)$/i.test(text)) return true;
  return /^(false|0([.,]0+)?|no|off|falsch|nein|faux)$/i.test(text) ? false : undefined;
}
