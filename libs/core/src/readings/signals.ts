/** A signal's place in this list is its number in stored and Kafka-borne data: append only. */
export const SIGNALS = [
  'torqueNm',
  'forceN',
  'powerKw',
  'speedRpm',
  'outputSpeedRpm',
  'disengaged',
  'wearMm',
  'radialLoadN',
  'axialMm',
  'radialMm',
  'angularDeg',
  'gapMm',
  'temperatureC',
] as const;

export type Signal = (typeof SIGNALS)[number];

export const SIGNAL = Object.fromEntries(SIGNALS.map((name, index) => [name, index])) as Record<Signal, number>;

export function isSignal(name: string): name is Signal {
  return Object.hasOwn(SIGNAL, name);
}

/** How a message names each signal. */
export const SIGNAL_WORDS: Record<Signal, string> = {
  torqueNm: 'torque',
  forceN: 'force',
  powerKw: 'power',
  speedRpm: 'input speed',
  outputSpeedRpm: 'output speed',
  disengaged: 'limit switch',
  wearMm: 'wear indicator',
  radialLoadN: 'radial load',
  axialMm: 'axial travel',
  radialMm: 'radial offset',
  angularDeg: 'angle',
  gapMm: 'gap a1',
  temperatureC: 'temperature',
};
