import type { RatingName } from '../catalogue/coupling-type';
import type { Identity } from './identify';
import type { Limits } from './limits';
import { RATING_NAMES } from './overrides';
import type { Configuration } from './schema';

/** The alert, job or check that each rating serves. */
const SERVES: Record<RatingName, string> = {
  setpointMinNm: 'setpoint range',
  setpointMaxNm: 'setpoint range',
  setpointMinN: 'setpoint range',
  setpointMaxN: 'setpoint range',
  elementForceMinN: 'setpoint range',
  elementForceMaxN: 'setpoint range',
  nominalTorqueNm: 'sustained-overload',
  maxTorqueNm: 'overtorque',
  maxSpeedRpm: 'overspeed',
  maxRadialLoadN: 'radial-overload',
  wearLimitMm: 'wear',
  maxAxialMm: 'axial-travel',
  minAxialMm: 'axial-travel',
  maxRadialMm: 'misalignment',
  maxAngularDeg: 'misalignment',
  maxGapGrowthMm: 'gap-growth',
  minTemperatureC: 'temperature',
  maxTemperatureC: 'temperature',
  inspectionDays: 'inspection',
  inspectionDisengagements: 'inspection',
  wearCheckDays: 'wear-check',
  firstCheckDisengagements: 'first-check',
};

const TURNING: RatingName[] = ['nominalTorqueNm', 'maxTorqueNm', 'maxSpeedRpm', 'maxAxialMm', 'maxAngularDeg'];

/** The ratings that mean something on this kind of coupling, so that their absence is worth telling. */
function expected({ type }: Identity, { setpointN }: Configuration): RatingName[] {
  const names: RatingName[] = ['minTemperatureC', 'maxTemperatureC'];
  if (setpointN === undefined) names.push(...TURNING);
  // A drum coupling is a bearing with one toothed plane: it takes a radial load and has no radial offset.
  if (setpointN === undefined && type.family !== 'drum') names.push('maxRadialMm');
  if (type.family === 'drum' || type.family === 'custom') names.push('maxRadialLoadN', 'wearLimitMm');
  if (type.family === 'eas' || type.family === 'custom') names.push('maxGapGrowthMm');
  return names;
}

function reason({ type, size }: Identity, name: RatingName): string {
  if (type.family === 'custom') return 'give it in limits';
  const source = `${type.maker === 'mayr' ? 'catalogue' : 'sheet'} ${type.sheet}`;
  return size.onRequest?.includes(name) ? `${source} gives it on request` : `${source} states none`;
}

/** Each check that this coupling goes without: the alert kind, the missing limit and why. */
export function uncheckedOf(identity: Identity, configuration: Configuration, limits: Limits): string[] {
  const meaningful = expected(identity, configuration);
  const entries = RATING_NAMES.flatMap((name) => {
    const switchedOff = configuration.limits?.[name] === null;
    if (limits[name] !== undefined || !(switchedOff || meaningful.includes(name))) return [];
    const kind = name === 'maxAxialMm' && identity.type.axialInBudget ? 'misalignment' : SERVES[name];
    return [`${kind}: no ${name}; ${switchedOff ? 'switched off in limits' : reason(identity, name)}`];
  });
  if (identity.type.family === 'custom' && (configuration.setpointNm ?? configuration.setpointN) === undefined) {
    entries.unshift('overload: no setpointNm or setpointN; give one if the coupling can disengage');
  }
  if (configuration.torqueSensor === 'motor' && configuration.setpointNm !== undefined) {
    entries.push(
      "failed-to-release: torqueSensor is motor; a motor's torque does not show at what load the coupling releases",
    );
  }
  return entries;
}
