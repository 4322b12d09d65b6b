import { createHash } from 'node:crypto';
import type { Micros } from '../time';
import type { DisengagementFinding } from './disengagements';
import type { Finding } from './findings';

/** What a finding is about, and the time that it covers. */
export interface Extent {
  about: string;
  start: Micros;
  end: Micros | null;
}

export function alertExtent({ kind, subject, raisedAt, clearedAt }: Finding): Extent {
  return { about: `${kind}/${subject}`, start: raisedAt, end: clearedAt };
}

export function disengagementExtent({ at, reengagedAt }: DisengagementFinding): Extent {
  return { about: 'disengagement', start: at, end: reengagedAt };
}

/** A UUID (version 8) that depends only on the coupling, the kind of finding and its start. */
export function findingId(couplingId: string, { about, start }: Extent): string {
  const hex = createHash('sha256').update(`${couplingId}\n${about}\n${start}`).digest('hex');
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

export interface Reconciliation<F, S> {
  /** Each finding, with the stored row that it continues, and any rows that turned out to be parts of it. */
  found: { finding: F; stored?: S; absorbed: S[] }[];
  /** Stored rows that no finding continues; the absorbed ones are among them. */
  disproved: S[];
}

/**
 * Pairs what a replay found with what is stored for the same stretch. A row continues in the finding that starts when
 * it does, or else in one that overlaps it, so an alert that late readings move keeps its id and what people added.
 */
export function reconcile<F, S extends F & { withdrawn: boolean }>(
  findings: readonly F[],
  stored: readonly S[],
  extentOf: (finding: F) => Extent,
): Reconciliation<F, S> {
  const keyOf = (finding: F): string => `${extentOf(finding).about}@${extentOf(finding).start}`;
  const withdrawn = new Map(stored.filter((row) => row.withdrawn).map((row) => [keyOf(row), row]));
  const live = new Map(stored.filter((row) => !row.withdrawn).map((row) => [keyOf(row), row]));
  const found: Reconciliation<F, S>['found'] = findings.map((finding) => ({
    finding,
    stored: take(live, keyOf(finding)),
    absorbed: [],
  }));

  const continued = new Set(found.map((pair) => pair.stored));
  const byKind = new Map<string, typeof found>();
  for (const pair of found.toSorted((a, b) => extentOf(a.finding).start - extentOf(b.finding).start)) {
    const { about } = extentOf(pair.finding);
    if (!byKind.has(about)) byKind.set(about, []);
    byKind.get(about)!.push(pair);
  }

  const disproved: S[] = [];
  const left = stored.filter((row) => !row.withdrawn && !continued.has(row));
  for (const row of left.sort((a, b) => extentOf(a).start - extentOf(b).start)) {
    const extent = extentOf(row);
    const touching = overlapping(byKind.get(extent.about) ?? [], extent, (pair) => extentOf(pair.finding));
    const heir = touching.find((pair) => !pair.stored);
    if (heir) heir.stored = row;
    else {
      touching[0]?.absorbed.push(row);
      disproved.push(row);
    }
  }
  for (const pair of found) pair.stored ??= take(withdrawn, keyOf(pair.finding));
  return { found, disproved };
}

/** A row continues in one finding only, even if two start together. */
function take<S>(rows: Map<string, S>, key: string): S | undefined {
  const row = rows.get(key);
  rows.delete(key);
  return row;
}

/** `ordered` holds episodes of one kind, which follow one another without overlap. */
function overlapping<T>(ordered: T[], { start, end }: Extent, extentOf: (item: T) => Extent): T[] {
  let first = 0;
  for (let high = ordered.length; first < high;) {
    const middle = (first + high) >>> 1;
    if ((extentOf(ordered[middle]).end ?? Infinity) <= start) first = middle + 1;
    else high = middle;
  }
  let last = first;
  while (last < ordered.length && extentOf(ordered[last]).start < (end ?? Infinity)) last++;
  return ordered.slice(first, last);
}
