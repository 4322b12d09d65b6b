import type { VNode } from 'preact';
import { Audit } from '../admin/audit';
import { People } from '../admin/people';
import { Subscriptions } from '../admin/subscriptions';
import { Tokens } from '../admin/tokens';
import { Alerts } from '../alerts/alerts';
import { Configure } from '../configure/configure';
import { ImportFleet } from '../configure/import-fleet';
import { ImportManyReadings } from '../configure/import-readings';
import { CouplingPage } from '../coupling/coupling';
import { DisengagementPage } from '../disengagements/disengagement';
import { Disengagements } from '../disengagements/disengagements';
import { Fleet } from '../fleet/fleet';
import { DeadLetters } from '../gateways/dead-letters';
import { Sources } from '../gateways/sources';
import { UnmappedTags } from '../gateways/unmapped-tags';
import { JobCard } from '../jobs/card';
import { Jobs } from '../jobs/jobs';
import { RulesPage } from '../rules/rules';
import { Sensors } from '../sensors/sensors';
import type { Role } from '../session/roles';
import { Account } from '../session/sign-in';
import { sentence } from '../text/names';
import { Page, Tabs } from '../widgets/page';
import type { Route } from './route';

const GATEWAYS = { sources: Sources, 'unmapped-tags': UnmappedTags, 'dead-letters': DeadLetters };
const ADMIN = { people: People, tokens: Tokens, subscriptions: Subscriptions, audit: Audit };

/** The main menu. Each entry leads to the first of its pages. */
export const SECTIONS: { label: string; role: Role; pages: string[] }[] = [
  { label: 'Fleet', role: 'viewer', pages: ['', 'couplings', 'add', 'import'] },
  { label: 'Alerts', role: 'viewer', pages: ['alerts'] },
  { label: 'Jobs', role: 'viewer', pages: ['jobs', 'job'] },
  { label: 'Disengagements', role: 'viewer', pages: ['disengagements'] },
  { label: 'Rules', role: 'viewer', pages: ['rules'] },
  { label: 'Sensors', role: 'engineer', pages: ['sensors'] },
  { label: 'Gateways', role: 'engineer', pages: Object.keys(GATEWAYS) },
  { label: 'Admin', role: 'admin', pages: Object.keys(ADMIN) },
];

function tabbed(title: string, views: Record<string, () => VNode>, page: string): VNode {
  const View = views[page];
  return (
    <Page title={title}>
      <Tabs
        label={title}
        current={`#/${page}`}
        tabs={Object.keys(views).map((name) => [`#/${name}`, sentence(name)])}
      />
      <View />
    </Page>
  );
}

export function pageFor({ parts: [page = '', id = '', tab = ''] }: Route): VNode {
  if (page === '') return <Fleet />;
  if (page === 'add') return <Configure />;
  if (page === 'import') return id === 'readings' ? <ImportManyReadings /> : <ImportFleet />;
  if (page === 'couplings' && id)
    return tab === 'configure' ? <Configure id={id} /> : <CouplingPage id={id} tab={tab} />;
  if (page === 'alerts') return <Alerts tab={id} />;
  if (page === 'jobs') return <Jobs tab={id} />;
  if (page === 'job' && id) return <JobCard id={id} />;
  if (page === 'disengagements') return id ? <DisengagementPage id={id} /> : <Disengagements />;
  if (page === 'rules') return <RulesPage />;
  if (page === 'sensors') return <Sensors />;
  if (page === 'account') return <Account />;
  if (Object.hasOwn(GATEWAYS, page)) return tabbed('Gateways', GATEWAYS, page);
  if (Object.hasOwn(ADMIN, page)) return tabbed('Admin', ADMIN, page);
  return (
    <Page title="There is no such page">
      <a href="#/">Go to the fleet</a>
    </Page>
  );
}
