import { DateTime } from 'luxon';
import { join } from 'node:path';
import { each, MILL, T0 } from '../support/plant';
import { query, useProduct } from '../support/product';
import { barriers, fill, follow, PHONE, press, useChromium } from './chromium';
import { signingIn } from './sign-in';

const product = useProduct();
const signIn = signingIn(product, useChromium());

it('offers every kind of alert and every limit that the rules declare', async () => {
  await product.api.put('/v1/couplings/mill-1', { ...MILL, limits: { maxSpeedRpm: null } });
  const { items, commonLimits } = await product.api.get('/v1/rules');
  const labels = [...new Set(items.flatMap(({ alerts }) => alerts.map(({ label }) => label)))];
  const { page, menu, dialog } = await signIn('admin');

  await follow(menu, 'Rules');
  await page.getByRole('region', { name: 'Overload', exact: true }).getByText('comes close to the setpoint').waitFor();
  expect(await page.getByRole('region').count()).toBe(items.length + 1);
  await follow(menu, 'Alerts');
  await page.getByRole('heading', { name: 'Alerts' }).waitFor();
  expect(await page.getByLabel('Kind').locator('option').allTextContents()).toEqual(['All kinds', ...labels]);
  await page.goto(`${product.url()}/#/subscriptions`);
  await press(page, 'Add a subscription');
  await dialog.waitFor();
  expect(await dialog.locator('details .tick').allTextContents()).toEqual(expect.arrayContaining(labels));

  await page.goto(`${product.url()}/#/couplings/mill-1/configure`);
  await page.getByText('Settings of the rules').click();
  for (const { label, unit } of [...items.flatMap(({ limits }) => limits), ...commonLimits])
    expect([label, await page.getByLabel(unit ? `${label} (${unit})` : label, { exact: true }).count()]).toEqual([
      label,
      1,
    ]);
  await fill(page, { 'Overload warning, of the setpoint (%)': '70' });
  await press(page, 'Save as a new version');
  await follow(page, 'Limits');
  await page.getByRole('row', { name: /^Overload warning.* 70.% Override/ }).waitFor();
  expect((await product.api.coupling('mill-1')).overrides).toEqual({ maxSpeedRpm: null, overloadWarningPercent: 70 });
});

const picture = (page, name) =>
  process.env.CW_TEST_SCREENSHOTS &&
  page.screenshot({ path: join(process.env.CW_TEST_SCREENSHOTS, `${name}.png`), fullPage: true });

it('lets an engineer count what judging again would change, and then confirm it', async () => {
  await product.api.put('/v1/couplings/mill-2', MILL);
  await product.api.post('/v1/couplings/mill-2/readings', [
    ...each('torqueNm', [50_000, 92_000, 95_000, 92_000, ...Array(20).fill(50_000)]),
    ...each('torqueNm', [50_000], 600),
  ]);
  const local = (minutes) =>
    DateTime.fromMillis(T0 + minutes * 60_000, { zone: 'Europe/Berlin' }).toFormat("yyyy-MM-dd'T'HH:mm");

  const planner = await signIn('planner');
  await planner.page.goto(`${product.url()}/#/couplings/mill-2/history`);
  await planner.page.getByRole('region', { name: 'Jobs' }).waitFor();
  expect(await planner.page.getByText('Judge the past again').count()).toBe(0);

  const { page } = await signIn('engineer', PHONE);
  await page.goto(`${product.url()}/#/couplings/mill-2/history`);
  await fill(page, { From: local(8), To: local(5) });
  await press(page, 'Count the changes');
  await page.getByText('to is before from').waitFor();
  await fill(page, { From: local(5), To: local(8) });
  await press(page, 'Count the changes');
  await page.getByText("Today's rules find the same").waitFor();

  // As if the rules of that time had not found the overload.
  await query(await product.databaseUrl(), `DELETE FROM alerts WHERE "couplingId" = 'mill-2'`);
  await fill(page, { From: local(-5) });
  await page.getByText("Today's rules find the same").waitFor({ state: 'detached' });
  await press(page, 'Count the changes');
  await page.getByText('Nothing has changed yet').waitFor();
  expect(await page.getByRole('status').innerText()).toMatch(/Alerts raised\s+1\s+Withdrawn\s+0\s+Changed\s+0/);
  expect(await product.api.alerts('mill-2')).toEqual([]);
  expect(await barriers(page)).toEqual([]);
  await picture(page, 'rejudge');

  await press(page, 'Judge again');
  await page.getByRole('heading', { name: 'Judged again' }).waitFor();
  expect(await product.api.alerts('mill-2')).toMatchObject([{ kind: 'overload' }]);
  expect(await product.api.list('/v1/audit', { action: 'coupling.rejudged' })).toHaveLength(1);
});

