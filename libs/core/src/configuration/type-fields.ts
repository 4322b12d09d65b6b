import { TYPE_FIELDS, type TypeField } from '../catalogue/coupling-type';
import { cheapest } from '../input/nearest';
import { MIN_SE_ELEMENTS, SE } from '../catalogue/safety-couplings';
import { InvalidInput } from '../invalid-input';
import type { Identity } from './identify';
import type { Configuration } from './schema';

function required({ type }: Identity, { setpointN }: Configuration): TypeField[] {
  return (setpointN === undefined ? undefined : type.requiresInLinearUse) ?? type.requires;
}

/** Fields that were given and that mean nothing for this type. */
export function idleFields(identity: Identity, configuration: Configuration): TypeField[] {
  const used = [...required(identity, configuration), ...(identity.type.optional ?? [])];
  if (identity.size.elements !== undefined) used.push('elements');
  return TYPE_FIELDS.filter((field) => configuration[field] !== undefined && !used.includes(field));
}

function meaning({ type, size }: Identity, field: TypeField): string {
  switch (field) {
    case 'setpointNm':
      return (
        'the torque at which it is set to disengage' +
        (size.setpointMaxNm ? `, from ${size.setpointMinNm} to ${size.setpointMaxNm} Nm` : '') +
        (type.requiresInLinearUse ? ' (in linear use, give setpointN)' : '')
      );
    case 'setpointN':
      return `the force at which it is set to disengage, from ${size.elementForceMinN} to ${size.elementForceMaxN} N an element`;
    case 'elements':
      return 'the number of elements';
    case 'pitchDiameterMm':
      return 'the diameter of the circle on which the elements sit';
    case 'brakeDiscMm':
      return `one of ${size.brakeDiscs?.map((disc) => disc.brakeDiscMm).join(', ')}; it sets the top speed`;
    case 'performanceLevel':
      return '1, 2 or 3; it sets the torque ratings';
    case 'loadDirections':
      return '1 or 2; two directions halve the wear limit';
  }
}

/** Refuses a configuration that lacks what its type needs, or that contradicts the type. */
export function checkTypeFields(identity: Identity, configuration: Configuration): void {
  const { type, size } = identity;
  const { setpointNm, setpointN, elements, brakeDiscMm } = configuration;
  const label = `${type.type} ${size.size}`;

  if (setpointNm !== undefined && setpointN !== undefined) {
    throw new InvalidInput(
      'setpointN',
      'setpointNm and setpointN are both given. Give the torque, or in linear use the force.',
    );
  }
  // A setpoint that was ignored would leave its owner believing that overloads are watched.
  const setpoint = idleFields(identity, configuration).find((field) => field.startsWith('setpoint'));
  if (setpoint) {
    const other = type.requires.find((field) => field.startsWith('setpoint'));
    const cure = other
      ? `Give ${other}${type === SE ? ', or use type SE-L for a straight-line force' : ''}.`
      : 'It cannot disengage: leave the setpoint out, or use a safety coupling’s type or custom.';
    throw new InvalidInput(setpoint, `${setpoint} does not apply to ${label}. ${cure}`);
  }

  const missing = required(identity, configuration).filter((field) => configuration[field] === undefined);
  if (missing.length > 0) {
    const faults = missing.map((field) => `${field} is required for ${label}: ${meaning(identity, field)}.`);
    throw new InvalidInput(missing[0], faults.join(' '));
  }

  if (type === SE && elements !== undefined && elements < MIN_SE_ELEMENTS) {
    throw new InvalidInput('elements', `elements must be ${MIN_SE_ELEMENTS} or more for ${label}.`);
  }
  if (size.elements !== undefined && elements !== undefined && elements !== size.elements) {
    throw new InvalidInput(
      'elements',
      `elements ${elements} contradicts ${label}, which has ${size.elements}. Leave it out.`,
    );
  }
  const discs = size.brakeDiscs?.map((disc) => disc.brakeDiscMm);
  if (discs && brakeDiscMm !== undefined && !discs.includes(brakeDiscMm)) {
    const closest = cheapest(discs, (disc) => Math.abs(disc - brakeDiscMm));
    throw new InvalidInput(
      'brakeDiscMm',
      `brakeDiscMm ${brakeDiscMm} is not a disc of ${label} (${discs.join(', ')}). The nearest is ${closest}.`,
    );
  }
}
