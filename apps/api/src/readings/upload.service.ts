import type { Principal } from '@cw/core/access/roles';
import { identifierSchema } from '@cw/core/configuration/index';
import { MAX_PAYLOAD_BYTES, MAX_PROBLEMS, Refusal, type Decoded } from '@cw/core/payload/decoded';
import { decodeNative } from '@cw/core/payload/native';
import { noticeOf, refusalOf, type Notice } from '@cw/core/payload/notice';
import { lastTime, noReadings, type Readings } from '@cw/core/readings/readings';
import { toIso } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { Log } from '@cw/runtime/log';
import { audit } from '@cw/store/audit/write-audit';
import { CouplingStore, type StoredCoupling } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { commandsDone, addToInbox } from '@cw/store/inbox/inbox';
import { SiteStore } from '@cw/store/sites/sites';
import {
  MAPPING_OPTIONS,
  MAX_FILE_BYTES,
  parseMapping,
  readReadingsFile,
  type KnownCoupling,
  type Mapping,
} from '@cw/tables/readings';
import { Injectable, StreamableFile } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { createReadStream } from 'node:fs';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { DRY_RUN, readBody, splitDryRun, withBodyFile } from '../http/bodies';
import { equipmentOf, ImportTarget, Outcome } from './import-target';
import type { FileReceipt } from './import.schemas';
import type { Receipt } from './readings.schemas';
import { ReadingsService } from './readings.service';

export const IMPORT_OPTIONS = [DRY_RUN, ...MAPPING_OPTIONS];
const MAX_PREVIEWS = 200;
/** Analysis is waited for after this many readings. */
const READINGS_IN_FLIGHT = 5000;

