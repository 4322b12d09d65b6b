import type { z } from 'zod';
import { InvalidInput } from '../invalid-input';
import { checkDuty, type Duty } from '../sizing/duty';
import { toIso, type Micros } from '../time';
import { check, given, type Given } from '../input/fields';
import { identify, type Identity } from './identify';
import { DEFAULTS } from './limits';
import type { Overrides } from './overrides';
import { checkRanges } from './ranges';
import { resolveConfiguration } from './resolve';
import { configurationSchema, identifierSchema, parseMoment, type Configuration } from './schema';
import { checkTypeFields } from './type-fields';

type Body = Given<z.infer<typeof configurationSchema>>;

export interface ParsedConfiguration {
  configuration: Configuration;
  effectiveAt?: Micros;
}

/** Checks and normalises a coupling's configuration, or throws InvalidInput. Its own result passes again unchanged. */
export function parseConfiguration(id: string, body: unknown): ParsedConfiguration {
  check(identifierSchema, id, 'id');
  try {
    return normalise(given(check(configurationSchema, body, 'the configuration')));
  } catch (error) {
    throw error instanceof InvalidInput ? new InvalidInput(error.field, `${id}: ${error.message}`) : error;
  }
}

function normalise(body: Body): ParsedConfiguration {
  const { effectiveAt, inspectionDays, inspectionDisengagements, wearCheckDays, silentAfterS, ...others } = body;
  const { powerKw, drumSpeedRpm, speedRpm, driveGroup, ...stored } = others;
  const identity = identify(body);
  const utc = (moment?: string): string | undefined => moment && toIso(parseMoment(moment));

  const configuration: Configuration = given({
    ...stored,
    type: identity.type.type,
    size: identity.size.size,
    orderNumber: identity.orderNumber,
    installedAt: utc(body.installedAt),
    lastInspectionAt: utc(body.lastInspectionAt),
    lastWearCheckAt: utc(body.lastWearCheckAt),
    signalRanges: rangesOf(body.signalRanges ?? {}),
    duty: dutyOf(identity, merged('duty', given(body.duty ?? {}), { powerKw, drumSpeedRpm, speedRpm, driveGroup })),
    limits: overridesOf(
      merged('limits', body.limits ?? {}, { inspectionDays, inspectionDisengagements, wearCheckDays, silentAfterS }),
    ),
  });
  checkTypeFields(identity, configuration);
  checkRanges(identity, configuration);
  // Only its calculation shows whether a duty is complete, and what is stored must resolve.
  if (configuration.duty) resolveConfiguration(configuration);
  return effectiveAt === undefined ? { configuration } : { configuration, effectiveAt: parseMoment(effectiveAt) };
}

/** Moves fields from the top level into their object. One that stands in both places must agree with itself. */
function merged<T extends object>(home: string, inner: T, outer: Partial<T>): T {
  for (const [name, value] of Object.entries(given(outer))) {
    const other = inner[name as keyof T];
    if (other === undefined || other === value) continue;
    throw new InvalidInput(name, `${name} ${value} contradicts ${home}.${name} ${other}. Give only one of them.`);
  }
  return { ...inner, ...given(outer) };
}

function overridesOf(limits: NonNullable<Body['limits']>): Overrides | undefined {
  const entries = Object.entries(limits).filter(([name, value]) =>
    name in DEFAULTS ? value != null : value !== undefined,
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function rangesOf(ranges: NonNullable<Body['signalRanges']>): Configuration['signalRanges'] {
  const entries = Object.entries(ranges).flatMap(([signal, range]) => {
    const { min, max } = given(range ?? {});
    const field = `signalRanges.${signal}`;
    if ((min ?? -Infinity) >= (max ?? Infinity))
      throw new InvalidInput(field, `${field}: min ${min} must be below max ${max}.`);
    return (min ?? max) === undefined ? [] : [[signal, given({ min, max })]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function dutyOf({ type }: Identity, duty: Duty): Duty | undefined {
  if (Object.keys(duty).length === 0) return undefined;
  const { speedRpm, ...others } = duty;
  if (type.family !== 'drum' || speedRpm === undefined) return checkDuty(type, duty);
  if (speedRpm !== (duty.drumSpeedRpm ?? speedRpm)) {
    throw new InvalidInput(
      'duty.speedRpm',
      'duty.speedRpm contradicts duty.drumSpeedRpm. Give only the speed of the drum.',
    );
  }
  return checkDuty(type, { ...others, drumSpeedRpm: speedRpm });
}
