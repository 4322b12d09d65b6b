import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { withQuery, type Query } from '../api/http';
import type { Alert } from '../api/types';
import { useList } from '../api/use-data';
import { SiteFilter, useSites } from '../fleet/sites';
import { useRuleBook } from '../rules/rule-book';
import { setQuery, useRoute } from '../shell/route';
import { Select } from '../widgets/fields';
import { Loaded } from '../widgets/loaded';
import { Page, Section, Tabs } from '../widgets/page';
import { ActiveAlerts, CurrentAlerts, mostUrgentFirst } from './active';
import { AlertTable } from './table';

export function Alerts({ tab }: { tab: string }): VNode {
  const { site, kind } = useRoute().query;
  const matches = (alert: Pick<Alert, 'site' | 'kind'>): boolean =>
    alert.site === (site ?? alert.site) && alert.kind === (kind ?? alert.kind);
  const { alertKinds } = useRuleBook();
  const current = useContext(CurrentAlerts);
  const active = useContext(ActiveAlerts);
  const shelved = active.value?.filter((alert) => alert.shelvedUntil && matches(alert));
  const href = (name: string): string => withQuery(name ? `#/alerts/${name}` : '#/alerts', { site, kind });
  const filters = (
    <div class="filters">
      <SiteFilter sites={useSites()} />
      <Select
        label="Kind"
        value={kind ?? ''}
        onValue={(kind) => setQuery({ kind })}
        choices={[['', 'All kinds'], ...alertKinds]}
      />
    </div>
  );
  return (
    <Page title="Alerts" actions={filters}>
      <Tabs
        label="Alerts"
        current={href(tab)}
        tabs={[
          [href(''), 'Current'],
          [href('shelved'), `Shelved (${shelved?.length ?? 0})`],
          [href('history'), 'History'],
        ]}
      />
      {tab === 'history' ? (
        <History query={{ site, kind }} />
      ) : tab === 'shelved' ? (
        <Section title="Shelved" about="Still active. Each returns by itself.">
          <Loaded data={{ ...active, value: shelved }}>
            {(alerts) => <AlertTable alerts={alerts} empty="Nothing is shelved." />}
          </Loaded>
        </Section>
      ) : (
        <Section title="Active, or not acknowledged" about="Repeats on one coupling share a row.">
          <Loaded data={current}>
            {(groups) => (
              <AlertTable
                alerts={groups
                  .filter(matches)
                  .sort(mostUrgentFirst)
                  .map((group) => ({ ...group.latest, group }))}
                empty="No alert needs attention."
              />
            )}
          </Loaded>
        </Section>
      )}
    </Page>
  );
}

function History({ query }: { query: Query }): VNode {
  const download = (
    <a class="button" href={withQuery('v1/alerts', { ...query, format: 'csv' })} download="alerts.csv">
      Download as CSV
    </a>
  );
  return (
    <Section title="Newest first" actions={download}>
      <Loaded data={useList<Alert>('v1/alerts', query)}>
        {(alerts) => <AlertTable alerts={alerts} empty="No alerts." />}
      </Loaded>
    </Section>
  );
}
