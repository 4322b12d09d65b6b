import { tidy } from '../compare';
import { InvalidInput } from '../invalid-input';
import type { Signal } from './signals';

export type Quantity = 'torque' | 'speed' | 'power' | 'force' | 'length' | 'angle' | 'temperature';
export type Convert = (value: number) => number;

interface Unit {
  name: string;
  convert: Convert;
  /** Other ways to write it, in the form that `spelling` leaves. */
  spellings: string[];
}

const STANDARD_GRAVITY = 9.80665;
const POUND_FOOT_NM = 0.45359237 * STANDARD_GRAVITY * 0.3048;

const same: Convert = (value) => value;

function times(factor: number): Convert {
  return (value) => tidy(value * factor);
}

/** A subtraction leaves noise as large as its operands' last digit, so the result is rounded to fixed places. */
function shifted(zero: number, perDegree: number): Convert {
  return (value) => Number(((value - zero) / perDegree).toFixed(9)) + 0;
}

function unit(name: string, convert: Convert, spellings = ''): Unit {
  return { name, convert, spellings: [spelling(name), ...spellings.split(' ').filter(Boolean)] };
}

/** The first unit of each quantity is the one that readings are kept in. */
const UNITS: Record<Quantity, Unit[]> = {
  torque: [
    unit('Nm', same, 'newtonmetre newtonmetres newtonmeter newtonmeters'),
    unit('kNm', times(1000)),
    unit('daNm', times(10)),
    unit('lbf·ft', times(POUND_FOOT_NM), 'lbft ftlbf ftlb ftlbs lbsft'),
    unit('klbf·ft', times(1000 * POUND_FOOT_NM), 'klbft kftlbf kftlb kftlbs ftklbf kipft ftkip ftkips'),
  ],
  speed: [
    unit('rpm', same, '1/min /min min1 r/min rev/min u/min upm tr/min c/min'),
    unit('1/s', times(60), '/s s1 1/sec rps r/s rev/s rev/sec u/s c/s'),
    unit('rad/s', times(30 / Math.PI), 'rad/sec rads1'),
  ],
  power: [
    unit('kW', same, 'kilowatt kilowatts'),
    unit('W', times(0.001), 'watt watts'),
    unit('MW', times(1000), 'megawatt megawatts'),
    unit('hp', times(0.55 * POUND_FOOT_NM), 'bhp'),
  ],
  force: [
    unit('N', same, 'newton newtons'),
    unit('kN', times(1000)),
    unit('t', times(1000 * STANDARD_GRAVITY), 'tf tonne tonnes'),
  ],
  length: [
    unit('mm', same, 'millimetre millimetres millimeter millimeters'),
    unit('µm', times(0.001), 'um micron microns micrometre micrometres micrometer micrometers'),
    unit('in', times(25.4), 'inch inches "'),
  ],
  angle: [unit('degrees', same, '° deg degree dega'), unit('mrad', times(0.18 / Math.PI))],
  temperature: [
    unit('°C', same, 'c degc degreec degreesc gradc cel celsius'),
    unit('°F', shifted(32, 1.8), 'f degf degreef degreesf fahrenheit'),
    unit('K', shifted(273.15, 1), '°k degk kelvin'),
  ],
};

/** What each signal measures. The switch has no unit. */
export const QUANTITY: Record<Signal, Quantity | undefined> = {
  torqueNm: 'torque',
  forceN: 'force',
  powerKw: 'power',
  speedRpm: 'speed',
  outputSpeedRpm: 'speed',
  disengaged: undefined,
  wearMm: 'length',
  radialLoadN: 'force',
  axialMm: 'length',
  radialMm: 'length',
  angularDeg: 'angle',
  gapMm: 'length',
  temperatureC: 'temperature',
};

/** Drops what varies between writers: letter case, spaces, and the dot or dash between factors. */
function spelling(text: string): string {
  return text
    .replace(/[º˚]/g, '°')
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s.·⋅•∙*×_^\-−–]/g, '');
}

/** Converts from `unitText` to the unit that `quantity` is kept in. Undefined if it is no unit of that quantity. */
export function conversion(quantity: Quantity, unitText: string): Convert | undefined {
  // Letter case is forgiven, except where it plainly means milli and not mega.
  if (unitText.trim() === 'mW') return undefined;
  const wanted = spelling(unitText);
  return UNITS[quantity].find(({ spellings }) => spellings.includes(wanted))?.convert;
}

export function unitNames(quantity: Quantity): string[] {
  return UNITS[quantity].map(({ name }) => name);
}

/** Whether this is a unit of any quantity. */
export function isUnit(unitText: string): boolean {
  return (Object.keys(UNITS) as Quantity[]).some((quantity) => conversion(quantity, unitText) !== undefined);
}

/** Converts values in `unitText` to the unit in the signal's name. Refuses a unit that does not fit the signal. */
export function converter(signal: Signal, unitText: string): Convert {
  const quantity = QUANTITY[signal];
  if (!quantity) throw new InvalidInput('unit', `${signal} is true or false and has no unit. Leave the unit out.`);
  const convert = conversion(quantity, unitText);
  if (convert) return convert;
  const allowed = unitNames(quantity).join(', ');
  throw new InvalidInput('unit', `"${unitText.slice(0, 40)}" is not a unit of ${signal}. Use one of: ${allowed}.`);
}
