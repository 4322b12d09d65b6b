import type { VNode } from 'preact';
import { AlertTable } from '../alerts/table';
import type { Coupling, Job } from '../api/types';
import { useList } from '../api/use-data';
import { Bars } from '../charts/bars';
import type { Standing } from '../fleet/tile';
import { JobTable } from '../jobs/table';
import { UNFINISHED } from '../jobs/urgency';
import { sentence, SIGNALS } from '../text/names';
import { amount, figure } from '../text/numbers';
import { ago, day } from '../text/times';
import { Loaded } from '../widgets/loaded';
import { Facts, Section } from '../widgets/page';
import { Gauge, readingsOf } from './gauges';
import { budgetOf } from './limits-of';
import { Wear } from './wear';

export function Overview({ coupling, alerts }: Standing): VNode {
  const jobs = useList<Job>('v1/jobs', { coupling: coupling.id, state: UNFINISHED });
  const readings = readingsOf(coupling, alerts);
  const { counters, setpointNm, setpointN } = coupling;
  const canTrip = !!(setpointNm ?? setpointN);
  return (
    <>
      {coupling.warnings.map((warning) => (
        <p key={warning} class="note warning">
          <strong>Check the configuration.</strong> {warning}
        </p>
      ))}
      {alerts.length > 0 && (
        <Section title="Active alerts">
          <AlertTable alerts={alerts} empty="" ofOneCoupling />
        </Section>
      )}
      <Section title="Latest readings">
        {readings.length === 0 ? (
          <p class="empty">
            None yet. Publish to <code>{`cw/v1/${coupling.site}/${coupling.id}`}</code>, or import a file under
            Readings.
          </p>
        ) : (
          <div class="gauges">
            {readings.map((reading) => (
              <Gauge key={reading.name} reading={reading} note={ago(reading.ts)} />
            ))}
          </div>
        )}
      </Section>
      {coupling.limits.wearLimitMm !== undefined && <Wear coupling={coupling} />}
      <div class="columns">
        <Budget coupling={coupling} />
        <Section title="This unit">
          <Facts
            facts={[
              ['Setpoint', canTrip && amount(setpointNm ?? setpointN, setpointNm ? 'Nm' : 'N')],
              ['Installed', day(coupling.replacements.at(-1)?.at ?? coupling.installedAt)],
              ['Serial number', coupling.serialNumber],
              ['Disengagements', canTrip && figure(counters.disengagements)],
              ['Since inspection', canTrip && figure(counters.disengagementsSinceInspection)],
              ['Torque measured', coupling.torqueSensor === 'motor' && "By the motor's drive"],
              ['Monitoring', sentence(coupling.monitoring)],
              ['Readings', figure(counters.readings)],
            ]}
          />
        </Section>
      </div>
      <Section title="Jobs to do">
        <Loaded data={jobs}>{(jobs) => <JobTable jobs={jobs} empty="None." ofOneCoupling />}</Loaded>
      </Section>
    </>
  );
}

function Budget({ coupling }: { coupling: Coupling }): VNode | null {
  const parts = budgetOf(coupling);
  if (parts.length === 0) return null;
  const left = 100 - parts.reduce((sum, { percent }) => sum + percent, 0);
  const bars = parts.map(({ signal, value, limit, percent }) => ({
    label: `${SIGNALS[signal].label}: ${value === undefined ? 'not read' : figure(value)} of ${amount(limit, SIGNALS[signal].unit)}`,
    size: percent,
    text: `${percent.toFixed(1)} %`,
  }));
  return (
    <Section
      title="Misalignment budget"
      about={`The shares add up. A warning comes at ${coupling.limits.misalignmentWarningPercent} %.`}
    >
      <Bars
        title={`${(100 - left).toFixed(1)} % used`}
        bars={[
          ...bars,
          {
            label: left < -1e-9 ? 'Over budget' : 'Left',
            size: Math.abs(left),
            text: `${Math.abs(left).toFixed(1)} %`,
          },
        ]}
      />
    </Section>
  );
}
