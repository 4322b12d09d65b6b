import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { ActiveAlerts, needsAttention, worstFirst } from '../alerts/active';
import { getAll } from '../api/http';
import type { Alert, Coupling } from '../api/types';
import { useData } from '../api/use-data';
import { atLeast } from '../session/roles';
import { setQuery, useRoute } from '../shell/route';
import { count } from '../text/numbers';
import { Field, Select } from '../widgets/fields';
import { Loaded } from '../widgets/loaded';
import { Page } from '../widgets/page';
import { Begin } from './begin';
import { SiteFilter, useSites } from './sites';
import { healthOf, Tile, type Standing } from './tile';

const TILES_A_STEP = 48;

/** A trip stops the plant, so it comes before all else that is critical. */
function badness(standing: Standing): number {
  const { alerts } = standing;
  const severity = ['ok', 'warning', 'critical'].indexOf(healthOf(standing));
  return 4 * severity + 2 * +alerts.some(({ kind }) => kind === 'trip') + +alerts.some(needsAttention);
}

const byName = new Intl.Collator('en', { numeric: true }).compare;

function standingsOf(couplings: Coupling[], alerts: Alert[]): Standing[] {
  const standings = new Map(couplings.map((coupling): [string, Standing] => [coupling.id, { coupling, alerts: [] }]));
  for (const alert of alerts.toSorted(worstFirst)) standings.get(alert.coupling)?.alerts.push(alert);
  return [...standings.values()].sort((a, b) => badness(b) - badness(a) || byName(a.coupling.id, b.coupling.id));
}

function summary(standings: Standing[]): string {
  const [critical, warning] = ['critical', 'warning'].map(
    (level) => standings.filter((one) => healthOf(one) === level).length,
  );
  const unheard = standings.filter(({ coupling }) => coupling.monitoring !== 'live').length;
  const parts = [
    count(standings.length, 'coupling'),
    critical && `${critical} critical`,
    warning && `${warning} with a warning`,
    unheard && `${unheard} not heard live`,
  ];
  return parts.filter(Boolean).join(', ');
}

export function Fleet(): VNode {
  const { site, find = '', show } = useRoute().query;
  const alerts = useContext(ActiveAlerts);
  const sites = useSites();
  const couplings = useData(() => getAll<Coupling>('v1/couplings', { site }), [site], { everyS: 2 });
  const standings = couplings.value && alerts.value && standingsOf(couplings.value, alerts.value);
  const empty = standings?.length === 0 && !site;

  function matches({ coupling: { id, name = '', type, size, monitoring }, alerts }: Standing): boolean {
    const shown = !show || (show === 'unheard' ? monitoring !== 'live' : alerts.length > 0);
    return `${id} ${name} ${type} ${size}`.toLowerCase().includes(find.trim().toLowerCase()) && shown;
  }
  const bySite = new Map<string, Standing[]>();
  for (const standing of standings?.filter(matches) ?? []) {
    const { site } = standing.coupling;
    if (!bySite.get(site)?.push(standing)) bySite.set(site, [standing]);
  }

  const actions = !empty && (
    <div class="filters">
      <Field label="Find" type="search" initial={find} onValue={(find) => setQuery({ find })} />
      <SiteFilter sites={sites} />
      <Select
        label="Show"
        value={show ?? ''}
        onValue={(show) => setQuery({ show })}
        choices={[
          ['', 'All'],
          ['abnormal', 'Abnormal only'],
          ['unheard', 'Not heard live'],
        ]}
      />
      {atLeast('operator') && (
        <div class="actions">
          <a class="button" href="#/import/readings">
            Import readings
          </a>
        </div>
      )}
      {atLeast('engineer') && (
        <div class="actions">
          <a class="button" href="#/add">
            Add a coupling
          </a>
          <a class="button" href="#/import">
            Import or export
          </a>
        </div>
      )}
    </div>
  );
  return (
    <Page title="Fleet" about={standings && !empty && `${summary(standings)}. Worst first.`} actions={actions}>
      <Loaded data={{ value: standings, error: couplings.error ?? alerts.error }}>
        {() => {
          if (empty) return <Begin />;
          if (bySite.size === 0) return <p class="empty">No coupling matches.</p>;
          return [...bySite].map(([id, group]) => (
            <SiteTiles key={id} name={sites.find((one) => one.id === id)?.name || id} standings={group} />
          ));
        }}
      </Loaded>
    </Page>
  );
}

function SiteTiles({ name, standings }: { name: string; standings: Standing[] }): VNode {
  const [wanted, setWanted] = useState(TILES_A_STEP);
  const shown = Math.max(wanted, standings.filter(({ alerts }) => alerts.length > 0).length);
  return (
    <section class="site">
      <h2>
        {name} <span class="quiet">{summary(standings)}</span>
      </h2>
      <ul class="tiles">
        {standings.slice(0, shown).map((standing) => (
          <Tile key={standing.coupling.id} standing={standing} />
        ))}
      </ul>
      {standings.length > shown && (
        <button type="button" class="more" onClick={() => setWanted(shown + 4 * TILES_A_STEP)}>
          Show more ({standings.length - shown} without alerts)
        </button>
      )}
    </section>
  );
}
