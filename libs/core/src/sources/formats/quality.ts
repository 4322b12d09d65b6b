import { isRecord, toNumber } from '../../payload/decoded';

const QUALITY_FIELD = /^(?:(.+?)[_. ]?)??(quality|status(?:[_ ]?code)?)$/i;
/** OPC UA's names, such as BadNoCommunication and Uncertain_LastUsableValue, and the plain words. */
const BAD_NAME = /^(Status)?(Bad|Uncertain)[A-Z]/;
const BAD_WORD = /^(bad|uncertain|stale|invalid)($|[^a-z])/i;
/** Telegraf ends its text with the code, as in "… StatusBadNoCommunication (0x80310000)". */
const HEX_CODE = /\(0x([\da-f]{1,8})\)$/i;
const MAX_TEXT_LENGTH = 1000;

/** The top two bits of an OPC UA status code are its severity. Uncertain counts as bad. */
export function isBadCode(code: number): boolean {
  return code >>> 30 !== 0;
}

/**
 * For formats that have no quality of their own: which of an object's fields the others mark as bad. `quality`, `q`,
 * `status` or `statusCode` speaks for all of them, and `torque_quality` or `torqueStatus` for `torque`.
 */
export function markedBad(fields: [string, unknown][]): (name: string) => boolean {
  const marks = new Set<string>();
  const names = new Set<string>();
  for (const [name, value] of fields) {
    if (typeof value === 'number' && Math.abs(value) < 2 ** 30) continue;
    const match = name.length > MAX_TEXT_LENGTH ? null : QUALITY_FIELD.exec(name === 'q' ? 'quality' : name);
    if (!match || !saysBad(value, match[2].toLowerCase())) continue;
    marks.add(name);
    names.add(match[1] ?? '');
  }
  return (name) => !marks.has(name) && (names.has('') || names.has(name));
}

/**
 * Small numbers say nothing, since 0 is bad in OPC DA and good in OPC UA. Nor does a `status` that is a number or false,
 * which may be a drive's status word or a switch.
 */
function saysBad(mark: unknown, field: string): boolean {
  if (isRecord(mark))
    return [mark.Code, mark.Symbol, mark.value, mark.name].some((part) => !isRecord(part) && saysBad(part, 'code'));
  if (field === 'quality' && (mark === false || mark === 'false')) return true;
  if (typeof mark === 'string' && mark.length <= MAX_TEXT_LENGTH) {
    const text = mark.trim();
    const hex = HEX_CODE.exec(text);
    if (hex) return isBadCode(parseInt(hex[1], 16));
    if (BAD_NAME.test(text) || BAD_WORD.test(text)) return true;
  }
  const code = toNumber(mark);
  return field !== 'status' && Math.abs(code) >= 2 ** 30 && code >= -(2 ** 31) && code < 2 ** 32;
}
