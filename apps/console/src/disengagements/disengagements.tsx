import type { VNode } from 'preact';
import { get, withQuery, type Query } from '../api/http';
import type { Answer, Disengagement } from '../api/types';
import { useData, useList } from '../api/use-data';
import { Bars } from '../charts/bars';
import { SiteFilter, useSites } from '../fleet/sites';
import { setQuery, useRoute } from '../shell/route';
import { named, sentence } from '../text/names';
import { amount, figure } from '../text/numbers';
import { duration } from '../text/times';
import { Select } from '../widgets/fields';
import { Loaded } from '../widgets/loaded';
import { Facts, Page, Section } from '../widgets/page';
import { usePeriod } from '../widgets/period';
import { CouplingLink } from '../widgets/status';
import { Table } from '../widgets/table';
import { DisengagementTable } from './table';

export type Statistics = Answer<'/v1/disengagements/statistics'>;

const GROUPS_SHOWN = 20;

function percent(value: number | null): string {
  return value === null ? '–' : `${value.toFixed(1)}\u00a0%`;
}

function useStatistics(query: Query, by: string): ReturnType<typeof useData<Statistics>> {
  return useData(() => get<Statistics>('v1/disengagements/statistics', { ...query, by }), [query, by], { everyS: 60 });
}

export function Disengagements(): VNode {
  const { site, hasCause, by = 'coupling' } = useRoute().query;
  const { from, select } = usePeriod('365');
  const query = { site, from, hasCause };
  const [months, groups] = [useStatistics(query, 'month'), useStatistics(query, by)];
  const filters = (
    <div class="filters">
      <SiteFilter sites={useSites()} />
      {select}
      <Select
        label="Cause"
        value={hasCause ?? ''}
        onValue={(hasCause) => setQuery({ hasCause })}
        choices={[
          ['', 'Any'],
          ['true', 'Recorded'],
          ['false', 'Not recorded'],
        ]}
      />
    </div>
  );
  const download = (
    <a class="button" href={withQuery('v1/disengagements', { ...query, format: 'csv' })} download="disengagements.csv">
      Download as CSV
    </a>
  );
  return (
    <Page title="Disengagements" actions={filters}>
      <div class="columns">
        <Section title="In this period">
          <Loaded data={months}>
            {({ total, items }) => (
              <>
                <Facts
                  large
                  facts={[
                    ['Disengagements', figure(total.count)],
                    ['Downtime', duration(total.downtimeS)],
                    ['Mean time between', duration(total.meanTimeBetweenS)],
                  ]}
                />
                {items.length > 0 && (
                  <Bars
                    title="By month"
                    bars={items.slice(-13).map(({ key, count }) => ({ label: key, size: count, text: figure(count) }))}
                  />
                )}
              </>
            )}
          </Loaded>
        </Section>
        <Section
          title="Worst first"
          about="Release is the peak as a share of the setpoint."
          actions={
            <Select
              label="By"
              value={by}
              onValue={(by) => setQuery({ by })}
              choices={named(['coupling', 'cause', 'type', 'site'])}
            />
          }
        >
          <Loaded data={groups}>
            {({ items }) => (
              <Table
                rows={items.slice(0, GROUPS_SHOWN)}
                empty="No disengagements."
                columns={[
                  [
                    sentence(by),
                    ({ key }) => (by === 'coupling' ? <CouplingLink id={key!} /> : (key ?? 'Not recorded')),
                  ],
                  ['Count', ({ count }) => amount(count), 'number'],
                  ['Mean time between', ({ meanTimeBetweenS }) => duration(meanTimeBetweenS), 'number'],
                  ['Downtime', ({ downtimeS }) => duration(downtimeS), 'number'],
                  ['Release', ({ meanReleasePercent }) => percent(meanReleasePercent), 'number'],
                  ['Drift in 30 days', (group) => percent(group.releaseDriftPercentPer30Days), 'number'],
                ]}
              />
            )}
          </Loaded>
        </Section>
      </div>
      <Section title="Newest first" about="Open one to see its trace." actions={download}>
        <Loaded data={useList<Disengagement>('v1/disengagements', query)}>
          {(rows) => <DisengagementTable rows={rows} />}
        </Loaded>
      </Section>
    </Page>
  );
}
