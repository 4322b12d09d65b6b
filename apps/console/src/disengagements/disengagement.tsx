import type { VNode } from 'preact';
import { get, path, send } from '../api/http';
import type { Disengagement, Trace } from '../api/types';
import { ONCE, useData } from '../api/use-data';
import { Chart, type Line } from '../charts/chart';
import { atLeast } from '../session/roles';
import { SIGNALS, type Signal } from '../text/names';
import { amount, count } from '../text/numbers';
import { dateTime, secondsSince } from '../text/times';
import { DialogButton } from '../widgets/actions';
import { Field, TextArea } from '../widgets/fields';
import type { Values } from '../widgets/form';
import { Loaded } from '../widgets/loaded';
import { Facts, Page, Section } from '../widgets/page';
import { CouplingLink } from '../widgets/status';
import type { Statistics } from './disengagements';
import { Downtime, releaseOf } from './table';

type Traced = Disengagement & { trace: Trace };

const EVIDENCE = { switch: 'The limit switch', speed: 'Slip between the shafts', torque: 'The fall of the load' };
const CERTAINTY: Record<Disengagement['certainty'], string> = {
  confirmed: 'Confirmed.',
  probable: 'Probable: the readings allow another explanation.',
};
const CHARTS: Signal[][] = [['torqueNm'], ['forceN'], ['powerKw'], ['speedRpm', 'outputSpeedRpm'], ['disengaged']];

export function DisengagementPage({ id }: { id: string }): VNode {
  const route = path`v1/disengagements/${id}`;
  // The trace goes on for some seconds after the trip, and no event says when it is whole.
  const data = useData(() => get<Traced>(route), [id], { everyS: 5 });
  const row = data.value;
  const explain = (values: Values): Promise<unknown> =>
    send('PATCH', route, { cause: values.raw('cause'), notes: values.raw('notes') });
  const actions = row && atLeast('operator') && (
    <DialogButton primary={!row.cause} label="Record the cause" title="Cause and notes" submit="Save" run={explain}>
      <CauseField initial={row.cause} />
      <TextArea label="Notes" name="notes" initial={row.notes} />
    </DialogButton>
  );
  return (
    <Page
      title={row ? `Disengagement of ${row.coupling}` : 'Disengagement'}
      about={row && dateTime(row.at, 'seconds')}
      actions={actions}
    >
      <Loaded data={data}>
        {(row) => {
          const { peak, setpoint, unit, share } = releaseOf(row);
          return (
            <>
              <Section title="What happened">
                <p class={row.certainty === 'probable' ? 'note warning' : 'note'}>
                  <strong>{CERTAINTY[row.certainty]}</strong> {row.explanation}
                </p>
                <Facts
                  facts={[
                    ['Coupling', <CouplingLink id={row.coupling} />],
                    ['Peak', peak === null ? 'Not read' : `${amount(peak, unit)} (${share})`],
                    ['Setpoint', amount(setpoint, unit)],
                    ['Shown by', EVIDENCE[row.evidence]],
                    ['Engaged again', row.reengagedAt && dateTime(row.reengagedAt, 'seconds')],
                    ['Downtime', <Downtime row={row} />],
                    ['Cause', row.cause ?? 'Not recorded'],
                  ]}
                />
                {row.notes && <p class="typed">{row.notes}</p>}
              </Section>
              <Section
                title="Trace"
                about={`Drag to magnify, double-click to go back.${secondsSince(row.at) < 10 ? ' Still being recorded.' : ''}`}
              >
                {row.trace.length === 0 && <p class="empty">There are no readings around it.</p>}
                {CHARTS.map((signals) => (
                  <TraceChart key={signals[0]} row={row} signals={signals} />
                ))}
              </Section>
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

/** Offers the causes in use, so that the statistics are not split by spelling. */
function CauseField({ initial }: { initial: string | null }): VNode {
  const { value } = useData(() => get<Statistics>('v1/disengagements/statistics', { by: 'cause' }), [], ONCE);
  return (
    <Field
      label="Cause"
      name="cause"
      initial={initial}
      suggestions={value?.items.flatMap(({ key }) => key ?? []) ?? []}
    />
  );
}

/** `Date.parse` drops the microseconds, which tell the readings of a fast trace apart. */
function secondsOf(time: string): number {
  return Date.parse(`${time.slice(0, 19)}Z`) / 1000 + Number(`0${time.slice(19, -1)}`);
}

function TraceChart({ row, signals }: { row: Traced; signals: Signal[] }): VNode | null {
  const zero = secondsOf(row.at);
  const lines = signals.flatMap((signal, index): Line[] => {
    const { label } = SIGNALS[signal];
    const pointsOf = (doubted: boolean): Line['points'] =>
      row.trace
        .filter((reading) => reading[signal] !== undefined && (reading.doubted?.includes(signal) ?? false) === doubted)
        .map((reading) => [Number((secondsOf(reading.ts) - zero).toFixed(6)), Number(reading[signal])]);
    const both: Line[] = [
      { label, style: index === 0 ? 'solid' : 'second', points: pointsOf(false), stepped: signal === 'disengaged' },
      { label: `${label}, doubted`, style: 'doubted', points: pointsOf(true) },
    ];
    return both.filter(({ points }) => points.length > 0);
  });
  if (lines.length === 0) return null;
  const { label, unit } = SIGNALS[signals[0]];
  const { setpoint, unit: loadUnit } = releaseOf(row);
  const isLoad = unit === loadUnit && setpoint;
  const doubted = lines.flatMap(({ style, points }) => (style === 'doubted' ? points : []));
  const signs =
    isLoad && lines[0].style !== 'doubted' && lines[0].points.some(([, load]) => load < -setpoint / 4) ? [1, -1] : [1];
  return (
    <Chart
      title={label}
      unit={unit}
      xUnit="s"
      note={
        doubted.length > 0
          ? `${count(doubted.length, 'doubted value')}, drawn in amber where within the scale.`
          : undefined
      }
      height={isLoad ? 320 : unit ? 170 : 110}
      lines={lines}
      limits={isLoad ? signs.map((sign) => ({ label: 'Setpoint', value: sign * setpoint, level: 'critical' })) : []}
      moments={[{ label: 'Trip', at: 0 }]}
    />
  );
}
