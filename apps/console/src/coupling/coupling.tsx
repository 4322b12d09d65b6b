import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { ActiveAlerts, worstFirst } from '../alerts/active';
import { OutOfService } from '../alerts/actions';
import { get, path } from '../api/http';
import type { Coupling } from '../api/types';
import { useData } from '../api/use-data';
import { Health, type Standing } from '../fleet/tile';
import { NewJob } from '../jobs/actions';
import { atLeast } from '../session/roles';
import { dateTime } from '../text/times';
import { Loaded } from '../widgets/loaded';
import { Page, Tabs } from '../widgets/page';
import { History } from './history';
import { Limits } from './limits';
import { Load } from './load';
import { Overview } from './overview';
import { Readings } from './readings';
import { Trends } from './trends';

const TABS: Record<string, [text: string, View: (standing: Standing) => VNode]> = {
  '': ['Overview', Overview],
  trends: ['Trends', Trends],
  load: ['Load', Load],
  history: ['History', History],
  limits: ['Limits', Limits],
  readings: ['Readings', Readings],
};

const MONITORING_NOTES: Record<Coupling['monitoring'], VNode | null> = {
  live: null,
  impaired: (
    <p class="note warning">
      <strong>Not fully heard.</strong> A trip or an overload may go unseen until the cause in its alerts is mended.
    </p>
  ),
  manual: (
    <p class="note">
      <strong>No gateway reports on this coupling.</strong> It is known only as of its last entry or file.
    </p>
  ),
  'no-data': null,
};

export function CouplingPage({ id, tab }: { id: string; tab: string }): VNode {
  const data = useData(() => get<Coupling>(path`v1/couplings/${id}`), [id], { everyS: 2 });
  const active = useContext(ActiveAlerts);
  const coupling = data.value;
  const alerts = active.value?.filter((alert) => alert.coupling === id).sort(worstFirst);
  const standing = coupling && alerts && { coupling, alerts };
  const outage = coupling?.outOfService;
  const base = path`#/couplings/${id}`;
  const href = (name: string): string => (name ? `${base}/${name}` : base);
  const [, View] = Object.hasOwn(TABS, tab) ? TABS[tab] : TABS[''];
  const about = standing && (
    <>
      <Health standing={standing} /> ·{' '}
      {[coupling.name, `${coupling.type} ${coupling.size}`, coupling.site].filter(Boolean).join(' · ')}
    </>
  );
  const actions = coupling && atLeast('operator') && (
    <>
      <OutOfService coupling={coupling} />
      {atLeast('planner') && <NewJob coupling={id} />}
      {atLeast('engineer') && (
        <a class="button" href={`${base}/configure`}>
          Configure
        </a>
      )}
    </>
  );
  return (
    <Page title={id} about={about} actions={actions}>
      <Loaded data={{ value: standing, error: data.error ?? active.error }}>
        {(standing) => (
          <>
            {outage && (
              <p class="note">
                <strong>Out of service until {dateTime(outage.until)}.</strong> Its alerts notify nobody. {outage.by}:{' '}
                {outage.reason}
              </p>
            )}
            {MONITORING_NOTES[standing.coupling.monitoring]}
            <Tabs
              label="Coupling"
              current={href(tab)}
              tabs={Object.entries(TABS).map(([name, [text]]) => [href(name), text])}
            />
            <View {...standing} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
