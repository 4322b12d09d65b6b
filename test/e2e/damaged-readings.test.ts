import { addChecksums } from '@cw/store/readings/add-checksums';
import { deleteChunks } from '@cw/store/readings/chunks';
import { emptyJournal } from '@cw/store/readings/empty-journal';
import { mergeChunks } from '@cw/store/readings/merge-chunks';
import { Database } from '../../dist/libs/store/src/database/database';
import { freezeHistory, thinFrozenChunks } from '../../dist/libs/store/src/readings/retention';
import { findDamage } from '../../dist/libs/store/src/readings/verify';
import { eventually } from '../support/eventually';
import { DAY_MS, HOIST, MILL, T0 } from '../support/plant';
import { useProduct } from '../support/product';

const product = useProduct({}, { quiet: false });
const START = Math.floor(T0 / DAY_MS) * DAY_MS - 30 * DAY_MS;
const iso = (second) => new Date(START + second * 1000).toISOString();
const NOTHING_SKIPPED = { couplings: [], chunkIds: [] };
const KEY = '(SELECT key FROM couplings WHERE id = $1)';
const flipped = (place) => `set_byte(data, ${place}, get_byte(data, ${place}) # 4)`;

let database;
beforeAll(async () => (database = new Database(await product.databaseUrl(), () => {})));
afterAll(() => database.close());

const compact = () => emptyJournal(database, Date.now() * 1000, true);
const merge = (skipped = NOTHING_SKIPPED) => mergeChunks(database, (Date.now() + DAY_MS) * 1000, skipped);
const chunksOf = (id) => database.query(`SELECT * FROM chunks WHERE coupling = ${KEY} ORDER BY "from"`, [id]);
const keyOf = async (id) => (await database.query(`SELECT ${KEY}`, [id]))[0].key;
const readings = (id, query = '') => product.api.send('GET', `/v1/couplings/${id}/readings?${query}`);
const damageChunk = ({ id }, data = flipped('length(data) / 2')) =>
  database.query(`UPDATE chunks SET data = ${data} WHERE id = $1`, [id]);

/** Adds `count` readings, one a second, of which the 2000th is a trip. */
async function send(id, count, from = 0) {
  const torque = (second) =>
    second === 2000 ? 104_000 : second > 2000 && second < 2005 ? 0 : 50_000 + ((second * 7919) % 1000);
  if (from === 0) await product.api.put(`/v1/couplings/${id}`, MILL);
  const torqueNm = Array.from({ length: count }, (_, index) => torque(from + index));
  return product.api.post(`/v1/couplings/${id}/readings`, { ts: iso(from), periodMs: 1000, torqueNm });
}

afterEach(async () => {
  const { damage } = await findDamage(database);
  await deleteChunks(
    database,
    damage.flatMap(({ place }) => ('chunk' in place ? place.chunk : [])),
  );
});

