import { firstNamed } from '../cells/headings';
import { textOf } from '../sheets/sheet';
import type { Columns } from './columns';
import { companionsOf } from './companions';
import { LEAVE_OUT, type Mapping } from './mapping';
import { matchSignals } from './signal-columns';

/** What a heading tells about the codes under it. */
export type QualityKind =
  'opc' | 'opc-ua' | 'validity' | 'flag' | 'wonderware' | 'like-wonderware' | 'quality' | 'status' | 'condition';

export interface QualityColumn {
  column: number;
  kind: QualityKind;
  /** It may hold something else, so only a word like Bad counts in this one. */
  isSecondary: boolean;
}

/** The most telling first. */
const KINDS: [word: RegExp, kind: QualityKind][] = [
  [/opcquality/, 'opc'],
  [/validity|(is)?valid|(is)?good|gültig(keit)?|gueltig/, 'validity'],
  [/quality(code|flag|string|text|status)?|qual|qualit(ä|ae|a)t(scode)?|qualité|güte/, 'quality'],
  [/statuscode/, 'opc-ua'],
  [/questionable|(is)?invalid|(is)?bad|ungültig/, 'flag'],
  [/status/, 'status'],
];
const VERDICT = /condition|zustand|result|ergebnis|befund|bewertung|remark|comment|bemerkung/;
const ANY_KIND = new RegExp(KINDS.map(([word]) => word.source).join('|'));

function kindOf(word: string, { headings }: Columns): QualityKind {
  const kind = KINDS.find(([pattern]) => new RegExp(`^(${pattern.source})$`).test(word))?.[1] ?? 'quality';
  if (kind !== 'quality') return kind;
  if (headings.some(({ key }) => /^(qualitydetail|vvalue|ww[a-z]{5,})$/.test(key))) return 'wonderware';
  const hasAll = ['datetime', 'tagname'].every((key) => firstNamed([key], headings) !== undefined);
  return hasAll ? 'like-wonderware' : kind;
}

/** Under a heading that says less, the words give a quality away, or OPC's code for good does. */
function byContent(columns: Columns, value: number, isOnlyValue: boolean): QualityColumn[] {
  const vague = new Set(companionsOf(columns, value, /qc?|flags?|state|code/).map(({ column }) => column));
  return columns.free.flatMap((column): QualityColumn | [] => {
    const { key } = columns.headings[column];
    const isNear = column === value + 1 || (isOnlyValue && !ANY_KIND.test(key));
    if (!vague.has(column) && (!isNear || VERDICT.test(key))) return [];
    const texts = columns.sample(column).map(textOf);
    const areWords = texts.length > 0 && texts.every((text) => /^(good|bad|uncertain)/i.test(text));
    if (areWords || (vague.has(column) && texts.includes('192')))
      return { column, kind: 'quality', isSecondary: false };
    return vague.has(column) && !texts.some((text) => /^[-+]?\d/.test(text))
      ? { column, kind: 'status', isSecondary: true }
      : [];
  });
}

/** For each column of values, the columns that may mark them as bad. */
export function findQualityColumns(columns: Columns, valueColumns: number[], mapping: Mapping): QualityColumn[][] {
  const rank = ({ kind }: { kind: QualityKind }): number =>
    KINDS.findIndex(([, known]) => known === kind.replace(/.*wonderware/, 'quality'));
  const signals = matchSignals(columns.headings, mapping);
  const find = (value: number): QualityColumn[] => {
    if (mapping.qualityColumn === LEAVE_OUT) return [];
    if (mapping.qualityColumn !== undefined) {
      const column = columns.one('qualityColumn', mapping.qualityColumn);
      return [{ column, kind: kindOf(columns.headings[column].key, columns), isSecondary: false }];
    }
    // On an inspector's sheet, Bad may be the verdict on the part, and must not hide its worst value.
    const isInspected = (['wearMm', 'gapMm'] as const).some((signal) => signals.get(signal)?.includes(value));
    const named = companionsOf(columns, value, ANY_KIND)
      .map(({ column, word, isOwn }) => ({ column, isOwn, kind: kindOf(word, columns) }))
      .sort((a, b) => Number(b.isOwn) - Number(a.isOwn) || rank(a) - rank(b))
      .filter(({ kind }, at) => !(isInspected && kind === 'status' && at > 0));
    if (named.length === 0) return isInspected ? [] : byContent(columns, value, valueColumns.length === 1);
    return named.map(({ column, kind }, at) => ({
      column,
      kind: isInspected && kind === 'status' ? 'condition' : kind,
      isSecondary: at > 0,
    }));
  };
  const found = valueColumns.map(find);
  for (const { column } of found.flat()) columns.claim(column, 'quality');
  return found;
}
