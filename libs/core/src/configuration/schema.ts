import type { SignalRanges } from '../equipment/equipment';
import { SIGNALS } from '../readings/signals';
import { DRUM_DUTY, DUTY, type Duty } from '../sizing/duty';
import { parseIso, type Micros } from '../time';
import { between, fields, forceN, lengthMm, nullish, oneOf, sizeText, text, torqueNm, whole } from '../input/fields';
import { DEFAULT_BOUNDS, RATING_BOUNDS, type Overrides } from './overrides';

const NOT_IN_TOPIC_OR_URL = /[/+#\p{Cc}\p{Zl}\p{Zp}\p{Noncharacter_Code_Point}]|^[$\s]|\s$|^\.{0,2}$/u;

export const identifierSchema = text(100)
  .refine(
    (value) => !NOT_IN_TOPIC_OR_URL.test(value),
    'must be usable in an MQTT topic and a URL: 1 to 100 characters, with no /, +, # or control character, ' +
      'no $ at the start, no space at either end, and not "." or ".."',
  )
  .meta({
    minLength: 1,
    description: 'One MQTT topic level: no /, +, #, control character, leading $ or outer space.',
  });

/** ISO 8601 with an offset, or a plain date, which means midnight UTC. Otherwise NaN. */
export function parseMoment(value: string): Micros {
  const moment = value.trim();
  if (!/^(19|20|21)/.test(moment)) return NaN;
  return parseIso(/^\d{4}-\d\d-\d\d$/.test(moment) ? `${moment}T00:00Z` : moment);
}

const moment = text(60)
  .refine(
    (value) => !Number.isNaN(parseMoment(value)),
    'must be a date (2026-03-02) or an ISO 8601 time with an offset (2026-03-02T10:15:00+01:00), from 1900 to 2199',
  )
  .describe('ISO 8601 with an offset, or a date (midnight UTC).');

/** Overrides that may also stand outside `limits`. */
const TOP_LEVEL_LIMITS = {
  inspectionDays: RATING_BOUNDS.inspectionDays,
  inspectionDisengagements: RATING_BOUNDS.inspectionDisengagements,
  wearCheckDays: RATING_BOUNDS.wearCheckDays,
  silentAfterS: DEFAULT_BOUNDS.silentAfterS,
};

/** The part of a drum coupling's duty that may also stand outside `duty`. */
const TOP_LEVEL_DUTY = {
  powerKw: DRUM_DUTY.powerKw,
  drumSpeedRpm: DRUM_DUTY.drumSpeedRpm,
  speedRpm: DUTY.speedRpm,
  driveGroup: DRUM_DUTY.driveGroup,
};

const end = between(-1e12, 1e12);
const SIGNAL_RANGES = Object.fromEntries(
  SIGNALS.filter((signal) => signal !== 'disengaged').map((signal) => [
    signal,
    fields(nullish({ min: end, max: end })),
  ]),
);

/** The body of PUT /v1/couplings/{id}. What depends on the type is checked by `parseConfiguration`. */
export const configurationSchema = fields({
  site: identifierSchema,
  ...nullish({
    type: text(100).describe(
      'A type of the catalogue, `custom`, or a mayr order number. Needed unless an order number is given.',
    ),
    size: sizeText.describe('A size of the type, a drum coupling’s SEB name, or free text for `custom`.'),
    orderNumber: text(100).describe('A mayr order number in place of type and size: `9 / 435.504.5 / 110 / 130 / 45`.'),
    name: text(200),
    serialNumber: text(100),
    installedAt: moment,
    effectiveAt: moment,
    lastInspectionAt: moment,
    lastWearCheckAt: moment,
    priorDisengagements: whole(0, 1e9),
    environment: oneOf(['normal', 'harsh']).describe('`harsh` shortens every maintenance interval.'),
    setpointNm: torqueNm.describe('The torque at which the coupling is set to disengage.'),
    setpointN: forceN.describe('The force at which elements in linear use are set to disengage, all together.'),
    elements: whole(1, 1000),
    pitchDiameterMm: lengthMm.describe('The circle on which the elements sit.'),
    brakeDiscMm: lengthMm,
    performanceLevel: whole(1, 3),
    loadDirections: whole(1, 2).describe('Two directions halve a drum coupling’s wear limit.'),
    gapBaselineMm: between(0, 1000).describe('The distance a1 as set. Without it, the first reading is the baseline.'),
    torqueSensor: oneOf(['shaft', 'motor']).describe(
      'Where torque is measured: on the `shaft` (the default), or by the drive of the `motor`.',
    ),
    signalRanges: fields(nullish(SIGNAL_RANGES)).describe(
      'What each sensor can measure. A value outside is a sensor fault.',
    ),
    duty: fields(nullish(DUTY)).describe('The load, in the fields of the family’s sizing request.'),
    limits: fields(nullish({ ...RATING_BOUNDS, ...DEFAULT_BOUNDS })).describe(
      'Overrides. Null switches a rating’s check off.',
    ),
    ...TOP_LEVEL_LIMITS,
    ...TOP_LEVEL_DUTY,
  }),
});

/** A checked configuration as it is stored: plain JSON, the catalogue's spelling of type and size, times in UTC. */
export interface Configuration {
  site: string;
  type: string;
  /** Empty on a custom coupling that was given none. */
  size: string;
  orderNumber?: string;
  name?: string;
  serialNumber?: string;
  installedAt?: string;
  lastInspectionAt?: string;
  lastWearCheckAt?: string;
  priorDisengagements?: number;
  environment?: 'normal' | 'harsh';
  setpointNm?: number;
  setpointN?: number;
  elements?: number;
  pitchDiameterMm?: number;
  brakeDiscMm?: number;
  performanceLevel?: number;
  loadDirections?: number;
  gapBaselineMm?: number;
  torqueSensor?: 'shaft' | 'motor';
  signalRanges?: SignalRanges;
  duty?: Duty;
  limits?: Overrides;
}
