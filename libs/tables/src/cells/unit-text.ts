import { isUnit } from '@cw/core/readings/units';

/** Common in plants, and not to be turned into a signal's unit by any factor that the file gives. */
const FOREIGN_UNIT =
  /^(%|pct|percent|m?a|[mk]?v|m?volts?|mv\/v|m|cm|m\/s|m\/min|hz|bar|[km]?pa|psi|kg|lbf?|kwh|mnm|ncm|nmm|rad|k[gp]f?[ .·]?m|mils?|lbf?[ .·-]?in|in[ .·-]?lbf?s?)$/i;

/** Whether text is a unit, be it one that converts or not. */
export function isRealUnit(text: string): boolean {
  return isUnit(text) || FOREIGN_UNIT.test(text);
}

/** Whether a unit could as well be a word or an initial. */
export function isDoubtfulUnit(text: string): boolean {
  return /^([a-z]|in|um|hp|tf|s1|min1)$/i.test(text);
}

/** Takes `3,5mm` and `110 kNm` apart. Undefined unless the text is a figure and a unit. */
export function splitUnit(text: string): { figure: string; unit: string } | undefined {
  if (text.length > 64) return undefined;
  const match =
    /^(.*\d)\s+(1\/\w+)$/.exec(text) ?? /^(.*\d(?:[.,][-–]+)?)\s*(\D+)$/.exec(text.replace(/min-1$/, 'min⁻¹'));
  return match && isRealUnit(match[2].trim()) ? { figure: match[1], unit: match[2].trim() } : undefined;
}
