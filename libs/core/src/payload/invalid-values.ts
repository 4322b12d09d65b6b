/** Beyond any plant's figures. Controllers write the largest float for "invalid". */
export const MAX_MAGNITUDE = 1e15;

/** As C, Python, JavaScript, older Windows programs and Arduino print them. */
const NOT_FINITE = /^[+-]?([qs]?nan(\(\w*\))?|inf(inity)?|ovf|1\.#(inf|ind|[qs]nan)0*)$/i;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** The largest double, written out. */
const MAX_LENGTH = 340;

/** Whether this is a controller's way to say that a sensor has no valid value: not a number, infinite, or extreme. */
export function meansInvalid(value: unknown): boolean {
  if (typeof value === 'number') return !(Math.abs(value) <= MAX_MAGNITUDE);
  if (typeof value !== 'string' || value.length > MAX_LENGTH) return false;
  const text = value.trim();
  return NOT_FINITE.test(text) || (DECIMAL.test(text) && meansInvalid(Number(text)));
}
