import { join } from 'node:path';
import { client } from '../support/client';
import { eventually } from '../support/eventually';
import { launch } from '../support/process';
import { barriers, DESKTOP, fill, follow, PHONE, press, TABLET, useChromium } from './chromium';

const open = useChromium();
const TOKEN = 'the-token-of-this-test';
let demo, link, url;
const api = client(() => url, TOKEN);

beforeAll(async () => {
  demo = launch(['demo'], { CW_HTTP_PORT: '0', CW_MQTT_PORT: '0', CW_ADMIN_TOKEN: TOKEN });
  [link, url] = await demo.printed(/(http\S+)\/#\/link\/\S+(?=\n)/);
  await demo.printed(/hoist-1 +replace/);
});
afterAll(() => demo?.stop());

async function visit(viewport?) {
  const page = await open(link, viewport);
  await page.locator('.tile').first().waitFor();
  return page;
}

/** Every page, with something that only shows once it has its data. */
async function pages() {
  const [job] = await api.jobs('hoist-2', { kind: 'wear-check' });
  const [done] = await api.jobs('conveyor-1', { state: 'done' });
  const trip = (await api.disengagements('mill-1')).at(-1);
  return {
    '': 'Roughing stand',
    alerts: 'Acknowledged by',
    'alerts/shelved': 'Nothing is shelved',
    'alerts/history': 'Cleared',
    jobs: 'Crane crew',
    'jobs/calendar': 'Overdue',
    'jobs/ahead': 'Maintenance stop',
    'jobs/shutdowns': 'Maintenance stop',
    'jobs/finished': /^Trip alert of \d{4}-\d\d-\d\d \d\d:\d\d: /,
    [`job/${job.id}`]: 'The limit is',
    [`job/${done.id}`]: 'No findings',
    disengagements: 'By month',
    [`disengagements/${trip.id}`]: 'Cold billet',
    'couplings/hoist-2': 'Reaches its limit',
    'couplings/conveyor-2': 'Misalignment budget',
    'couplings/mill-1/trends?period=All': 'Far outside this chart: nmax',
    'couplings/mill-1/load?days=all': 'Time at each level',
    'couplings/mill-1/history': 'Cobble',
    'couplings/mill-1/limits': 'The first configuration',
    'couplings/mill-1/readings': 'Nothing has been struck out',
    'couplings/mill-1/configure': 'Adjustable from',
    rules: 'Limits of no single rule',
    add: 'What it is',
    import: 'Import a fleet list',
    sensors: 'Releases',
    'sensors?machine=hoist&defect=wear&faults=spike': 'Real defects',
    sources: 'Conveyor1.Coupling.Axial',
    'unmapped-tags': 'Conveyor2.Coupling.Axial',
    'dead-letters': 'screen-1',
    people: 'Visitor (you)',
    tokens: 'For gateways',
    subscriptions: 'Who is told',
    audit: 'site.configured',
    account: 'Change your password',
  };
}

// With CW_TEST_SCREENSHOTS set to a folder, a picture of each page is saved there.
it.each([DESKTOP, TABLET, PHONE])(
  'shows every page whole and without barriers at a width of $width',
  async (viewport) => {
    const page = await visit(viewport);
    const faults = [];
    for (const [index, [address, text]] of Object.entries(await pages()).entries()) {
      await page.goto(`${url}/#/${address}`);
      await page.locator('main').getByText(text).filter({ visible: true }).first().waitFor();
      await page.waitForFunction(() => !document.querySelector('.loading'));
      const folder = process.env.CW_TEST_SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `${viewport.width}-${10 + index}.png`), fullPage: true });

      const found = [...(await page.locator('.problem').allInnerTexts()), ...(await barriers(page))];
      if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth)) found.push('scrolls sideways');
      faults.push(...found.map((fault) => `#/${address}: ${fault}`));
    }
    expect(faults).toEqual([]);
  },
  400_000,
);

it('answers what another setpoint would have done', async () => {
  const page = await visit();
  await page.goto(`${url}/#/couplings/mill-2/load?days=all`);
  await fill(page, { 'Setpoint (Nm)': '120000' });
  await press(page, 'Count');
  await page.getByText('Trips at').waitFor();

  expect(await page.getByRole('status').innerText()).toMatch(/Trips at 120.000.Nm\s+2\s/);
});

it('shows what another set of sensors would have told of the same releases', async () => {
  const page = await visit();
  const releases = page.getByRole('region', { name: 'Releases' });
  await follow(page, 'Sensors');
  await releases.getByText('The two speeds').first().waitFor();
  const times = await releases.getByRole('button').allInnerTexts();

  await fill(page, { Torque: 'none', Speeds: 'none' });
  await page.getByText('Choose at least one sensor').waitFor();
  await fill(page, { 'Limit switch': 'latched-switch' });
  await page.getByLabel('A dead switch').check();
  await releases.getByText('Cannot be told').first().waitFor();

  expect(await releases.getByRole('button').allInnerTexts()).toEqual(times);
  await releases.getByRole('button').first().click();
  await press(page, 'Show the whole run');
});

it('maps a tag that has been seen, and keeps the other mappings', async () => {
  const page = await visit();
  await follow(page, 'Gateways');
  await follow(page, 'Unmapped tags');
  await press(page, 'Map');
  await fill(page.getByRole('dialog'), { Coupling: 'conveyor-2', Signal: 'axialMm', Scale: '0,001' });
  expect(await barriers(page)).toEqual([]);
  await press(page, 'Save');
  await page.getByRole('dialog').waitFor({ state: 'detached' });

  expect((await api.get('/v1/sources/harbour-plc')).tags).toEqual({
    'Conveyor1.Coupling.Axial': { coupling: 'conveyor-1', signal: 'axialMm', unit: 'µm' },
    'Conveyor2.Coupling.Axial': { coupling: 'conveyor-2', signal: 'axialMm', scale: 0.001 },
  });
});

it('checks a fleet list, imports it, and then uses the dead letter that waited for it', async () => {
  const page = await visit();
  await follow(page, 'Import or export');
  async function check(size) {
    const buffer = Buffer.from(`id;site;type;size\nscreen-1;quarry;LX;${size}\n`);
    await page
      .getByLabel('Fleet list', { exact: true })
      .setInputFiles({ name: 'fleet.csv', mimeType: 'text/csv', buffer });
    await press(page, 'Check the list');
  }
  await check('1,45');
  await page.getByRole('row', { name: /^2 size/ }).waitFor();
  await check('1,4');
  await page.getByText('Nothing has changed yet').waitFor();
  expect((await api.send('GET', '/v1/couplings/screen-1')).status).toBe(404);
  await press(page, 'Import');
  await page.getByRole('heading', { name: 'Imported' }).waitFor();

  await page.goto(`${url}/#/dead-letters`);
  await press(page, 'Try again');
  await page.getByText('1 message used').waitFor();
  await eventually(async () => expect((await api.coupling('screen-1')).counters.readings).toBe(1));
});