it('calls only a coupling that is heard live normal', async () => {
  const ids = ['heard', 'by-hand', 'new', 'misdated', 'broken'];
  for (const id of ids) await product.api.put(`/v1/couplings/${id}`, { ...MILL, site: 'south' });
  await product.publish('south/heard', { torqueNm: 50_000 });
  await product.api.post('/v1/couplings/by-hand/readings', { torqueNm: 50_000 });
  await product.publish('south/misdated', { ts: '1970-01-01T00:02:00Z', disengaged: true });
  for (const torqueNm of [50_000, 'NaN']) await product.publish('south/broken', { torqueNm, temperatureC: 40 });

  const { page } = await signIn('viewer');
  await page.goto(`${product.url()}/#/?site=south`);
  const texts = ['Normal', 'By hand only', 'No readings', 'Not fully heard', 'Not fully heard'];
  for (const [index, id] of ids.entries())
    await page
      .locator('.tile', { has: page.getByRole('link', { name: id }) })
      .getByText(texts[index])
      .waitFor();
  await page.getByRole('link', { name: 'mill-1' }).waitFor({ state: 'detached' });
  expect(await page.getByText('Normal', { exact: true }).count()).toBe(1);
  expect(await barriers(page)).toEqual([]);
  await picture(page, 'unheard');
  await fill(page, { Show: 'unheard' });
  await page.getByRole('link', { name: 'heard', exact: true }).waitFor({ state: 'detached' });

  await follow(page, 'broken');
  await page.getByText('A trip or an overload may go unseen').waitFor();
  await page.getByText('Sensor fault: Torque. The gateway marks torque as bad').waitFor();
  await picture(page, 'impaired');
});

it("takes a coupling's sensors in the form, and shows what they could and could not tell", async () => {
  await product.api.put('/v1/couplings/mill-3', MILL);
  const { page } = await signIn('engineer', PHONE);
  const configure = async () => {
    await page.goto(`${product.url()}/#/couplings/mill-3/configure`);
    await page.getByLabel('Torque is measured').waitFor();
  };
  const save = async () => {
    await press(page, 'Save as a new version');
    await page.getByRole('region', { name: 'This unit' }).waitFor();
  };
  await configure();
  await save();
  expect((await product.api.coupling('mill-3')).version).toBe(1);

  await product.api.post('/v1/couplings/mill-3/readings', each('torqueNm', [50_000, 104_000, 0, 0, 0, 0, 0, 0]));
  await configure();
  await page.getByText('Measuring ranges').click();
  await fill(page, { 'Torque is measured': 'motor', 'Temperature from (°C)': '150', 'Temperature up to (°C)': '-40' });
  await press(page, 'Save as a new version');
  await page.getByText('Temperature: the range must go from the lower').waitFor();
  await fill(page, { 'Temperature from (°C)': '-40', 'Temperature up to (°C)': '150,5' });
  expect(await barriers(page)).toEqual([]);
  await picture(page, 'sensors');
  await save();
  const sensors = { torqueSensor: 'motor', signalRanges: { temperatureC: { min: -40, max: 150.5 } } };
  expect(await product.api.coupling('mill-3')).toMatchObject({ ...sensors, version: 2 });
  await configure();
  await save();
  expect(await product.api.coupling('mill-3')).toMatchObject({ ...sensors, version: 2 });

  await product.publish('north/mill-3', { temperatureC: 200 });
  await page.getByText('Sensor fault: Temperature.').waitFor();
  const [{ id, certainty, explanation }] = await product.api.disengagements('mill-3');
  expect(certainty).toBe('probable');
  await follow(page, 'History');
  await page.getByRole('region', { name: 'Disengagements' }).getByText('Probable').waitFor();
  await page.goto(`${product.url()}/#/disengagements/${id}`);
  await page.getByText(`Probable: the readings allow another explanation. ${explanation}`).waitFor();
  await picture(page, 'probable');
});
