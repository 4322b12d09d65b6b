import type { RuleFold } from '../../engine/rule';
import { percent, windowS } from '../../equipment/limits';

export const TRIP_LIMITS = {
  slipPercent: percent('Slip, of the input speed', 10, 0),
  slipMinRpm: { label: 'Slip, at least', unit: 'rpm', default: 2, min: 0, max: 1e6 },
  tripHoldS: windowS('Slip or lost torque must last', 0.5),
  tripDoubtS: windowS('Sensors that disagree get', 6),
  releasedTorquePercent: percent('Released under, of the setpoint', 10, 0, 99),
  releaseWithinS: windowS('Slowly read torque must fall within', 2),
  collapseFromPercent: percent('Quickly read torque must collapse from, of the setpoint', 88),
  reengagedTorquePercent: percent('Engaged above, of the setpoint', 20, 0),
  bounceS: windowS('A trip continues the last within', 2),
  peakWindowS: windowS('The peak is that of the last', 5),
  earlyReleasePercent: percent('Early release under, of the setpoint', 80, 0),
  earlyReleaseMinHz: { label: 'Early release is judged from', unit: 'Hz', default: 100, min: 0.001, max: 1e6 },
};

export type TripFold = RuleFold<keyof typeof TRIP_LIMITS>;