it('answers nothing from a chunk with a flipped bit, names its stretch, and gives it up when told to', async () => {
  await send('flipped', 60_000);
  await compact();
  const chunks = await chunksOf('flipped');
  const [{ id: trip }] = await product.api.disengagements('flipped');
  const alerts = await product.api.alerts('flipped');
  const stretch = `from ${iso(0)} to ${iso(3999)}`;
  expect(await findDamage(database)).toEqual({ readings: 60_000, damage: [] });

  await damageChunk(chunks[0]);
  const mill = '/v1/couplings/flipped';
  const range = { from: iso(0), to: iso(60_000) };
  for (const answer of await Promise.all([
    readings('flipped'),
    readings('flipped', 'format=csv'),
    readings('flipped', 'points=1000'),
    product.api.send('GET', `/v1/disengagements/${trip}`),
    product.api.send('GET', `${mill}/load-spectrum?${new URLSearchParams(range)}`),
    product.api.send('POST', `${mill}/what-if`, { ...range, setpointNm: 90_000 }),
  ]))
    expect(answer).toMatchObject({ status: 500, body: { detail: expect.stringContaining(stretch) } });
  expect(await readings('flipped', `from=${iso(4000)}`)).toMatchObject({ status: 200 });

  // An export that meets the damage after it has begun is broken off.
  await damageChunk(chunks[12], 'substring(data FOR 100)');
  await expect(readings('flipped', `format=csv&from=${iso(4000)}`)).rejects.toThrow('terminated');

  const found = await product.command(['verify']);
  expect(found).toMatchObject({ code: 1, stderr: expect.stringContaining('--discard') });
  expect(found.stdout).toContain(`flipped: 4000 readings ${stretch} are damaged (the checksum does not match).\n`);
  expect(await product.command(['verify', '--discard'])).toMatchObject({ code: 0 });
  expect((await readings('flipped', 'format=csv')).body.trim().split('\n')).toHaveLength(1 + 52_000);
  // The trip lay in the first chunk. A replay no longer finds it, which disproves nothing.
  await product.api.put(mill, { ...MILL, name: 'Stand 1', effectiveAt: iso(-1) });
  expect(await product.api.disengagements('flipped')).toMatchObject([{ id: trip }]);
  expect(await product.api.alerts('flipped')).toEqual(alerts);
  const audited = (await product.api.list('/v1/audit')).filter(({ action }) => action === 'readings.discarded');
  expect(audited.map(({ details }) => details.stretch)).toEqual([`from ${iso(48_000)} to ${iso(51_999)}`, stretch]);
});

it('keeps a damaged part of the journal, compacts the rest, and takes the part in once it is mended', async () => {
  await send('sound', 10);
  await send('cut', 10);
  await compact();
  await send('cut', 10, 10);
  await send('sound', 10, 10);
  const flip = () => database.query(`UPDATE journal SET data = ${flipped(5)} WHERE ${KEY} = ANY (couplings)`, ['cut']);
  await flip();
  expect(await send('cut', 10, 20)).toMatchObject({ accepted: 10, warnings: [expect.stringContaining('damaged')] });

  expect((await compact()).failures).toMatchObject([{ coupling: await keyOf('cut') }]);
  expect(await compact()).toEqual({ worked: false, failures: [] });
  expect((await chunksOf('cut')).map(({ rows }) => rows)).toEqual([10, 10]);
  expect((await readings('sound')).body.items).toHaveLength(20);
  for (const query of ['', 'points=5'])
    expect(await readings('cut', query)).toMatchObject({
      status: 500,
      body: { detail: expect.stringMatching(/arrived at 20/) },
    });

  // The service tries again by itself, and says so once.
  const complaints = () =>
    product.errors().filter(({ msg }) => /empty-journal failed for the coupling cut\b/.test(msg));
  for (let attempt = 0; attempt < 2; attempt++) {
    await database.query('UPDATE journal SET "setAsideAt" = 0, at = at - 60e6');
    await eventually(async () =>
      expect(await database.query('SELECT FROM journal WHERE "setAsideAt" > 0')).toHaveLength(1),
    );
  }
  await eventually(() => expect(complaints()).toHaveLength(1));

  await flip();
  await database.query('UPDATE journal SET "setAsideAt" = 0');
  await compact();
  expect(await database.query('SELECT FROM journal')).toEqual([]);
  expect((await readings('cut')).body.items).toHaveLength(30);

  await send('cut', 10, 30);
  await flip();
  expect((await product.command(['verify', '--discard'])).stdout).toMatch(
    /^cut: the readings that arrived .* Discarded/,
  );
  expect((await readings('cut')).body.items).toHaveLength(30);
});

