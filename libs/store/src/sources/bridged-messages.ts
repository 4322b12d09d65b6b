import type { Micros } from '@cw/core/time';
import { upsert, type Sql } from '../database/sql';

/** Beyond it, the topics that have been quiet for longest are forgotten. */
export const MAX_BRIDGED_TOPICS = 100_000;

/** A digest of the last retained message on each topic of each bridge, so that its copy is known after a restart. */
export class BridgedMessages {
  constructor(private readonly sql: Sql) {}

  /** By a digest of token and topic, oldest first. */
  async read(): Promise<Map<string, string>> {
    const surplus = `SELECT id FROM bridged_messages ORDER BY "seenAt" DESC OFFSET ${MAX_BRIDGED_TOPICS}`;
    await this.sql.query(`DELETE FROM bridged_messages WHERE id IN (${surplus})`);
    const rows = await this.sql.query<{ id: string; digest: string }>(
      'SELECT id, digest FROM bridged_messages ORDER BY "seenAt"',
    );
    return new Map(rows.map(({ id, digest }) => [id, digest]));
  }

  async write(digests: [id: string, digest: string][], seenAt: Micros): Promise<void> {
    await upsert(
      this.sql,
      'bridged_messages',
      digests.map(([id, digest]) => ({ id, digest, seenAt })),
    );
  }
}
