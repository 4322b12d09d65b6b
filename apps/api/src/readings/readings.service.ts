import type { Principal } from '@cw/core/access/roles';
import { withoutVoided } from '@cw/core/engine/timeline';
import { InvalidInput } from '@cw/core/invalid-input';
import { RangeSweep } from '@cw/core/readings/range-sweep';
import { toItems, type ReadingItem } from '@cw/core/readings/items';
import { lastTime, type Readings } from '@cw/core/readings/readings';
import { parseIso, SECOND, toIso, type Micros } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { audit } from '@cw/store/audit/write-audit';
import { CouplingStore, type StoredCoupling, type StoredVoid } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { mapPage, pageOf, readCursor, writeCursor, type Page } from '@cw/store/database/pages';
import { loadDoubts } from '@cw/store/findings/doubts';
import { commandsDone, addToInbox } from '@cw/store/inbox/inbox';
import { END, scanReadings } from '@cw/store/readings/reading-store';
import { readTrend } from '@cw/store/readings/trends';
import { Injectable } from '@nestjs/common';
import type { DoubtsQuery, DoubtView, ReadingsQuery, VoidRequest, VoidView } from './readings.schemas';
import { bucketsOf, type Bucket } from './trend-view';

function voidView({ couplingId, from, to, createdAt, ...rest }: StoredVoid): VoidView {
  return { ...rest, from: toIso(from), to: toIso(to), createdAt: toIso(createdAt) };
}

@Injectable()
export class ReadingsService {
  constructor(
    private readonly database: Database,
    private readonly couplings: CouplingStore,
  ) {}

  /** The readings from `from` to `to`, both included, in blocks, without the values that are struck out. */
  async *scan(
    { id, key }: StoredCoupling,
    from: Micros = 0,
    to: Micros = END,
    includeVoided = false,
  ): AsyncGenerator<Readings> {
    const voided = includeVoided ? [] : await this.couplings.voids(id);
    for await (const { readings } of scanReadings(this.database, key, from - 1, to))
      yield withoutVoided(readings, voided);
  }

  /** As `scan`, and without the values that the rules doubt: what figures are worked out from. */
  async *scanTrusted(coupling: StoredCoupling, from: Micros, to: Micros): AsyncGenerator<Readings> {
    const doubts = new RangeSweep(await loadDoubts(this.database, coupling.id, from, to));
    for await (const readings of this.scan(coupling, from, to))
      if (readings.times.length > 0)
        yield withoutVoided(readings, doubts.touching(readings.times[0], lastTime(readings)));
  }

  /** At most `limit` readings, oldest first, with the doubted values marked. */
  async items(
    coupling: StoredCoupling,
    { from, to, includeVoided }: ReadingsQuery,
    limit: number,
  ): Promise<ReadingItem[]> {
    let items: ReadingItem[] = [];
    for await (const readings of this.scan(coupling, from, to, includeVoided)) {
      if (readings.times.length === 0) continue;
      const doubts = await loadDoubts(this.database, coupling.id, readings.times[0], lastTime(readings));
      items = items.concat(toItems(readings, limit - items.length, doubts));
      if (items.length === limit) break;
    }
    return items;
  }

  async page(coupling: StoredCoupling, query: ReadingsQuery & { limit: number }): Promise<Page<ReadingItem>> {
    const { cursor, limit } = query;
    const from = Math.max(query.from ?? 0, cursor ? readCursor(cursor).time : 0);
    const items = await this.items(coupling, { ...query, from }, limit + 1);
    return {
      items: items.slice(0, limit),
      nextCursor: items.length > limit ? writeCursor(parseIso(items[limit].ts)) : null,
    };
  }

  async hasDoubts({ id }: StoredCoupling, { from, to }: ReadingsQuery): Promise<boolean> {
    return (await loadDoubts(this.database, id, from, to)).length > 0;
  }

  /** Newest first. */
  async doubts({ id }: StoredCoupling, query: DoubtsQuery & { limit: number }): Promise<Page<DoubtView>> {
    const last = query.cursor ? readCursor(query.cursor) : { time: Infinity, id: '' };
    const rows = (await loadDoubts(this.database, id, query.from, query.to))
      .map((range) => ({ ...range, id: `${range.signal} ${range.to}` }))
      .filter((row) => row.from < last.time || (row.from === last.time && row.id < last.id))
      .sort((a, b) => b.from - a.from || (a.id < b.id ? 1 : -1));
    return mapPage(pageOf('from', { sites: null, limit: query.limit }, rows), ({ signal, from, to }) => ({
      signal,
      from: toIso(from),
      to: to === END ? null : toIso(to),
    }));
  }

  async trend(
    { id, key }: StoredCoupling,
    { from, to, includeVoided }: ReadingsQuery,
    points: number,
  ): Promise<Page<Bucket> & { bucketS: number | null }> {
    if (from !== undefined && to !== undefined && to < from)
      throw new InvalidInput('to', 'to is before from. Swap them.');
    const trend = await readTrend(this.database, key, {
      from,
      to,
      points,
      leftOut: includeVoided
        ? []
        : [...(await this.couplings.voids(id)), ...(await loadDoubts(this.database, id, from, to))],
    });
    return { items: trend ? bucketsOf(trend) : [], nextCursor: null, bucketS: trend ? trend.width / SECOND : null };
  }

  async strikeOut(caller: Principal, coupling: StoredCoupling, request: VoidRequest): Promise<VoidView> {
    const couplingId = coupling.id;
    const createdAt = now();
    if (request.to < request.from) throw new InvalidInput('to', 'to is before from. Swap them.');
    // A range that reached into the future would blind the rules to readings yet to come.
    let present = createdAt;
    for await (const readings of this.scan(coupling, createdAt, request.to, true))
      present = Math.max(present, lastTime(readings));
    if (request.from > present)
      throw new InvalidInput('from', 'from is in the future, where there is no reading to void.');
    const range = { ...request, to: Math.min(request.to, present) };
    const [view, commands] = await this.database.change(async (transaction) => {
      const details = voidView(
        await this.couplings.addVoid(transaction, { ...range, couplingId, createdAt, createdBy: caller.name }),
      );
      await audit(transaction, caller, createdAt, {
        action: 'readings.voided',
        target: couplingId,
        couplingId,
        site: coupling.site,
        details,
      });
      const replay = { from: range.from, to: range.to, change: { void: details.id } };
      return [details, await addToInbox(transaction, [{ couplingId, replay }], createdAt)] as const;
    });
    await commandsDone(this.database, commands);
    return view;
  }

  async voids({ id }: StoredCoupling): Promise<Page<VoidView>> {
    return { items: (await this.couplings.voids(id)).map(voidView), nextCursor: null };
  }
}
