import type { RuleInfo } from '../engine/rule';

/** The alerts about the monitoring itself. They follow arrival and the clock, so no fold finds or revises them. */
export const MONITORING_ALERTS: readonly RuleInfo[] = [
  {
    id: 'silent',
    version: 1,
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
