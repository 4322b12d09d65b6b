import type { Principal } from '@cw/core/access/roles';
import { MAX_PAYLOAD_BYTES, MAX_PROBLEMS, Refusal, type Decoded } from '@cw/core/payload/decoded';
import { decodeNative } from '@cw/core/payload/native';
import { noticeOf, refusalOf, type Notice } from '@cw/core/payload/notice';
import { lastTime, noReadings, type Readings } from '@cw/core/readings/readings';
import { toIso } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { Log } from '@cw/runtime/log';
import { audit } from '@cw/store/audit/write-audit';
import type { StoredCoupling } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { commandsDone, addToInbox } from '@cw/store/inbox/inbox';
import { SiteStore } from '@cw/store/sites/sites';
import { MAX_FILE_BYTES, parseMapping, readReadingsFile } from '@cw/tables/readings';
import { Injectable, StreamableFile } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { createReadStream } from 'node:fs';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { readBody, withBodyFile } from '../http/bodies';
import type { Receipt } from './readings.schemas';

/** A caller who accepts this gets a line of JSON after each block of a file, and the receipt as the last. */
const PROGRESS_LINES = 'application/x-ndjson';
const STARTS_AS_JSON = /^\s*(\[\s*)?\{\s*"/;

/** Takes readings over HTTP. They are durable in the inbox when it answers, and judged unless analysis is behind. */
@Injectable()
export class UploadService {
  constructor(
    private readonly database: Database,
    private readonly sites: SiteStore,
    private readonly log: Log,
  ) {}

  async receive(
    caller: Principal,
    coupling: StoredCoupling,
    request: FastifyRequest,
  ): Promise<Receipt | StreamableFile> {
    if (/^application\/([\w.-]+\+)?json\b/i.test(request.headers['content-type'] ?? '')) {
      return this.takePayload(caller, coupling, await readBody(request, MAX_PAYLOAD_BYTES));
    }
    if (request.headers.accept !== PROGRESS_LINES) return this.importFile(caller, coupling, request, () => {});

    // The answer begins with the first block, since what is wrong with a whole file shows before that.
    const lines = new PassThrough();
    return new Promise((begin, refuse) => {
      const write = (line: object): void => {
        begin(new StreamableFile(lines, { type: PROGRESS_LINES }));
        lines.write(`${JSON.stringify(line)}\n`);
      };
      const fail = (error: Error): void => {
        if (lines.readableDidRead) this.log.error(error, 'An import failed');
        refuse(error);
      };
      void this.importFile(caller, coupling, request, write)
        .then(write, fail)
        .finally(() => lines.end());
    });
  }

  private async takePayload(caller: Principal, coupling: StoredCoupling, payload: Buffer): Promise<Receipt> {
    const fromGateway = caller.role === 'gateway';
    let decoded: Decoded;
    try {
      decoded = decodeNative(payload, { at: now() });
    } catch (error) {
      // A gateway has nobody to read the answer.
      if (fromGateway && error instanceof Refusal)
        await this.leave(caller, coupling, noReadings(), true, { refusal: refusalOf(error) });
      throw error;
    }
    const { readings, accepted, rejected, problems } = decoded;
    const notice = fromGateway ? noticeOf(decoded) : undefined;
    await commandsDone(this.database, await this.leave(caller, coupling, readings, fromGateway, notice));
    return { accepted, rejected, errors: problems.map(({ row, message }) => ({ row, message })) };
  }

  private async importFile(
    caller: Principal,
    coupling: StoredCoupling,
    request: FastifyRequest,
    report: (step: { progress: number; accepted: number }) => void,
  ): Promise<Receipt> {
    const mapping = parseMapping(request.query as Record<string, string>);
    const defaultTimezone = await this.sites.timezoneOf(coupling.site);
    return withBodyFile(request, MAX_FILE_BYTES, async (path) => {
      // curl calls JSON a form unless told otherwise.
      const start = await buffer(createReadStream(path, { end: MAX_PAYLOAD_BYTES }));
      if (STARTS_AS_JSON.test(start.toString('utf8', 0, 1000))) return this.takePayload(caller, coupling, start);

      const receipt: Receipt = { accepted: 0, rejected: 0, errors: [] };
      let commands: string[] = [];
      let keepingUp = true;
      for await (const block of readReadingsFile(path, { now: now(), defaultTimezone, mapping })) {
        // One block is judged while the next is read. Once analysis is behind, the inbox holds the rest for it.
        keepingUp &&= await commandsDone(this.database, commands);
        commands = await this.leave(caller, coupling, block.readings, false);
        receipt.accepted += block.accepted;
        receipt.rejected += block.rejected;
        receipt.errors.push(...block.errors.slice(0, MAX_PROBLEMS - receipt.errors.length));
        report({ progress: block.progress, accepted: receipt.accepted });
      }
      if (keepingUp) await commandsDone(this.database, commands);
      return receipt;
    });
  }

  private async leave(
    caller: Principal,
    { id: couplingId, site }: StoredCoupling,
    readings: Readings,
    fromGateway: boolean,
    notice?: Notice,
  ): Promise<string[]> {
    const commands = [{ couplingId, readings, fromGateway, notice }];
    if (readings.times.length === 0)
      return notice ? this.database.change((transaction) => addToInbox(transaction, commands, now())) : [];
    return this.database.change(async (transaction) => {
      const details = {
        readings: readings.times.length,
        from: toIso(readings.times[0]),
        to: toIso(lastTime(readings)),
      };
      const record = { action: 'readings.entered', target: couplingId, couplingId, site, details };
      if (caller.role !== 'gateway') await audit(transaction, caller, now(), record);
      return addToInbox(transaction, commands, now());
    });
  }
}
