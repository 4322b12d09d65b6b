import type { VNode } from 'preact';
import type { Alert, Coupling } from '../api/types';
import { Gauge, readingsOf, type Reading } from '../coupling/gauges';
import { useRuleBook } from '../rules/rule-book';
import { ago, dateTime, secondsSince } from '../text/times';
import { CouplingLink, Severity, type Level } from '../widgets/status';

export interface Standing {
  coupling: Coupling;
  /** Active, worst first. */
  alerts: Alert[];
}

export function healthOf({ alerts }: Standing): Level {
  return alerts[0]?.severity ?? 'ok';
}

export function lastReadingAt({ latest }: Coupling): string | undefined {
  return Object.values(latest)
    .map(({ ts }) => ts)
    .sort()
    .at(-1);
}

/** Nothing is known of a coupling without readings, so it is not called normal. */
export function Health({ standing }: { standing: Standing }): VNode {
  const unknown = standing.alerts.length === 0 && !lastReadingAt(standing.coupling);
  return <Severity level={healthOf(standing)} text={unknown ? 'No readings' : undefined} />;
}

const HEADLINES: Reading['name'][] = [
  'torqueNm',
  'forceN',
  'wearMm',
  'budget',
  'radialLoadN',
  'speedRpm',
  'disengaged',
];

function rank({ name, level }: Reading): number {
  return level !== 'ok' ? -1 : HEADLINES.includes(name) ? HEADLINES.indexOf(name) : HEADLINES.length;
}

export function Tile({ standing }: { standing: Standing }): VNode {
  const { coupling, alerts } = standing;
  const readings = readingsOf(coupling, alerts).sort((a, b) => rank(a) - rank(b));
  const last = lastReadingAt(coupling);
  const { labelOf } = useRuleBook();
  const kinds = [...new Set(alerts.map(({ kind }) => (kind === 'trip' ? 'Tripped' : labelOf(kind))))];
  return (
    <li class={`tile ${healthOf(standing)}`}>
      <div>
        <div class="spread">
          <h3>
            <CouplingLink id={coupling.id} />
          </h3>
          <Health standing={standing} />
        </div>
        <small>{[coupling.name, `${coupling.type}\u00a0${coupling.size}`].filter(Boolean).join(' · ')}</small>
      </div>
      {kinds.length > 0 && <strong>{kinds.join(', ')}</strong>}
      {coupling.outOfService && <em>Out of service until {dateTime(coupling.outOfService.until)}</em>}
      {readings.slice(0, 2).map((reading) => (
        <Gauge key={reading.name} reading={reading} />
      ))}
      {last && secondsSince(last) > 60 && <small>Last reading {ago(last)}</small>}
    </li>
  );
}
