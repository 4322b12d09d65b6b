import { tidy } from '../compare';
import type { AlertFinding, AlertKind } from '../findings/findings';
import { WEAR_FELL } from './wear';

export type Worded = Pick<AlertFinding, 'kind' | 'subject' | 'severity' | 'value' | 'limit'>;

const UNITS: Record<AlertKind, string> = {
  trip: 'Nm',
  overload: 'Nm',
  'failed-to-release': 'Nm',
  'early-release': 'Nm',
  overtorque: 'Nm',
  'sustained-overload': 'Nm',
  overspeed: 'rpm',
  misalignment: '%',
  'axial-travel': 'mm',
  'radial-overload': 'N',
  wear: 'mm',
  'gap-growth': 'mm',
  temperature: '°C',
  silent: 's',
  'sensor-fault': 'mm',
};

/** The unit of an alert's value and limit. */
export function alertUnit({ kind, subject, limit }: Worded): string | null {
  if (limit === null) return null;
  return subject === 'forceN' ? 'N' : UNITS[kind];
}

export function figure(value: number): string {
  return String(Number(value.toPrecision(7)));
}

/** What was measured against which limit. */
export function alertMessage(alert: Worded): string {
  const [value, limit] = [alert.value, alert.limit].map((number) => `${figure(number ?? 0)} ${alertUnit(alert)}`);
  const load = alert.subject === 'forceN' ? 'Force' : 'Torque';
  const critical = alert.severity === 'critical';
  switch (alert.kind) {
    case 'trip':
      return `The coupling disengaged${alert.value === null ? '' : ` after a peak of ${value}`}; its setpoint is ${limit}.`;
    case 'overload':
      return `${load} of ${value} ${critical ? 'reached' : 'came close to'} the setpoint of ${limit}.`;
    case 'failed-to-release':
      return `${load} of ${value} passed ${limit}, by when the coupling should have disengaged.`;
    case 'early-release':
      return `The coupling disengaged at ${value}; it should hold at least ${limit}.`;
    case 'overtorque':
      return `Torque of ${value} exceeded the maximum torque of ${limit}.`;
    case 'sustained-overload':
      return `Torque stayed above the nominal torque of ${limit}, reaching ${value}.`;
    case 'overspeed':
      return `Speed of ${value} exceeded the allowed ${limit}.`;
    case 'misalignment':
      return `Misalignment used ${Math.ceil(tidy(10 * (alert.value ?? 0))) / 10} % of its budget.`;
    case 'axial-travel':
      if (alert.limit === 0) return `Axial travel of ${value} in the direction in which none is allowed.`;
      return `Axial travel of ${value} ${critical ? 'exceeded' : 'came close to'} the allowed ${limit}.`;
    case 'radial-overload':
      return `Radial load of ${value} exceeded the allowed ${limit}.`;
    case 'wear':
      return `Wear of ${value} ${critical ? 'is past' : 'is nearing'} the limit of ${limit}.`;
    case 'gap-growth':
      return `The gap a1 has grown by ${value}; ${limit} is allowed.`;
    case 'temperature':
      return `Temperature of ${value} is beyond the allowed ${limit}.`;
    case 'silent':
      return alert.limit === null ? 'The gateway has gone offline.' : `No reading has arrived for ${limit}.`;
    case 'sensor-fault':
      if (alert.subject === WEAR_FELL) return `Wear fell by ${value} without a replacement.`;
      return `The gateway marks ${alert.subject} as bad, so it is not being checked.`;
  }
}

const ACTIONS: Record<AlertKind, string> = {
  trip: 'Stop the drive, remove the cause of the overload, then re-engage the coupling.',
  overload: 'Reduce the load.',
  'failed-to-release': 'Treat the drive as unprotected until the release has been checked.',
  'early-release': 'Have the setting and the elements checked.',
  overtorque: 'Have the coupling inspected for damage.',
  'sustained-overload': 'Reduce the load, or have the size of the coupling reviewed.',
  overspeed: 'Reduce the speed.',
  misalignment: 'Check the alignment of the shafts.',
  'axial-travel': 'Check the axial position and the bearings.',
  'radial-overload': 'Reduce the load and have the coupling inspected for damage.',
  wear: 'Plan the replacement of the coupling.',
  'gap-growth': 'Have the axial bearing of both flanges checked.',
  temperature: 'Bring the ambient temperature back into range, and check the flexible part.',
  silent: 'Check the gateway and its network: the coupling is not being monitored.',
  'sensor-fault': 'Check the sensor and its wiring.',
};

/** What to do about it. */
export function alertAction({ kind, subject, severity }: Worded): string {
  if (kind === 'wear' && severity === 'critical') return 'Replace the coupling now.';
  if (subject === WEAR_FELL) return 'Read the pointer by hand, then void the wrong readings or record the replacement.';
  return ACTIONS[kind];
}
