import type { VNode } from 'preact';
import type { Alert, Coupling } from '../api/types';
import { SIGNAL_NAMES, SIGNALS, type Signal } from '../text/names';
import { amount, figure } from '../text/numbers';
import { Meter, type Level } from '../widgets/status';
import { budgetOf, limitsOf } from './limits-of';

export interface Reading {
  name: Signal | 'budget';
  label: string;
  text: string;
  limit?: string;
  /** Of the limit. */
  share?: number;
  level: Level;
  ts: string;
}

/** A gauge takes its colour from these alerts: the console judges nothing itself. */
const KINDS: Partial<Record<Reading['name'], string[]>> = {
  torqueNm: ['overload', 'overtorque', 'sustained-overload', 'failed-to-release'],
  forceN: ['overload', 'failed-to-release'],
  speedRpm: ['overspeed'],
  outputSpeedRpm: ['overspeed'],
  wearMm: ['wear'],
  radialLoadN: ['radial-overload'],
  axialMm: ['axial-travel'],
  gapMm: ['gap-growth'],
  temperatureC: ['temperature'],
  budget: ['misalignment'],
};

function levelOf(name: Reading['name'], alerts: Alert[]): Level {
  const severities = alerts.filter(({ kind }) => KINDS[name]?.includes(kind)).map(({ severity }) => severity);
  return severities.includes('critical') ? 'critical' : (severities[0] ?? 'ok');
}

/** The latest value of each signal against its limit. `alerts` are the coupling's active ones. */
export function readingsOf(coupling: Coupling, alerts: Alert[]): Reading[] {
  const replacedAt = Date.parse(coupling.replacements.at(-1)?.at ?? '');
  const readings = SIGNAL_NAMES.flatMap((name): Reading[] => {
    const { value, ts } = coupling.latest[name] ?? { ts: '' };
    if (value === undefined || (name === 'wearMm' && Date.parse(ts) < replacedAt)) return [];
    const { label, unit } = SIGNALS[name];
    const doubted = alerts.find(({ signal }) => signal === name);
    if (doubted) return [{ name, label, ts, level: doubted.severity, text: 'Sensor fault' }];
    const common = { name, label, ts, level: levelOf(name, alerts) };
    if (typeof value === 'boolean') return [{ ...common, text: value ? 'Disengaged' : 'Engaged' }];
    // At a large angle the top speed is less than nmax, and the alert knows by how much.
    const lowered = KINDS[name]?.includes('overspeed') ? alerts.find(({ kind }) => kind === 'overspeed')?.limit : null;
    const limit = lowered ?? limitsOf(coupling, name)[0]?.value;
    if (!limit || name === 'temperatureC' || name === 'gapMm') return [{ ...common, text: amount(value, unit) }];
    return [{ ...common, text: figure(value), limit: amount(limit, unit), share: Math.abs(value) / limit }];
  });
  const budget = budgetOf(coupling);
  if (budget.length === 0) return readings;
  const used = budget.reduce((sum, { percent }) => sum + percent, 0);
  const ts = budget.map(({ signal }) => coupling.latest[signal]?.ts ?? '').sort()[budget.length - 1];
  const text = figure(Math.round(used * 10) / 10);
  return [
    ...readings,
    {
      name: 'budget',
      label: 'Misalignment',
      text,
      limit: '100 %',
      share: used / 100,
      level: levelOf('budget', alerts),
      ts,
    },
  ];
}

export function Gauge({
  reading: { label, text, limit, share, level },
  note,
}: {
  reading: Reading;
  note?: string;
}): VNode {
  return (
    <div class="gauge">
      <div class="spread">
        <span>{label}</span>
        <span>
          <strong>{text}</strong> {limit && <span class="quiet">of {limit}</span>}
        </span>
      </div>
      {share !== undefined && <Meter share={share} level={level} />}
      {note && <small>{note}</small>}
    </div>
  );
}
