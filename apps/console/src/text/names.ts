export const SIGNALS = {
  torqueNm: { label: 'Torque', unit: 'Nm' },
  forceN: { label: 'Force', unit: 'N' },
  powerKw: { label: 'Power', unit: 'kW' },
  speedRpm: { label: 'Speed', unit: 'rpm' },
  outputSpeedRpm: { label: 'Output speed', unit: 'rpm' },
  disengaged: { label: 'Limit switch', unit: '' },
  wearMm: { label: 'Wear', unit: 'mm' },
  radialLoadN: { label: 'Radial load', unit: 'N' },
  axialMm: { label: 'Axial travel', unit: 'mm' },
  radialMm: { label: 'Radial offset', unit: 'mm' },
  angularDeg: { label: 'Angle', unit: '°' },
  gapMm: { label: 'Gap a1', unit: 'mm' },
  temperatureC: { label: 'Temperature', unit: '°C' },
} as const;
export type Signal = keyof typeof SIGNALS;
export const SIGNAL_NAMES = Object.keys(SIGNALS) as Signal[];
export const SIGNAL_CHOICES = SIGNAL_NAMES.map((name): [string, string] => [name, `${SIGNALS[name].label} (${name})`]);

/** `wear-check` as the start of a line. */
export function sentence(word: string): string {
  const words = word === 're-engage' ? word : word.replaceAll('-', ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The API's texts call a signal by its name in a message. */
export function withLabel(text: string, signal: Signal): string {
  const { label } = SIGNALS[signal];
  return text.replaceAll(signal, (_, place: number) => (place === 0 ? label : label.toLowerCase()));
}

export function named(words: readonly string[]): [string, string][] {
  return words.map((word) => [word, sentence(word)]);
}
