/** Far above the error of floating-point arithmetic, far below the resolution of any sensor. */
const TOLERANCE = 1e-12;

/** Strictly above: a value on its limit is not, also where arithmetic left it a last digit off. */
export function above(value: number, limit: number): boolean {
  return value > limit + Math.abs(limit) * TOLERANCE;
}

export function below(value: number, limit: number): boolean {
  return value < limit - Math.abs(limit) * TOLERANCE;
}

export function atLeast(value: number, limit: number): boolean {
  return value >= limit - Math.abs(limit) * TOLERANCE;
}

export function atMost(value: number, limit: number): boolean {
  return value <= limit + Math.abs(limit) * TOLERANCE;
}

/** Drops the noise that arithmetic leaves in the last digits, as in 0.1 + 0.2. */
export function tidy(value: number): number {
  return Number(value.toPrecision(12));
}

/** A number as messages show it. */
export function figure(value: number): string {
  return String(Number(value.toPrecision(7)));
}
