/** What can be simulated, as the API names it and as a person does. */
export type Choices = [value: string, text: string][];

export const MACHINES: Choices = [
  ['rolling-stand', 'Rolling stand'],
  ['reversing-stand', 'Reversing stand'],
  ['shredder', 'Shredder'],
  ['extruder', 'Extruder or conveyor'],
  ['heavy-rotor', 'Heavy rotor'],
  ['hoist', 'Hoist with a wear pointer'],
  ['gear-coupling', 'Gear coupling with probes'],
];

export const TORQUES: Choices = [
  ['shaft-torque', 'On the shaft'],
  ['motor-torque', 'From the drive'],
  ['none', 'None'],
];
export const SPEEDS: Choices = [
  ['input-speed,output-speed', 'Both sides'],
  ['input-speed', 'The motor only'],
  ['none', 'None'],
];
export const SWITCHES: Choices = [
  ['none', 'None'],
  ['latched-switch', 'Latched'],
  ['pulsing-switch', 'A pulse each turn'],
];

export function isDrive(machine: string): boolean {
  return machine !== 'hoist' && machine !== 'gear-coupling';
}

export function samplingsOf(machine: string): Choices {
  if (machine === 'hoist')
    return [
      ['daily', 'Daily'],
      ['hourly', 'Hourly'],
    ];
  return [
    ['100hz', '100 Hz'],
    ['1000hz', '1000 Hz'],
    ['10hz', '10 Hz'],
    ['1hz', '1 Hz'],
    ['exception', 'Changes, and each minute'],
    ['sparkplug', 'Changes only (Sparkplug)'],
  ];
}

export const DEFECTS: Record<string, string> = {
  seized: 'Seized elements',
  'weak-springs': 'Weak springs',
  wear: 'Worn past its limit',
  misalignment: 'Misaligned',
};

export function defectsOf(machine: string): Choices {
  const kinds = isDrive(machine) ? ['seized', 'weak-springs'] : [machine === 'hoist' ? 'wear' : 'misalignment'];
  return [['none', 'Sound'], ...kinds.map((kind): Choices[0] => [kind, DEFECTS[kind]])];
}

/** Each with what its sensor's name must match. A hoist's and a gear coupling's sensor counts as `probe`. */
export type Troubles = [value: string, text: string, needs: RegExp][];

export const FLAWS: Troubles = [
  ['zero-offset', 'Torque has a zero offset', /torque/],
  ['skew', 'The speeds are not read together', /output/],
  ['filter', 'The output speed is filtered', /output/],
];
export const FAULTS: Troubles = [
  ['spike', 'Single spikes', /torque|speed|probe/],
  ['sentinel', 'Sentinels such as 32767', /torque|speed|probe/],
  ['frozen', 'A frozen value', /./],
  ['dropout', 'An encoder drops to 0', /speed/],
  ['dead-switch', 'A dead switch', /switch/],
  ['inverted-switch', 'An inverted switch', /switch/],
  ['glitch', 'The switch glitches', /switch/],
];
