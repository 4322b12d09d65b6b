import { text } from '@cw/core/input/fields';
import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { Problem } from '../http/problems';

/** 32 MiB a hash. Each hash states its own cost, so that this can rise later. */
const COST = { N: 2 ** 15, r: 8, p: 3 };
const KEY_BYTES = 32;
const MAX_WAITING = 32;

export const passwordSchema = text(200).refine(
  (password) => [...password].length >= 12,
  'must have 12 characters or more. A few unrelated words make a good one',
);

let waiting = 0;
let turn: Promise<unknown> = Promise.resolve();

/** One at a time, so that a flood of sign-ins cannot take the threads and cores that readings need. */
async function derive(password: string, salt: Buffer, cost: typeof COST): Promise<Buffer> {
  if (waiting >= MAX_WAITING) throw new Problem(429, 'Too many people are signing in at once. Try again shortly.');
  waiting++;
  const key = turn.then(
    () =>
      new Promise<Buffer>((resolve, reject) =>
        scrypt(password.normalize('NFKC'), salt, KEY_BYTES, { ...cost, maxmem: 256 * cost.N * cost.r }, (error, key) =>
          error ? reject(error) : resolve(key),
        ),
      ),
  );
  turn = key.catch(() => {}).finally(() => waiting--);
  return key;
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const key = await derive(password, salt, COST);
  return ['scrypt', COST.N, COST.r, COST.p, salt.toString('base64url'), key.toString('base64url')].join('$');
}

/** Takes as long without a hash, so that the time does not tell which names exist. */
export async function isPassword(password: string, hash: string | undefined): Promise<boolean> {
  if (hash === undefined) return hashPassword(password).then(() => false);
  const [, N, r, p, salt, key] = hash.split('$');
  const derived = await derive(password, Buffer.from(salt, 'base64url'), { N: +N, r: +r, p: +p });
  return timingSafeEqual(derived, Buffer.from(key, 'base64url'));
}
