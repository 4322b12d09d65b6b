import type { VNode } from 'preact';
import { Chart, type Line } from '../charts/chart';
import type { Limit } from '../charts/marks';
import { setQuery } from '../shell/route';
import { SIGNALS, type Signal } from '../text/names';
import { count } from '../text/numbers';
import { Section } from '../widgets/page';
import type { Report } from './findings';
import { axisOf } from './time-axis';

const CHARTS: Signal[][] = [
  ['torqueNm'],
  ['speedRpm', 'outputSpeedRpm'],
  ['disengaged'],
  ['wearMm'],
  ['radialMm'],
  ['angularDeg'],
];

export function showPart(fromS: number, toS: number): void {
  setQuery({ fromS: Math.max(0, fromS).toFixed(3), toS: Math.max(toS, fromS + 0.01).toFixed(3) });
}

export function Trace({ report, part }: { report: Report; part?: { fromS: number; toS: number } }): VNode {
  const { trace, releases, configuration, figures } = report;
  const axis = axisOf(report.seconds);
  const { fromS, toS } = part ?? { fromS: 0, toS: report.seconds };
  const limits: Partial<Record<Signal, Limit[]>> = {
    torqueNm: [{ label: 'Setpoint', value: Number(configuration.setpointNm), level: 'critical' }],
    wearMm: [{ label: 'Limit', value: figures.limitMm, level: 'critical' }],
  };
  const moments = releases.map(({ atS }) => ({ label: 'Release', at: atS }));

  function linesOf(signals: Signal[]): Line[] {
    return trace
      .filter(({ signal }) => signals.includes(signal))
      .map(({ signal, seconds, values }, index) => ({
        label: SIGNALS[signal].label,
        style: signal === 'wearMm' ? 'dots' : index === 0 ? 'solid' : 'second',
        points: seconds.map((second, row) => [second / axis.seconds, values[row]]),
        // A value holds until the next one, which matters where only changes are sent.
        stepped: signal === 'disengaged' || (signal !== 'wearMm' && report.periodS >= 0.05),
      }));
  }
  return (
    <Section
      title="Trace"
      about={`${count(report.readings, 'simulated reading')} of ${configuration.type} ${configuration.size}. Drag to magnify.`}
      actions={
        part && (
          <button type="button" onClick={() => setQuery({ fromS: null, toS: null })}>
            Show the whole run
          </button>
        )
      }
    >
      {CHARTS.map((signals) => {
        const lines = linesOf(signals);
        const { label, unit } = SIGNALS[signals[0]];
        return (
          lines.some(({ points }) => points.length > 0) && (
            <Chart
              key={label}
              title={label}
              unit={unit}
              xUnit={axis.unit}
              height={unit ? 190 : 110}
              lines={lines}
              limits={limits[signals[0]]}
              moments={moments}
              span={[fromS / axis.seconds, toS / axis.seconds]}
              onZoom={(from, to) => showPart(from * axis.seconds, to * axis.seconds)}
            />
          )
        );
      })}
    </Section>
  );
}
