import type { VNode } from 'preact';
import { AlertTable } from '../alerts/table';
import type { Alert, Disengagement, Job } from '../api/types';
import { useList } from '../api/use-data';
import { DisengagementTable } from '../disengagements/table';
import type { Standing } from '../fleet/tile';
import { JobTable } from '../jobs/table';
import { atLeast } from '../session/roles';
import { Loaded } from '../widgets/loaded';
import { Section } from '../widgets/page';
import { Rejudge } from './rejudge';

export function History({ coupling: { id: coupling } }: Standing): VNode {
  const disengagements = useList<Disengagement>('v1/disengagements', { coupling }, 10);
  const alerts = useList<Alert>('v1/alerts', { coupling }, 10);
  const jobs = useList<Job>('v1/jobs', { coupling }, 10);
  return (
    <>
      <Section title="Disengagements">
        <Loaded data={disengagements}>{(rows) => <DisengagementTable rows={rows} ofOneCoupling />}</Loaded>
      </Section>
      <Section title="Alerts">
        <Loaded data={alerts}>{(alerts) => <AlertTable alerts={alerts} empty="None." ofOneCoupling />}</Loaded>
      </Section>
      <Section title="Jobs">
        <Loaded data={jobs}>{(jobs) => <JobTable jobs={jobs} empty="None." ofOneCoupling />}</Loaded>
      </Section>
      {atLeast('engineer') && <Rejudge coupling={coupling} />}
    </>
  );
}
