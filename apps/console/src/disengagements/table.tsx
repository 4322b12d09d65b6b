import type { VNode } from 'preact';
import { path } from '../api/http';
import type { Disengagement } from '../api/types';
import { amount } from '../text/numbers';
import { dateTime, duration } from '../text/times';
import { CouplingLink, Severity } from '../widgets/status';
import { Table } from '../widgets/table';

export function releaseOf(row: Disengagement): {
  unit: string;
  peak: number | null;
  setpoint: number | null;
  share: string;
} {
  const [peak, setpoint] = [row.peakTorqueNm ?? row.peakForceN, row.setpointNm ?? row.setpointN];
  const share = peak !== null && setpoint ? amount(Math.round((100 * peak) / setpoint), '%') : '–';
  return { unit: row.setpointN ? 'N' : 'Nm', peak, setpoint, share };
}

export function Downtime({ row: { state, at, reengagedAt } }: { row: Disengagement }): VNode {
  if (state === 'withdrawn') return <>Withdrawn</>;
  if (!reengagedAt) return <Severity level="critical" text="Still disengaged" />;
  return <>{duration((Date.parse(reengagedAt) - Date.parse(at)) / 1000)}</>;
}

export function DisengagementTable({ rows, ofOneCoupling }: { rows: Disengagement[]; ofOneCoupling?: boolean }): VNode {
  return (
    <Table
      rows={rows}
      empty="No disengagements."
      columns={[
        [
          'When',
          ({ id, at, certainty }) => (
            <>
              <a href={path`#/disengagements/${id}`}>{dateTime(at, 'seconds')}</a>
              {certainty === 'probable' && <small>Probable</small>}
            </>
          ),
          'tight',
        ],
        !ofOneCoupling && ['Coupling', ({ coupling }) => <CouplingLink id={coupling} />],
        !ofOneCoupling && ['Site', ({ site }) => site],
        ['Peak', (row) => amount(releaseOf(row).peak, releaseOf(row).unit), 'number'],
        ['Of setpoint', (row) => releaseOf(row).share, 'number'],
        ['Downtime', (row) => <Downtime row={row} />, 'number'],
        ['Cause', ({ cause }) => cause ?? <span class="quiet">Not recorded</span>],
      ]}
    />
  );
}
