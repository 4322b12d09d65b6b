export const MONITORING = ['live', 'impaired', 'manual', 'no-data'] as const;
export type Monitoring = (typeof MONITORING)[number];

export interface Hearing {
  /** An alert about the monitoring itself is active, or one about a sensor. */
  impaired: boolean;
  /** A gateway reports, and would be missed if it stopped; or its readings are arriving just now. */
  reporting: boolean;
  readings: number;
}

export function monitoringOf({ impaired, reporting, readings }: Hearing): Monitoring {
  if (impaired) return 'impaired';
  if (readings === 0) return 'no-data';
  return reporting ? 'live' : 'manual';
}
