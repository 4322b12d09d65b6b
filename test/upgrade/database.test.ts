import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { useReceiver } from '../e2e/operator/receivers';
import { BIN, runToEnd, tempFolder } from '../support/process';
import { startProduct, type Product } from '../support/product';
import { changesOnlyWhatIsAffected } from './after-the-upgrade';
import { answersOf, differences, eventsSince, pastOf } from './past';
import { liveThePast, RELEASED, settle, withChangedRules } from './released-plant';

const SETTINGS = { CW_WEBHOOK_ALLOW: '127.0.0.1' };
const receiver = useReceiver();
const folder = tempFolder();
const backup = join(folder, 'released.backup');
let released: Product, past, answers;

beforeAll(async () => {
  released = await startProduct(SETTINGS, { bin: RELEASED });
  await liveThePast(released, receiver.url('/pager'));
  [past, answers] = [await pastOf(released), await answersOf(released)];
  expect(await released.command(['backup', backup])).toMatchObject({ code: 0 });
});
afterAll(async () => {
  await released?.remove();
  rmSync(folder, { recursive: true, force: true });
});

async function openDatabase() {
  await released.stop();
  released.bin = BIN;
  Object.assign(released.env, withChangedRules('failed-to-release'));
  await released.start();
  return released;
}

async function restoreBackup() {
  const settings = { ...SETTINGS, CW_DATA_DIR: join(folder, 'restored'), CW_RETENTION_DAYS: '365' };
  expect(await runToEnd(['restore', backup], settings)).toMatchObject({ code: 0, stderr: '' });
  return startProduct({
    ...settings,
    ...withChangedRules('failed-to-release', 'overload', 'trip', 'wear', 'sustained-overload', 'gap-growth'),
  });
}

it('starts from a plant with open alerts, finished work and pages', () => {
  const active = answers[0]
    .filter(({ state }) => state === 'active')
    .map(({ coupling, kind }) => `${coupling} ${kind}`);
  expect(active).toEqual(
    expect.arrayContaining([
      'switched trip',
      'tripped trip',
      'strained sustained-overload',
      'worn wear',
      'silent silent',
    ]),
  );
  expect(answers[2].map(({ state }) => state)).toEqual(
    expect.arrayContaining(['open', 'scheduled', 'in-progress', 'done']),
  );
  expect(receiver.got('/pager').length).toBeGreaterThan(0);
});

describe.each([
  ['the database of the released commit, with one rule changed', openDatabase],
  ['its backup, with the rules that remember changed too', restoreBackup],
])('%s', (_, open) => {
  let product: Product, pages;
  beforeAll(async () => {
    pages = receiver.tried('/pager').length;
    product = await open();
  });
  afterAll(() => product?.remove());

  it('opens with everything as it was, and pages nobody', async () => {
    await settle(product);
    expect(differences(past, await pastOf(product))).toEqual([]);
    expect(await answersOf(product)).toMatchObject(answers);
    expect(await eventsSince(product, past)).toEqual([]);
    expect(receiver.tried('/pager')).toHaveLength(pages);
  });

  changesOnlyWhatIsAffected(() => product);
});
