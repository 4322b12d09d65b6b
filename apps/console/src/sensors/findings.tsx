import type { VNode } from 'preact';
import type { Answer } from '../api/types';
import { sentence, SIGNALS } from '../text/names';
import { amount } from '../text/numbers';
import { Section } from '../widgets/page';
import { Severity } from '../widgets/status';
import { Table } from '../widgets/table';
import { DEFECTS, FAULTS } from './choices';
import { axisOf } from './time-axis';
import { showPart } from './trace';

export type Report = Answer<'/v1/simulations', 'post'>;

const WITNESSES = { switch: 'The limit switch', speeds: 'The two speeds', torque: 'The torque' };

/** What the rules said, beside what really happened. */
export function Findings({ report, trace }: { report: Report; trace: VNode }): VNode {
  const { releases, defects, sensorFaults, alerts, mistakes } = report;
  const axis = axisOf(report.seconds);
  const aroundS = Math.max(3, 15 * report.periodS);
  function show(second: number): void {
    showPart(second - aroundS, second + aroundS);
    document.querySelector('section[aria-label="Trace"]')?.scrollIntoView({ block: 'nearest' });
  }
  const moment = (second: number): VNode => (
    <button type="button" title="Show this in the trace" onClick={() => show(second)}>
      {axis.text(second)}
    </button>
  );
  const unfound = (shown: boolean): VNode => (
    <Severity level={shown ? 'critical' : 'warning'} text={shown ? 'Missed' : 'Cannot be told'} />
  );

  return (
    <>
      {releases.length > 0 && (
        <Section title="Releases" about="Each time that the coupling really let go.">
          <Table
            rows={releases}
            empty=""
            columns={[
              ['At', ({ atS }) => moment(atS), 'tight'],
              ['Open for', ({ atS, reengagedAtS }) => axis.text(reengagedAtS - atS)],
              [
                'Clearly shown by',
                ({ shownBy }) => shownBy.map((one) => WITNESSES[one]).join(', ') || 'None of these sensors',
              ],
              [
                'Found',
                ({ found, shownBy }) =>
                  found ? <Severity level="ok" text={sentence(found.certainty)} /> : unfound(shownBy.length > 0),
              ],
              ['After', ({ found }) => amount(found && Number(found.delayS.toFixed(2)), 's'), 'number'],
            ]}
          />
        </Section>
      )}
      {defects.length > 0 && (
        <Section title="Real defects">
          <Table
            rows={defects}
            empty=""
            columns={[
              ['At', ({ fromS }) => moment(fromS), 'tight'],
              ['Defect', ({ kind }) => DEFECTS[kind]],
              [
                'Found',
                ({ reported, shown }) => (reported ? <Severity level="ok" text="Job queued" /> : unfound(shown)),
              ],
            ]}
          />
        </Section>
      )}
      {trace}
      <Section title="Mistakes" about="Where the rules differed from the truth, even for a moment.">
        <Table
          rows={mistakes}
          empty="None in this run."
          columns={[
            ['At', ({ atS }) => moment(atS), 'tight'],
            ['Mistake', ({ kind }) => sentence(kind)],
            [
              'Detail',
              ({ detail, excused }) =>
                `${detail[0].toUpperCase()}${detail.slice(1)}.${excused ? ' These sensors cannot tell this fault from a real event.' : ''}`,
              'wide',
            ],
          ]}
        />
      </Section>
      {sensorFaults.length > 0 && (
        <Section title="Real sensor faults">
          <Table
            rows={sensorFaults}
            empty=""
            columns={[
              ['At', ({ fromS }) => moment(fromS), 'tight'],
              ['Fault', ({ kind }) => FAULTS.find(([value]) => value === kind)?.[1]],
              ['Signal', ({ signal }) => SIGNALS[signal].label],
              [
                'For',
                ({ fromS, toS }) => (toS - fromS < report.periodS * 0.75 ? 'One reading' : axis.text(toS - fromS)),
              ],
            ]}
          />
        </Section>
      )}
      <Section title="Alerts" about="As they stood at the end of the run.">
        <Table
          rows={alerts}
          empty="No alert was raised."
          columns={[
            ['At', ({ raisedAtS }) => moment(raisedAtS), 'tight'],
            ['Alert', ({ kind, severity }) => <Severity level={severity} text={sentence(kind)} past />],
            ['Message', ({ message }) => message, 'wide'],
            ['Job', ({ job }) => job && sentence(job)],
          ]}
        />
      </Section>
    </>
  );
}