/** A caller who accepts this gets a line of JSON after each block of a file, and the receipt as the last. */
const PROGRESS_LINES = 'application/x-ndjson';
const STARTS_AS_JSON = /^\s*(\[\s*)?\{\s*"/;

/** Takes readings over HTTP. They are durable in the inbox when it answers, and judged unless analysis is behind. */
@Injectable()
export class UploadService {
  constructor(
    private readonly database: Database,
    private readonly sites: SiteStore,
    private readonly couplings: CouplingStore,
    private readonly readings: ReadingsService,
    private readonly log: Log,
  ) {}

  /** Without a coupling, the body is a file that names each row's. */
  async receive(
    caller: Principal,
    coupling: StoredCoupling | undefined,
    request: FastifyRequest,
  ): Promise<Receipt | StreamableFile> {
    if (coupling && /^application\/([\w.-]+\+)?json\b/i.test(request.headers['content-type'] ?? '')) {
      return this.takePayload(
        caller,
        coupling,
        await readBody(request, MAX_PAYLOAD_BYTES),
        splitDryRun(request).dryRun,
      );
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

  private async takePayload(
    caller: Principal,
    coupling: StoredCoupling,
    payload: Buffer,
    dryRun: boolean,
  ): Promise<Receipt> {
    const fromGateway = caller.role === 'gateway';
    let decoded: Decoded;
    try {
      decoded = decodeNative(payload, { at: now() });
    } catch (error) {
      // A gateway has nobody to read the answer.
      if (fromGateway && !dryRun && error instanceof Refusal)
        await this.leave(caller, coupling, noReadings(), true, { refusal: refusalOf(error) });
      throw error;
    }
    const { readings, accepted, rejected, problems } = decoded;
    const notice = fromGateway ? noticeOf(decoded) : undefined;
    // A person is told of a value that will never show. A gateway repeats itself as a matter of course.
    const outcome = new Outcome();
    if (!fromGateway) await (await this.targetOf(coupling)).take(readings, outcome);
    if (!dryRun) await commandsDone(this.database, await this.leave(caller, coupling, readings, fromGateway, notice));
    const ignored = outcome.voided + outcome.outranked;
    const receipt = { accepted, rejected, errors: problems.map(({ row, message }) => ({ row, message })) };
    return {
      ...receipt,
      ...(dryRun && { dryRun }),
      ...(outcome.unchecked && { warnings: outcome.warnings() }),
      ...(ignored > 0 && { accepted: outcome.accepted, ignored, warnings: outcome.warnings() }),
    };
  }

  private async importFile(
    caller: Principal,
    coupling: StoredCoupling | undefined,
    request: FastifyRequest,
    report: (step: { progress: number; accepted: number }) => void,
  ): Promise<Receipt> {
    const { dryRun, query } = splitDryRun(request);
    const mapping = parseMapping(query);
    return withBodyFile(request, MAX_FILE_BYTES, async (path) => {
      // curl calls JSON a form unless told otherwise.
      const start = await buffer(createReadStream(path, { end: MAX_PAYLOAD_BYTES }));
      if (coupling && STARTS_AS_JSON.test(start.toString('utf8', 0, 1000)))
        return this.takePayload(caller, coupling, start, dryRun);
      return this.importTable(caller, coupling, { path, mapping, dryRun }, report);
    });
  }

  private async importTable(
    caller: Principal,
    coupling: StoredCoupling | undefined,
    { path, mapping, dryRun }: { path: string; mapping: Mapping; dryRun: boolean },
    report: (step: { progress: number; accepted: number }) => void,
  ): Promise<FileReceipt> {
    const found = new Map(coupling && [[coupling.id, coupling]]);
    const findCouplings = async (names: string[]): Promise<KnownCoupling[]> => {
      const ids = names.filter((name) => identifierSchema.safeParse(name).success);
      const couplings = await this.couplings.findAll(ids, caller.sites);
      for (const one of couplings) found.set(one.id, one);
      return this.described(couplings);
    };
    const options = { now: now(), mapping, findCouplings, coupling: coupling && (await this.described([coupling]))[0] };

    const targets = new Map<string, ImportTarget>();
    const outcome = new Outcome();
    const errors: Receipt['errors'] = [];
    let [rejected, inFlight, keepingUp] = [0, 0, true];
    let commands: string[] = [];
    let target: ImportTarget | undefined;
    const account = await readReadingsFile(path, options, async ({ coupling: id, readings, progress, ...block }) => {
      rejected += block.errors.length;
      errors.push(...block.errors.slice(0, MAX_PROBLEMS - errors.length));
      if (readings.times.length > 0) {
        if (target?.coupling.id !== id) target?.pause();
        targets.set(id, (target = targets.get(id) ?? (await this.targetOf(found.get(id)!))));
        await target.take(readings, outcome);
        if (inFlight >= READINGS_IN_FLIGHT) {
          // One block is judged while the next is read. Once analysis is behind, the inbox holds the rest for it.
          keepingUp &&= await commandsDone(this.database, commands);
          [commands, inFlight] = [[], 0];
        }
        if (!dryRun) commands.push(...(await this.leave(caller, target.coupling, readings, false)));
        inFlight += readings.times.length;
      }
      report({ progress, accepted: outcome.accepted });
    });
    if (keepingUp) await commandsDone(this.database, commands);

    const { values: read, rejectedValues, repeatedValues, ...told } = account;
    const { accepted, stored, bad } = outcome;
    const ignored = repeatedValues + outcome.voided + outcome.outranked;
    const previews = [...targets.values()].map((one) => one.preview());
    const warnings = [...outcome.warnings(repeatedValues), ...previews.flatMap((one) => one.warnings)];
    return {
      dryRun,
      accepted,
      bad,
      ignored,
      rejected,
      errors,
      values: { read, stored, bad, ignored, rejected: rejectedValues },
      ...told,
      warnings: warnings.slice(0, MAX_PROBLEMS),
      couplings: previews.slice(0, MAX_PREVIEWS).map(({ preview }) => preview),
    };
  }

  private async described(couplings: StoredCoupling[]): Promise<KnownCoupling[]> {
    const zones = new Map<string, string>();
    for (const { site } of couplings) if (!zones.has(site)) zones.set(site, await this.sites.timezoneOf(site));
    return couplings.map((coupling) => ({
      id: coupling.id,
      timezone: zones.get(coupling.site)!,
      wears: equipmentOf(coupling, now()).limits.wearLimitMm !== undefined,
    }));
  }

  private async targetOf(coupling: StoredCoupling): Promise<ImportTarget> {
    const voids = await this.couplings.voids(coupling.id);
    return new ImportTarget(coupling, voids, (from) => this.readings.scan(coupling, from, undefined, true));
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
