import type { VNode } from 'preact';
import { path, withQuery } from '../api/http';
import type { Item } from '../api/types';
import { useList } from '../api/use-data';
import { setQuery, useRoute } from '../shell/route';
import { sentence } from '../text/names';
import { dateTime, day, DAY_MS } from '../text/times';
import { Select } from '../widgets/fields';
import { Loaded } from '../widgets/loaded';
import { Section } from '../widgets/page';
import { CouplingLink, Severity } from '../widgets/status';
import { Table } from '../widgets/table';

type Work = Item<'/v1/plan'>;

const HORIZONS: [string, string][] = [
  ['90', '90 days'],
  ['180', '180 days'],
  ['365', '1 year'],
];

function stateOf({ state, scheduledFor, tripsPerDay }: Work): string {
  if (!state) return tripsPerDay ? 'Projected from its trips' : 'Not queued yet';
  return `${sentence(state)} ${scheduledFor ? dateTime(scheduledFor) : ''}`;
}

export function LookAhead({ site }: { site?: string }): VNode {
  const { ahead } = useRoute().query;
  const [days] = HORIZONS.find(([days]) => days === ahead) ?? HORIZONS[0];
  const query = { site, to: day(Date.now() + Number(days) * DAY_MS) };
  const actions = (
    <div class="filters">
      <Select label="Ahead" value={days} choices={HORIZONS} onValue={(ahead) => setQuery({ ahead })} />
      <a class="button" href={withQuery('v1/plan', { ...query, format: 'csv' })} download="plan.csv">
        Download as CSV
      </a>
    </div>
  );
  return (
    <Section
      title="What falls due"
      about="Also work that is not a job yet, with the last shutdown that comes in time for it."
      actions={actions}
    >
      <Loaded data={useList<Work>('v1/plan', query)}>
        {(rows) => (
          <Table
            rows={rows}
            empty="Nothing falls due."
            columns={[
              [
                'Due',
                ({ dueAt, overdue }) => (
                  <>
                    {day(dueAt)} {overdue && <Severity level="warning" text="Overdue" />}
                  </>
                ),
                'tight',
              ],
              ['Work', ({ job, kind }) => (job ? <a href={path`#/job/${job}`}>{sentence(kind)}</a> : sentence(kind))],
              ['Coupling', ({ coupling }) => <CouplingLink id={coupling} />],
              ['State', stateOf],
              [
                'Shutdown',
                ({ shutdown, needsOwnStop }) =>
                  shutdown ? `${shutdown.name ?? 'From'} ${day(shutdown.from)}` : needsOwnStop && 'Needs its own stop',
              ],
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