it('compacts and merges the others while the database refuses the chunks of one coupling', async () => {
  const ids = ['before', 'refused', 'after'];
  for (const id of ids) await send(id, 10);
  await compact();
  const coupling = await keyOf('refused');
  await database.query(`ALTER TABLE chunks ADD CONSTRAINT refuse CHECK (coupling <> ${coupling}) NOT VALID`);
  for (const id of ids) await send(id, 10, 10);
  expect((await compact()).failures).toMatchObject([{ coupling }]);
  expect((await merge()).failures).toMatchObject([{ coupling }]);
  expect(await merge({ couplings: [coupling], chunkIds: [] })).toEqual({ worked: false, failures: [] });
  await database.query('ALTER TABLE chunks DROP CONSTRAINT refuse');
  expect((await Promise.all(ids.map(chunksOf))).flat().map(({ rows }) => rows)).toEqual([20, 10, 20]);
  for (const id of ids) expect((await readings(id)).body.items).toHaveLength(20);
});

it('merges the sound chunks around a damaged one', async () => {
  for (const from of [0, 10, 20]) {
    await send('loose', 10, from);
    await compact();
  }
  const [, { id }] = await chunksOf('loose');
  await damageChunk({ id });
  expect((await merge()).failures).toMatchObject([{ chunkId: id }]);
  expect(await chunksOf('loose')).toMatchObject([{ rows: 20 }, { id }]);
  expect(await merge({ couplings: [], chunkIds: [id] })).toEqual({ worked: false, failures: [] });
});

it('gives a checksum to the chunks of format 1, but not to one that disagrees with its summary', async () => {
  await send('first', 12_000);
  await compact();
  const written = await chunksOf('first');
  for (const chunk of written)
    await damageChunk(chunk, `'\\x01'::bytea || substring(data FROM 2 FOR length(data) - 5)`);
  expect((await readings('first')).status).toBe(200);
  await damageChunk(written[1]);
  expect((await readings('first')).status).toBe(500);

  await database.query('INSERT INTO checksum_progress VALUES (0, 0, 0)');
  while ((await addChecksums(database)).worked);
  const now = await chunksOf('first');
  expect([now[0], now[2]]).toEqual([written[0], written[2]]);
  expect(now[1].data[0]).toBe(1);
  expect(await database.query('SELECT FROM checksum_progress')).toEqual([]);
});

it('plans the replacement of one hoist while the wear of another cannot be read', async () => {
  const wear = (days, from = 0) =>
    Array.from({ length: days }, (_, day) => ({ ts: iso((from + day) * 86_400), wearMm: 3 + (from + day) * 0.03 }));
  await product.api.put('/v1/couplings/blind', HOIST);
  await product.api.put('/v1/couplings/seen', HOIST);
  await product.api.post('/v1/couplings/blind/readings', wear(2));
  await compact();
  await damageChunk((await chunksOf('blind'))[0]);
  await database.query('DELETE FROM wear_watches WHERE "couplingId" = \'blind\'');
  await product.api.post('/v1/couplings/blind/readings', wear(1, 2));
  await database.query('DELETE FROM wear_watches WHERE "couplingId" = \'blind\'');
  const complaints = () =>
    product.errors().filter(({ msg }) => /wear-forecast failed for the coupling blind/.test(msg));
  await eventually(() => expect(complaints()).toHaveLength(1));

  await product.api.post('/v1/couplings/seen/readings', wear(29));
  await eventually(async () => expect(await product.api.jobs('seen', { kind: 'plan-replacement' })).toHaveLength(1));
  expect((await product.api.send('GET', '/v1/couplings/blind/wear-forecast')).status).toBe(500);
  expect(complaints()).toHaveLength(1);
});

it('thins the sound chunks around a damaged one', async () => {
  await send('old', 20_000);
  await compact();
  const [, , { id }] = await chunksOf('old');
  await damageChunk({ id });
  await eventually(async () => expect(await freezeHistory(database, T0 * 1000)).toBe(false));
  expect((await thinFrozenChunks(database, NOTHING_SKIPPED)).failures).toMatchObject([{ chunkId: id }]);
  expect((await chunksOf('old')).slice(0, 4).map(({ thinned }) => thinned)).toEqual([true, true, false, true]);
  expect(await thinFrozenChunks(database, { couplings: [], chunkIds: [id] })).toEqual({ worked: false, failures: [] });
});
