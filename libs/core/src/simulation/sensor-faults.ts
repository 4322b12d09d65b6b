import type { Signal } from '../readings/signals';
import type { Fault } from './installation';
import type { Random } from './random';
import type { Channel } from './sensors';
import { overlaps, type SensorFault, type Stretch } from './truth';

/** What a controller's register holds when it has no value. */
const SENTINELS = [32_767, -32_768, 65_535, -9999];

export type PlannedFault = Omit<SensorFault, 'recognisable'>;

export interface FaultSetting extends Stretch {
  periodS: number;
  /** Draws a time for a fault to begin. */
  moment(kind: Fault): number;
}

/** Whether a sensor of this signal can fail in this way. */
export function canSuffer(signal: Signal, kind: Fault): boolean {
  if (kind === 'frozen') return true;
  if (kind === 'dropout') return signal === 'speedRpm' || signal === 'outputSpeedRpm';
  return (signal === 'disengaged') === (kind === 'dead-switch' || kind === 'inverted-switch' || kind === 'glitch');
}

/** Breaks sensors, in place, and says when. Passing faults come one at a time. */
export function breakSensors(
  channels: Channel[],
  kinds: readonly Fault[],
  setting: FaultSetting,
  random: Random,
): PlannedFault[] {
  const { periodS } = setting;
  const lasting: PlannedFault[] = [];
  const passing: PlannedFault[] = [];
  for (const kind of kinds) {
    const candidates = channels.filter(({ signal }) => canSuffer(signal, kind));
    const lasts = kind === 'dead-switch' || kind === 'inverted-switch';
    for (let left = lasts ? 1 : kind === 'frozen' ? 2 : 5; left > 0 && candidates.length > 0; left--) {
      const channel = random.pick(candidates);
      const scans = lasts ? Infinity : scansOf(kind, periodS, random);
      const fromS = lasts
        ? setting.fromS
        : setting.fromS + Math.round((setting.moment(kind) - setting.fromS) / periodS) * periodS;
      const toS = Math.min(setting.toS, fromS + (scans - 1) * periodS + channel.skewS);
      const apartS = 5 * Math.max(1, periodS);
      if (!lasts && passing.some((other) => overlaps(other, fromS - apartS, toS + apartS))) continue;
      (lasts ? lasting : passing).push({ kind, signal: channel.signal, fromS, toS, single: scans === 1 });

      const { read } = channel;
      const spoil = spoiler(kind, channel, random);
      const [afterS, beforeS] = [fromS - periodS / 4, toS + periodS / 4];
      channel.read = (second) => (second > afterS && second < beforeS ? spoil(read(second)) : read(second));
    }
  }
  return [...lasting, ...passing].sort((a, b) => a.fromS - b.fromS);
}

/** For how many looks of the gateway a passing fault lasts. */
function scansOf(kind: Fault, periodS: number, random: Random): number {
  const lasting = (seconds: number): number => Math.max(1, Math.round(seconds / Math.min(1, periodS)));
  if (kind === 'sentinel') return lasting(random.between(1, 8));
  if (kind === 'dropout') return random.chance(0.3) ? 1 : lasting(random.spread(0.2, 5));
  if (kind === 'frozen') return lasting(random.spread(15, 120));
  return 1;
}

function spoiler(kind: Fault, { signal, scale }: Channel, random: Random): (value: number) => number {
  switch (kind) {
    case 'dead-switch':
    case 'dropout':
      return () => 0;
    case 'inverted-switch':
    case 'glitch':
      return (value) => 1 - value;
    case 'spike': {
      const wild = Math.round(100 * scale * random.spread(1.3, signal.endsWith('Mm') ? 6 : 3.5)) / 100;
      const sign = random.chance(0.75) ? 1 : -1;
      return () => sign * wild;
    }
    case 'sentinel': {
      // A register holds a small figure in tenths.
      const sentinel = random.pick(SENTINELS) / (signal.endsWith('Mm') || signal.endsWith('Deg') ? 10 : 1);
      return () => sentinel;
    }
    case 'frozen': {
      let held: number | undefined;
      return (value) => (held ??= value);
    }
  }
}
