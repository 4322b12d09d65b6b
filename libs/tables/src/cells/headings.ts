import { conversion, type Quantity } from '@cw/core/readings/units';
import { isRealUnit } from './unit-text';

/** A column's or a tag's name, taken apart. */
export interface Heading {
  text: string;
  /** The text without the unit in brackets. */
  name: string;
  /** `keyOf` the name. */
  key: string;
  /** What the brackets hold. */
  unit?: string;
}

const MAX_HEADING_CHARS = 300;
const BRACKETS = /\[([^[\]]*)\]|\(([^()]*)\)|\{([^{}]*)\}/g;
/** What round brackets hold when it is a part of the name. In square ones, only an index is. */
const REMARK = /^(\d+|avg|average|mean|min|max|rms|peak|abs|actual|raw)\.?$/i;

/** A name without letter case, spaces and punctuation. */
export function keyOf(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The words of a name in lower case: `TagName` and `tag_name` have the same two. */
export function wordsOf(name: string): string[] {
  return name
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, ' ')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);
}

/** The first heading that has one of these keys, which are in order of preference. */
export function firstNamed(keys: readonly string[], headings: readonly Heading[]): number | undefined {
  return keys.map((key) => headings.findIndex((heading) => heading.key === key)).find((index) => index >= 0);
}

/** A unit as a unit row or a unit column gives it. Undefined where it is left blank. */
export function statedUnit(text: string): string | undefined {
  const unit = text.replace(/^[[(](.*)[\])]$/, '$1').trim();
  return /^[-–—]*$/.test(unit) ? undefined : unit;
}

export function parseHeading(text: string): Heading {
  let unit: string | undefined;
  const name = text
    .slice(0, MAX_HEADING_CHARS)
    .replace(/[（）［］]/g, (bracket) => bracket.normalize('NFKC'))
    .replace(BRACKETS, (whole, square: string | undefined, round: string, curly: string, at: number, all: string) => {
      const inside = (square ?? round ?? curly ?? '').trim();
      // A part of a tag's path, as in [default]Mill/M1.
      if (/^\.?[\p{L}\p{N}/]/u.test(all.slice(at + whole.length)) && !isRealUnit(inside)) return whole;
      if (/^(optional|required)$/i.test(inside)) return ' ';
      if ((round === undefined ? /^\d+$/ : REMARK).test(inside)) return whole;
      if (square !== undefined || unit === undefined) unit = statedUnit(inside) ?? unit;
      return ' ';
    })
    .trim();
  return { text, name, key: keyOf(name), unit };
}

/** Each way to cut a name into a stem and an ending at a word's edge, the longest ending first. */
export function endings(name: string): { stem: string; ending: string }[] {
  const edges = name.matchAll(/[\s_,/.:-]+(?:in\s+)?|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=[°µ%])/gu);
  return [...edges].map(({ index, 0: gap }) => ({
    stem: name.slice(0, index),
    ending: name.slice(index + gap.length),
  }));
}

/** The unit that a name gives after `stemKey`: kNm in `Torque in kNm`, `torque_kNm` and `TORQUEKNM`. */
export function unitAfter(stemKey: string, { name, key }: Heading, quantity: Quantity): string | undefined {
  if (!key.startsWith(stemKey)) return undefined;
  const cut = endings(name).find(({ stem }) => keyOf(stem) === stemKey);
  const unit = cut?.ending ?? key.slice(stemKey.length);
  return conversion(quantity, unit) ? unit : undefined;
}

/** The headings that `wanted` names: by its very text if any, else in any case and spacing, else without the unit. */
export function named(wanted: string, headings: readonly Heading[]): number[] {
  const key = keyOf(wanted);
  const tests = [
    ({ text }: Heading): boolean => text === wanted,
    ({ text }: Heading): boolean => key !== '' && keyOf(text) === key,
    (heading: Heading): boolean => key !== '' && heading.key === key,
  ];
  for (const test of tests) {
    const found = headings.flatMap((heading, index) => (test(heading) ? [index] : []));
    if (found.length > 0) return found;
  }
  return [];
}
