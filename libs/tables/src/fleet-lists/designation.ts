import type { CouplingType } from '@cw/core/catalogue/coupling-type';
import { findSize, findType } from '@cw/core/catalogue/lookup';
import { InvalidInput } from '@cw/core/invalid-input';
import { quoted } from '../sheets/sheet';

const MAKER = /^(m\.?a\.?t\.?\s+)?(malmedie|mayr)\s+/i;
const SIZE_WORD = /^[\s/,-]*(size|größe|groesse|grösse|gr\.?)?[\s:]*/i;

function attempt<Found>(find: () => Found): Found | undefined {
  try {
    return find();
  } catch (error) {
    if (error instanceof InvalidInput) return undefined;
    throw error;
  }
}

/** Takes `LX-SE 3,5-30` or `TTXs6` apart. A size that the type lacks is kept, so that the message is about the size. */
export function splitDesignation(written: unknown): { type: CouplingType; size: string } | undefined {
  if (typeof written !== 'string' || written.length > 100 || attempt(() => findType(written))) return undefined;
  const text = written.replace(MAKER, '');
  const cuts = [...text.matchAll(/(?<=\S)(?:[\s/,-]|(?<=\p{L})(?=\d))/gu)].reverse().flatMap(({ index }) => {
    const type = attempt(() => findType(text.slice(0, index)));
    return type && type.family !== 'custom' ? { type, size: text.slice(index).replace(SIZE_WORD, '') } : [];
  });
  return (
    cuts.find(({ type, size }) => attempt(() => findSize(type, size))) ??
    cuts.find(({ size }) => /^\d[^/]*$/.test(size))
  );
}

/** Type and size as the catalogue has them, where either cell holds both, as the name plate does. */
export function withoutDesignation(body: Record<string, unknown>): Record<string, unknown> {
  if (/^custom$/i.test(String(body.type))) return body;
  const [inType, inSize] = [splitDesignation(body.type), splitDesignation(body.size)];
  const plate = inType ?? inSize;
  if (!plate) return body;
  const type = inType?.type ?? (body.type === undefined ? plate.type : attempt(() => findType(String(body.type))));
  const size = inSize?.size ?? String(body.size ?? plate.size);
  const sizeOf = (text: string): unknown => attempt(() => findSize(plate.type, text)) ?? text;
  if (type === (inSize ?? plate).type && sizeOf(size) === sizeOf(plate.size)) return { ...body, type: type.type, size };
  throw new InvalidInput(
    'size',
    `type ${quoted(String(body.type))} and size ${quoted(String(body.size))} contradict each other. Correct one of them.`,
  );
}
