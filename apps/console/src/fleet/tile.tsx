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

/** What stands in place of "Normal" for a coupling that is not heard live. */
const UNHEARD: Record<Coupling['monitoring'], string | undefined> = {
  live: undefined,
  impaired: 'Not fully heard',
  manual: 'By hand only',
  'no-data': 'No readings',
};

/** Only a coupling that is heard live is called normal. */
export function Health({ standing }: { standing: Standing }): VNode {
  const unheard = standing.alerts.length === 0 ? UNHEARD[standing.coupling.monitoring] : undefined;
  return unheard ? <span class="severity unknown">{unheard}</span> : <Severity level={healthOf(standing)} />;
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
      {alerts.length > 0 && coupling.monitoring !== 'live' && <em>{UNHEARD[coupling.monitoring]}</em>}
      {coupling.outOfService && <em>Out of service until {dateTime(coupling.outOfService.until)}</em>}
      {readings.slice(0, 2).map((reading) => (
        <Gauge key={reading.name} reading={reading} />
      ))}
      {last && secondsSince(last) > 60 && <small>Last reading {ago(last)}</small>}
    </li>
  );
}
