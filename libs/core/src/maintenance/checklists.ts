import type { Equipment } from '../configuration/limits';
import { figure } from '../compare';
import type { JobKind } from './job';

type Step = string | false;

const MAKE_SAFE = 'Stop the drive and secure it against restarting.';
const REGREASE = 'Grease the contact parts and thrust pieces (NLGI 2, base oil 220 mm²/s at 40 °C).';

function known(value: number | undefined, step: (figure: string) => string): Step {
  return value !== undefined && step(figure(value));
}

function designation({ type, size }: Equipment): string {
  return type === 'custom' ? size || 'coupling of the same design' : `${type} ${size}`;
}

function setting({ setpointNm, setpointN }: Equipment): Step {
  return (
    known(setpointNm, (torque) => `Confirm that all elements are set evenly, to release at ${torque} Nm.`) ||
    known(setpointN, (force) => `Confirm that all elements are set evenly, to release at ${force} N.`)
  );
}

function gap({ limits, gapBaselineMm }: Equipment): Step {
  const baseline = gapBaselineMm === undefined ? 'as installed' : `${figure(gapBaselineMm)} mm`;
  return known(
    limits.maxGapGrowthMm,
    (mm) => `Measure the gap a1 and record it (gapMm): at most ${mm} mm more than ${baseline}.`,
  );
}

function pointer({ limits }: Equipment): Step {
  return known(
    limits.wearLimitMm,
    (mm) => `Read the wear pointer and record its travel (wearMm); the limit is ${mm} mm.`,
  );
}

function axial({ limits: { maxAxialMm, minAxialMm } }: Equipment): Step {
  const range = (max: string): string => (minAxialMm === undefined ? `±${max}` : `${figure(minAxialMm)} to +${max}`);
  return known(maxAxialMm, (max) => `Check the axial position: ${range(max)} mm is allowed.`);
}

function engagement({ elements, engagementForce: force }: Equipment): string {
  const which =
    elements === undefined ? 'every element' : elements === 1 ? 'the 1 element' : `all ${elements} elements`;
  if (!force) return `Press or tap ${which} back in.`;
  const share = force.per === 'element' ? 'each' : 'in total';
  return `Press ${which} back in, with about ${figure(force.forceN)} N ${share}.`;
}

const CHECKLISTS: Record<JobKind, (equipment: Equipment) => Step[]> = {
  're-engage': (equipment) => [
    MAKE_SAFE,
    'Find and remove the cause of the overload.',
    'Bring both halves into the position in which the elements can engage.',
    engagement(equipment),
    'Confirm that every element is engaged before the drive starts.',
  ],
  'first-check': (equipment) => [
    MAKE_SAFE,
    'Measure and record the circumferential backlash.',
    gap(equipment),
    'Adjust the pre-tension of the bolts if the backlash or a1 calls for it.',
    REGREASE,
  ],
  inspection: (equipment) => [
    MAKE_SAFE,
    'Look for damage, loose bolts and leaking lubricant.',
    'Measure and record the circumferential backlash.',
    gap(equipment),
    pointer(equipment),
    setting(equipment),
    equipment.limits.maxGapGrowthMm !== undefined && REGREASE,
  ],
  'wear-check': (equipment) => [
    'Set the load down, stop the hoist and secure it against restarting.',
    pointer(equipment) || 'Read the wear pointer and record its travel (wearMm).',
    axial(equipment),
  ],
  'plan-replacement': (equipment) => [
    `Order a complete ${designation(equipment)}.`,
    known(equipment.limits.wearLimitMm, (mm) => `Ask for wear marks for a limit of ${mm} mm.`),
    known(equipment.limits.wearLimitMm, (mm) => `Schedule the exchange for before wear passes ${mm} mm.`) ||
      'Schedule the exchange.',
    'Check the coupling more often until then.',
  ],
  replace: (equipment) => [
    'Take the load off, stop the drive and secure it against restarting.',
    `Exchange the whole coupling for a new ${designation(equipment)}, and lubricate it.`,
    known(equipment.limits.wearLimitMm, (mm) => `Confirm that the new unit's wear marks are for a limit of ${mm} mm.`),
    setting(equipment),
    known(equipment.gapBaselineMm, (mm) => `Set the gap a1 to ${mm} mm, or have gapBaselineMm changed to the new one.`),
    "Record the new unit's serial number. A measurement entered with this job counts for the new unit.",
  ],
  realign: (equipment) => [
    MAKE_SAFE,
    known(equipment.limits.maxRadialMm, (mm) => `Measure the radial offset: ${mm} mm uses the whole budget.`),
    known(equipment.limits.maxAngularDeg, (angle) => `Measure the angle: ${angle}° uses the whole budget.`),
    equipment.axialInBudget
      ? known(equipment.limits.maxAxialMm, (mm) => `Measure the axial offset: ${mm} mm uses the whole budget.`)
      : axial(equipment),
    `Align the shafts until the shares add up to less than ${equipment.limits.misalignmentWarningPercent} %.`,
  ],
  'bearing-check': (equipment) => [MAKE_SAFE, 'Check the axial bearing of both flanges.', gap(equipment)],
  'release-check': (equipment) => [
    MAKE_SAFE,
    setting(equipment),
    'Check that each element moves freely and shows no damage.',
    'Check the calibration of the sensor that measured the load.',
  ],
  'overload-inspection': (equipment) => [
    MAKE_SAFE,
    known(equipment.limits.maxTorqueNm, (torque) => `Find what can load the coupling beyond ${torque} Nm.`),
    known(equipment.limits.maxRadialLoadN, (load) => `Find what can load the coupling radially beyond ${load} N.`),
    'Inspect teeth or rollers, hubs, keys and bolts for cracks and deformation.',
    pointer(equipment),
  ],
};

/** The steps of a job, with the figures that the fitter needs. */
export function checklist(kind: JobKind, equipment: Equipment): string[] {
  return CHECKLISTS[kind](equipment).filter((step) => step !== false);
}
