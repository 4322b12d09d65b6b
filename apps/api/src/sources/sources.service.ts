import { reaches, type Principal } from '@cw/core/access/roles';
import { quoted } from '@cw/core/input/nearest';
import { check } from '@cw/core/input/fields';
import { identifierSchema } from '@cw/core/configuration/index';
import { InvalidInput } from '@cw/core/invalid-input';
import { isRecord } from '@cw/core/payload/decoded';
import { filterOf } from '@cw/core/sources/feed';
import { overlap } from '@cw/core/sources/filters';
import { mappingsOf, parseSource, sourceSchema, type Source } from '@cw/core/sources/source';
import { toIso } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import { SETTINGS, type Settings } from '@cw/runtime/settings';
import { audit } from '@cw/store/audit/write-audit';
import { CouplingStore } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import type { ListFilter, Page } from '@cw/store/database/pages';
import type { PrismaTransaction } from '@cw/store/database/sql';
import { isoOrNull } from '@cw/store/findings/views';
import { sourceOf, SourceStore, type CountedSource, type SourceHead } from '@cw/store/sources/sources';
import { Inject, Injectable } from '@nestjs/common';
import { found, Problem } from '../http/problems';
import { sourceViewSchema, type SourceView } from './sources.schemas';

const MAX_SOURCES = 2000;
const MAX_SOURCES_OF_SITE = 1000;
const MAX_WARNINGS = 20;
const READ_ONLY = Object.keys(sourceViewSchema.shape).filter((name) => !(name in sourceSchema.shape));

/** A source as it was read may be sent back: what only answers have is ignored. */
export function sourceIn(caller: Principal, body: unknown): Source {
  const written = (given: object): object =>
    Object.fromEntries(Object.entries(given).filter(([name]) => !READ_ONLY.includes(name)));
  const source = parseSource(isRecord(body) ? written(body) : body);
  if (reaches(caller, source.site)) return source;
  throw new Problem(403, `site ${source.site} is not among this token's: ${caller.sites?.join(', ')}.`);
}

@Injectable()
export class SourcesService {
  constructor(
    private readonly database: Database,
    private readonly sources: SourceStore,
    private readonly couplings: CouplingStore,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async stored(caller: Principal, id: string): Promise<CountedSource> {
    return found(await this.sources.find(id, caller.sites), 'source', id);
  }

  async get(caller: Principal, id: string): Promise<SourceView> {
    return this.view(await this.stored(caller, id));
  }

  async list(filter: ListFilter): Promise<Page<SourceView>> {
    const { items, nextCursor } = await this.sources.list(filter);
    const views: SourceView[] = [];
    for (const row of items) views.push(await this.view(row));
    return { items: views, nextCursor };
  }

  async put(caller: Principal, id: string, body: unknown): Promise<SourceView> {
    check(identifierSchema, id, 'id');
    const source = sourceIn(caller, body);
    const sites = await this.sitesOfCouplings(source);
    for (const [tag, { coupling }] of mappingsOf(source)) {
      if ((sites.get(coupling) ?? source.site) === source.site) continue;
      const message = `coupling ${coupling} is not on the site ${source.site}. A source feeds only its own site.`;
      throw new InvalidInput(`tags.${tag}.coupling`, `tags, ${quoted(tag)}: ${message}`);
    }
    const version = await this.database.change(async (transaction) => {
      const all = await this.sources.lock(transaction);
      const old = all.find((head) => head.id === id);
      const others = all.filter((head) => head !== old);
      this.admit(caller, source, old, others);
      if (!old || old.site !== source.site || filterOf(old) !== filterOf(source))
        await this.keepSitesApart(transaction, caller, source, others);
      const { tags, ...head } = source;
      const details = {
        ...head,
        tags: mappingsOf({ tags }).map(([tag, mapping]) => ({
          tag,
          ...mapping,
          where: JSON.stringify(mapping.where),
          goodWhen: JSON.stringify(mapping.goodWhen),
        })),
      };
      await audit(transaction, caller, now(), { action: 'source.configured', target: id, site: source.site, details });
      return this.sources.save(transaction, id, source, now(), old);
    });
    await this.sources.applied(id, version);
    return this.get(caller, id);
  }

  async remove(caller: Principal, id: string): Promise<void> {
    await this.database.change(async (transaction) => {
      const all = await this.sources.lock(transaction);
      const { site } = found(
        all.find((head) => head.id === id && reaches(caller, head.site)),
        'source',
        id,
      );
      await this.sources.remove(transaction, id);
      await audit(transaction, caller, now(), { action: 'source.deleted', target: id, site });
    });
  }

  sitesOfCouplings(source: Source): Promise<Map<string, string>> {
    return this.couplings.sitesOf(couplingsOf(source));
  }

  private admit(caller: Principal, source: Source, old: SourceHead | undefined, others: SourceHead[]): void {
    if (old && !reaches(caller, old.site))
      throw new Problem(403, `The id ${old.id} is taken on another site. Choose another.`);
    if (
      others.length >= MAX_SOURCES ||
      others.filter(({ site }) => site === source.site).length >= MAX_SOURCES_OF_SITE
    ) {
      const limits = `There may be ${MAX_SOURCES_OF_SITE} sources on a site, and ${MAX_SOURCES} in all.`;
      throw new Problem(409, `${limits} Delete one, or map the tags in a source with a wider topic.`);
    }
  }

  /**
   * A topic must not bring a person another site's messages. The plant's broker does not say who sent one, so there
   * the topic is all that keeps sites apart. On the built-in broker, sites whose gateways have tokens of their own may
   * use one and the same topic, since some gateways cannot change theirs.
   */
  private async keepSitesApart(
    transaction: PrismaTransaction,
    caller: Principal,
    source: Source,
    others: SourceHead[],
  ): Promise<void> {
    const filter = filterOf(source);
    const foreign = others.filter((other) => !reaches(caller, other.site) && overlap(filterOf(other), filter));
    if (foreign.length === 0) return;
    const mayShare = !this.settings.CW_MQTT_URL && foreign.every((other) => filterOf(other) === filter);
    if (mayShare && !(await this.sources.shareASender(transaction, source.site, foreign))) return;
    const cure = 'Narrow it, or ask an engineer who has both sites.';
    throw new Problem(403, `topic ${quoted(source.topic)} overlaps that of another site's source. ${cure}`);
  }

  private async view(row: CountedSource): Promise<SourceView> {
    const source = sourceOf(row);
    const sites = await this.sitesOfCouplings(source);
    const warnings = couplingsOf(source)
      .filter((coupling) => sites.get(coupling) !== row.site)
      .slice(0, MAX_WARNINGS)
      .map(
        (coupling) => `The site ${row.site} has no coupling ${coupling}. Until it has, its values become dead letters.`,
      );
    const state = row.appliedAt !== row.updatedAt ? 'pending' : row.refused ? 'refused' : 'listening';
    if (state === 'refused')
      warnings.unshift("The plant's broker refused the subscription. Let this service read the topic, and save again.");
    return {
      ...{ id: row.id, ...source, state, warnings },
      ...{ timePath: row.timePath, time: source.time ?? 'payload', timezone: row.timezone },
      unmappedTags: row._count.unmappedTags,
      lastMessageAt: isoOrNull(row.lastMessageAt),
      createdAt: toIso(row.createdAt),
      updatedAt: toIso(row.updatedAt),
    };
  }
}

function couplingsOf(source: Source): string[] {
  return [...new Set(mappingsOf(source).map(([, { coupling }]) => coupling))];
}
