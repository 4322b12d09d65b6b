import type { z } from 'zod';
import { fields, lengthMm, positive } from '../input/fields';
import { InvalidInput } from '../invalid-input';
import { Worksheet, type Step } from './worksheet';

/** DIN 6885-1 as MALMEDIE prints it, in mm. As in the standard, a row is for bores over its first figure, up to its second. */
// prettier-ignore
const KEYS = [
  // over  to  width  height  t1    t2   depth tolerance
  [  38,   44,   12,    8,    5,    3.3,  0.2],
  [  44,   50,   14,    9,    5.5,  3.8,  0.2],
  [  50,   58,   16,   10,    6,    4.3,  0.2],
  [  58,   65,   18,   11,    7,    4.4,  0.2],
  [  65,   75,   20,   12,    7.5,  4.9,  0.2],
  [  75,   85,   22,   14,    9,    5.4,  0.2],
  [  85,   95,   25,   14,    9,    5.4,  0.2],
  [  95,  110,   28,   16,   10,    6.4,  0.2],
  [ 110,  130,   32,   18,   11,    7.4,  0.2],
  [ 130,  150,   36,   20,   12,    8.4,  0.3],
  [ 150,  170,   40,   22,   13,    9.4,  0.3],
  [ 170,  200,   45,   25,   15,   10.4,  0.3],
  [ 200,  230,   50,   28,   17,   11.4,  0.3],
  [ 230,  260,   56,   32,   20,   12.4,  0.3],
  [ 260,  290,   63,   32,   20,   12.4,  0.3],
  [ 290,  330,   70,   36,   22,   14.4,  0.3],
  [ 330,  380,   80,   40,   25,   15.4,  0.3],
  [ 380,  440,   90,   45,   28,   17.4,  0.3],
  [ 440,  500,  100,   50,   31,   19.5,  0.3],
];

export const hubSizingSchema = fields({
  boreMm: lengthMm,
  oversizeUm: positive(1e4).nullish().describe('For a shrink fit: the largest oversize of the shaft, in µm.'),
});
export type HubSizingRequest = z.infer<typeof hubSizingSchema>;

export interface Key {
  widthMm: number;
  heightMm: number;
  /** t1 and t2; each may be deeper by the tolerance. */
  shaftDepthMm: number;
  hubDepthMm: number;
  depthToleranceMm: number;
}

export interface HubSizing {
  /** Null for a bore outside the table. */
  key: Key | null;
  shrinkFitTemperatureC?: number;
  steps: Step[];
  notes: string[];
}

function keyFor(sheet: Worksheet, boreMm: number): Key | null {
  const row = KEYS.find(([over, to]) => boreMm > over && boreMm <= to);
  if (!row) return null;
  const [over, to, widthMm, heightMm, shaftDepthMm, hubDepthMm, depthToleranceMm] = row;
  sheet.step('key width', `DIN 6885-1, bores over ${over} up to ${to} mm`, { boreMm }, widthMm, 'mm');
  sheet.notes.push('The surface pressure on the key is not checked.');
  return { widthMm, heightMm, shaftDepthMm, hubDepthMm, depthToleranceMm };
}

/** The key for a bore and, given the oversize, the temperature to which a hub is heated for a shrink fit. */
export function sizeHub({ boreMm, oversizeUm }: HubSizingRequest): HubSizing {
  const sheet = new Worksheet();
  const key = keyFor(sheet, boreMm);
  if (!key) {
    const outside = `boreMm ${boreMm} is outside the table of keys (over 38 up to 500 mm).`;
    if (!oversizeUm) throw new InvalidInput('boreMm', `${outside} For a shrink fit, give oversizeUm.`);
    sheet.notes.push(outside);
  }
  const shrinkFitTemperatureC = oversizeUm
    ? sheet.step(
        'T',
        '100 × oversizeUm / (1.2 × boreMm) + 120',
        { oversizeUm, boreMm },
        (100 * oversizeUm) / (1.2 * boreMm) + 120,
        '°C',
      )
    : undefined;
  return { key, shrinkFitTemperatureC, steps: sheet.steps, notes: sheet.notes };
}
