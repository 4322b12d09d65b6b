import type { RuleInfo, Worded } from '../engine/rule';
import { SIGNALS } from '../readings/signals';
import { toIso } from '../time';

const REPLAY = 'Then replay its dead letters, under Gateways.';
const SET_CLOCK = "Set the sender's clock, best by NTP. A source can date its readings by their arrival instead.";

function lengthOf(seconds: number): string {
  const units = [
    ['years', 365.25 * 86_400],
    ['days', 86_400],
    ['hours', 3600],
    ['minutes', 60],
  ] as const;
  const [unit, size] = units.find(([, size]) => seconds >= 2 * size) ?? units[3];
  return `${Math.round(seconds / size)} ${unit}`;
}

function timeOf(time: unknown): string {
  return `${toIso(Number(time)).slice(0, 19)}Z`;
}

/** These alerts are critical only for a trip. */
function withTrip(text: string, { severity }: Worded): string {
  return severity === 'critical' ? `${text} These readings show a trip.` : text;
}

function tripFirst(action: string): (alert: Worded) => string {
  return ({ severity }) =>
    severity === 'critical' ? `Go and see whether the coupling has disengaged. ${action}` : action;
}

/** The alerts about the monitoring itself. They follow arrival and the clock, so no fold finds or revises them. */
export const MONITORING_ALERTS: readonly RuleInfo[] = [
  {
    id: 'silent',
    version: 2,
    summary: 'Nothing arrives from a coupling that was reporting live.',
    signals: [],
    alerts: {
      silent: {
        label: 'Silent',
        unit: 's',
        message: ({ limit }, alert) =>
          alert.limit === null ? 'The gateway has gone offline.' : `No reading has arrived for ${limit}.`,
        action: 'Check the gateway and its network: the coupling is not being monitored.',
      },
    },
  },
  {
    id: 'clock-fault',
    version: 1,
    summary: "The sender's times cannot be right. Critical if a trip is among its readings.",
    signals: [],
    alerts: {
      'clock-fault/behind': {
        label: 'Clock fault',
        unit: null,
        message: (_, alert) =>
          withTrip(
            `The sender's clock is ${lengthOf(Number(alert.detail?.lagS))} behind: readings arrive dated ` +
              `${timeOf(alert.detail?.time)} and do not catch up, so they are filed in the past.`,
            alert,
          ),
        action: tripFirst(`${SET_CLOCK} Then strike out the misdated readings.`),
      },
      'clock-fault/frozen': {
        label: 'Clock fault',
        unit: null,
        message: (_, alert) =>
          withTrip(
            `The sender's clock stands still at ${timeOf(alert.detail?.time)} while its values change, so only one is kept.`,
            alert,
          ),
        action: tripFirst(SET_CLOCK),
      },
      'clock-fault/refused': {
        label: 'Clock fault',
        unit: null,
        message: (_, alert) => withTrip(`Readings are refused for their time: ${alert.detail?.cause}`, alert),
        action: tripFirst(
          "Set the sender's clock, and have it send times with an offset. " +
            'A source can read local times with its timezone, or date its readings by their arrival.',
        ),
      },
    },
  },
  {
    id: 'refused',
    version: 1,
    summary: 'Messages arrive for the coupling, and none can be used.',
    signals: [],
    alerts: {
      refused: {
        label: 'Messages refused',
        unit: null,
        message: (_, { detail }) => `Every message is refused: ${detail?.cause}`,
        action: `The coupling is not being monitored. Correct the sender or its source. ${REPLAY}`,
      },
    },
  },
  {
    id: 'signal-lost',
    version: 1,
    summary: 'A signal that a gateway used to deliver stops or turns null, while the gateway goes on.',
    signals: SIGNALS,
    alerts: {
      'sensor-fault/lost': {
        label: 'Sensor fault',
        unit: null,
        message: (_, { subject, detail }) =>
          `${subject.split(':')[1]} has ${detail?.null ? 'turned null' : 'stopped'} while the gateway goes on, ` +
          'so it is not being checked.',
        action:
          'Check the sensor, its wiring and its tag in the gateway. ' +
          'If it was removed on purpose, strike the signal out up to now, under Readings.',
      },
    },
  },
  {
    id: 'before-installation',
    version: 1,
    summary: 'Readings come while the date of installation lies ahead. Critical if a trip is among them.',
    signals: [],
    alerts: {
      'before-installation': {
        label: 'Not yet installed',
        unit: null,
        message: (_, alert) =>
          withTrip(
            `Readings are stored but not judged, because the date of installation is ${timeOf(alert.detail?.installedAt).slice(0, 10)}.`,
            alert,
          ),
        action: tripFirst(
          'Correct the date of installation. Put the change in force from before these readings, to have them judged.',
        ),
      },
    },
  },
  {
    id: 'not-judged',
    version: 1,
    summary: 'An error keeps readings of this coupling from being judged. They are still stored.',
    signals: [],
    alerts: {
      'not-judged': {
        label: 'Not judged',
        unit: null,
        message: (_, { subject, detail }) =>
          subject === 'past'
            ? `A change to this coupling's past could not be judged: ${detail?.cause}. Live readings are judged.`
            : `This coupling's readings are stored, but not judged: ${detail?.cause}.`,
        action:
          'Do not rely on its alerts, and tell your administrator, whose log has the error. ' +
          'It catches up by itself when the cause is gone.',
      },
    },
  },
  {
    id: 'readings-lost',
    version: 1,
    summary: 'Kafka lost records before analysis had read them. Some may have been readings of this coupling.',
    signals: [],
    alerts: {
      'readings-lost': {
        label: 'Readings lost',
        unit: null,
        message: (_, { detail }) =>
          `Readings of this coupling ${detail?.since ? `after ${detail.since} ` : ''}may be missing: ${detail?.gap}.`,
        action:
          "A trip or an overload in that time may have gone unseen. Import that time from the gateway's own log, or " +
          'inspect the coupling. Acknowledging this alert clears it.',
      },
    },
  },
];
