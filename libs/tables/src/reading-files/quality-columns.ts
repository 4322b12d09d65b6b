import { firstNamed } from '../cells/headings';
import { textOf } from '../sheets/sheet';
import type { Columns } from './columns';
import { companionsOf } from './companions';
import { LEAVE_OUT, type Mapping } from './mapping';

/** What a heading tells about the codes under it. */
export type QualityKind =
  'opc' | 'opc-ua' | 'validity' | 'flag' | 'wonderware' | 'like-wonderware' | 'quality' | 'status';

export interface QualityColumn {
  column: number;
  kind: QualityKind;
  /** Another column gives the quality, so only a word like Bad counts in this one. */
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
const ANY_KIND = new RegExp(KINDS.map(([word]) => word.source).join('|'));

function kindOf(word: string, { headings }: Columns): QualityKind {
  const kind = KINDS.find(([pattern]) => new RegExp(`^(${pattern.source})$`).test(word))?.[1] ?? 'quality';
  if (kind !== 'quality') return kind;
  if (headings.some(({ key }) => /^(qualitydetail|vvalue|ww[a-z]{5,})$/.test(key))) return 'wonderware';
  const hasAll = ['datetime', 'tagname'].every((key) => firstNamed([key], headings) !== undefined);
  return hasAll ? 'like-wonderware' : kind;
}

/** For each column of values, the columns that may mark them as bad. */
export function findQualityColumns(columns: Columns, valueColumns: number[], mapping: Mapping): QualityColumn[][] {
  const rank = ({ kind }: { kind: QualityKind }): number =>
    KINDS.findIndex(([, known]) => known === kind.replace(/.*wonderware/, 'quality'));
  const find = (value: number): QualityColumn[] => {
    if (mapping.qualityColumn === LEAVE_OUT) return [];
    if (mapping.qualityColumn !== undefined) {
      const column = columns.one('qualityColumn', mapping.qualityColumn);
      return [{ column, kind: kindOf(columns.headings[column].key, columns), isSecondary: false }];
    }
    const named = companionsOf(columns, value, ANY_KIND)
      .map(({ column, word, isOwn }) => ({ column, isOwn, kind: kindOf(word, columns) }))
      .sort((a, b) => Number(b.isOwn) - Number(a.isOwn) || rank(a) - rank(b));
    // Under any other heading, the words give it away.
    const isByWords = (column: number): boolean => {
      const texts = columns.sample(column).map(textOf);
      const isNear =
        column === value + 1 || (valueColumns.length === 1 && !ANY_KIND.test(columns.headings[column].key));
      const isRemark = /condition|zustand|result|ergebnis|befund|bewertung|remark|comment|bemerkung/.test(
        columns.headings[column].key,
      );
      return isNear && !isRemark && texts.length > 0 && texts.every((text) => /^(good|bad|uncertain)/i.test(text));
    };
    const found =
      named.length > 0 ? named : columns.free.filter(isByWords).map((column) => ({ column, kind: 'quality' as const }));
    return found.map(({ column, kind }, at) => ({ column, kind, isSecondary: at > 0 }));
  };
  const found = valueColumns.map(find);
  for (const { column } of found.flat()) columns.claim(column, 'quality');
  return found;
}
