import { isRecord, MAX_PAYLOAD_READINGS, Refusal } from '../../payload/decoded';
import { documents } from './documents';
import { markedBad } from './quality';
import { labelsOf, MAX_TAG_LENGTH, type Decoder } from './samples';

const MAX_DEPTH = 32;

type Leaf = [path: string, value: unknown, bad: boolean];

/** Any JSON. Each value is a tag, named by its path; the places of a list count from 0. */
export const json: Decoder = ({ payload }, samples, timePath) => {
  for (const document of documents(payload, samples)) {
    const leaves: Leaf[] = [];
    collect(document, '', 1, false, leaves);
    const time = leaves.find(([path]) => path === timePath)?.[1];
    // Falling back on the time of arrival would hide a misspelt path, and date buffered values wrongly.
    const missingTime = (time ?? null) === null ? timePath : undefined;
    const siblings = labelsOf(leaves);
    for (const [tag, value, bad] of leaves)
      if (tag !== timePath) samples.add({ tag, value, time, missingTime, bad, siblings });
    // Neuron moves a tag that it cannot read from `values` to `errors`.
    if (isRecord(document.values) && isRecord(document.errors))
      for (const name of Object.keys(document.errors).filter((key) => !Object.hasOwn(document.values as object, key)))
        samples.add({ tag: `values.${name}`, value: null, time, bad: true, siblings });
  }
};

function collect(branch: object, prefix: string, depth: number, allBad: boolean, leaves: Leaf[]): void {
  if (depth > MAX_DEPTH) throw new Refusal('malformed', `The payload is nested more than ${MAX_DEPTH} levels deep.`);
  const fields = Object.entries(branch) as [string, unknown][];
  const isBad = markedBad(fields);
  for (const [key, value] of fields) {
    if (leaves.length > MAX_PAYLOAD_READINGS + 1) return;
    if (prefix.length + key.length > MAX_TAG_LENGTH) continue;
    const bad = allBad || isBad(key);
    if (typeof value === 'object' && value !== null) collect(value, `${prefix}${key}.`, depth + 1, bad, leaves);
    else leaves.push([prefix + key, value, bad]);
  }
}
