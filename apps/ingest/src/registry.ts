import { CouplingStore } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { Injectable } from '@nestjs/common';

/** Which site each coupling is on. It remembers only what it found, so a new coupling is known at once. */
@Injectable()
export class Registry {
  private sites = new Map<string, string>();
  private changes = 0;

  constructor(
    private readonly couplings: CouplingStore,
    database: Database,
  ) {
    database.listener.on('couplings', (id) => {
      this.changes++;
      if (id === undefined) this.sites = new Map();
      else this.sites.delete(id);
    });
  }

  remembers(couplingId: string, site: string): boolean {
    return this.sites.get(couplingId) === site;
  }

  async lookUp(couplingIds: string[]): Promise<Map<string, string>> {
    const changesBefore = this.changes;
    const found = await this.couplings.sitesOf([...new Set(couplingIds)]);
    if (this.changes === changesBefore) for (const [id, site] of found) this.sites.set(id, site);
    return found;
  }
}
