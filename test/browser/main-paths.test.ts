import { eventually } from '../support/eventually';
import { daysFromNow, each, ELEMENTS, HOIST, MILL } from '../support/plant';
import { useProduct } from '../support/product';
import { barriers, fill, follow, PHONE, press, useChromium } from './chromium';
import { PASSWORD, signingIn } from './sign-in';

const product = useProduct();
const open = useChromium();
const signIn = signingIn(product, open);

it('takes a new admin from the printed link to a first coupling, token and colleague', async () => {
  const [link] = /\S+first-admin\S+/.exec(product.processes['all'].stdout);
  const page = await open(link);
  await fill(page, { Name: 'admin', Password: PASSWORD, 'Once more': PASSWORD });
  expect(await barriers(page)).toEqual([]);
  await press(page, 'Create and sign in');
  await page.getByText('No couplings yet').waitFor();
  expect(await barriers(page)).toEqual([]);

  await follow(page, 'Add a coupling');
  await fill(page, { Id: 'first', Site: 'north', Type: 'LX-SE', Size: '3.5-30', 'Setpoint (Nm)': '140000' });
  await press(page, 'Add the coupling');
  expect(await page.getByRole('alert').innerText()).toContain('41000 to 138000');
  await fill(page, { 'Setpoint (Nm)': '100,000' });
  await press(page, 'Add the coupling');
  await page.getByText('is not a clear number').waitFor();
  await fill(page, { 'Setpoint (Nm)': '100 000' });
  await press(page, 'Add the coupling');
  await follow(page, 'Limits');
  await page.getByRole('row', { name: /maxTorqueNm.*162.000.*Derived/ }).waitFor();
  expect(await product.api.coupling('first')).toMatchObject(MILL);

  await follow(page, 'Admin');
  await press(page, 'Add a person');
  await fill(page.getByRole('dialog'), { Name: 'night shift', Password: PASSWORD, Role: 'operator', Sites: 'north' });
  expect(await barriers(page)).toEqual([]);
  await press(page, 'Add');
  await page.getByRole('row', { name: 'night shift Operator north' }).waitFor();
  await follow(page, 'Tokens');
  await press(page, 'Make a token');
  await fill(page.getByRole('dialog'), { Name: 'edge' });
  await press(page, 'Make');
  const gateway = product.as(await page.locator('.secret').innerText());
  expect(await gateway.post('/v1/couplings/first/readings', each('torqueNm', [1]))).toMatchObject({ accepted: 1 });

  const latecomer = await open(link);
  await fill(latecomer, { Name: 'second', Password: PASSWORD, 'Once more': PASSWORD });
  await press(latecomer, 'Create and sign in');
  expect(await latecomer.getByRole('alert').innerText()).toContain('This link has been used');
});

it('shows an operator a trip from MQTT without a reload, to acknowledge or shelve', async () => {
  await product.api.put('/v1/couplings/mill-1', MILL);
  const { page, name, menu, dialog } = await signIn('operator');
  const tiles = page.locator('.tile');
  await tiles.filter({ hasText: 'mill-1' }).waitFor();
  let loads = 0;
  page.on('load', () => loads++);

  await product.publish('north/mill-1', each('torqueNm', [60_000, 104_000, 2000, 1500, 1000]));
  await page.getByRole('link', { name: /Critical mill-1: trip/ }).waitFor();
  await eventually(async () => expect(await tiles.first().innerText()).toMatch(/mill-1\s+Critical[^]*Tripped/));
  await eventually(async () => expect(await page.title()).toMatch(/^\(2\) /));

  await follow(menu, 'Alerts');
  await press(page.getByRole('row', { name: /Trip\./ }), 'Acknowledge');
  await page.getByText(`Acknowledged by ${name}`).waitFor();
  await press(page.getByRole('row', { name: /Overload\./ }), 'Shelve');
  await fill(dialog, { For: '1', Reason: 'Known' });
  await press(dialog, 'Shelve');
  await page.locator('.annunciator').waitFor({ state: 'detached' });
  expect(await product.api.alerts('mill-1')).toMatchObject([
    { kind: 'trip', acknowledgedBy: name },
    { kind: 'overload', shelvedReason: 'Known' },
  ]);
  expect(loads).toBe(0);
});

it('lets a planner schedule an inspection, and a fitter finish it on a phone', async () => {
  await product.api.put('/v1/couplings/crusher-1', { ...ELEMENTS, installedAt: daysFromNow(-355) });
  const { page, menu, dialog } = await signIn('planner');
  await follow(menu, 'Jobs');
  await press(page.getByRole('region', { name: /^Due/ }).getByRole('row', { name: /crusher-1/ }), 'Schedule');
  const year = new Date().getFullYear() + 2;
  await fill(dialog, { When: `${year}-07-14T08:30`, Assignee: 'Day shift' });
  await press(dialog, 'Save');
  await page
    .getByRole('region', { name: /^Planned/ })
    .getByText('Day shift')
    .waitFor();
  const [job] = await product.api.jobs('crusher-1');
  expect(job).toMatchObject({ kind: 'inspection', state: 'scheduled', scheduledFor: `${year}-07-14T06:30:00.000Z` });
  await page.goto(`${product.url()}/#/jobs/calendar?month=${year}-07`);
  await page.locator(`li:has([datetime="${year}-07-14"])`).getByText('08:30 · Day shift').waitFor();

  const { page: phone, name } = await signIn('operator', PHONE);
  await phone.goto(`${product.url()}/#/job/${job.id}`);
  await press(phone, 'Start');
  await phone.getByLabel('Stop the drive').check();
  await phone.reload();
  expect(await phone.getByLabel('Stop the drive').isChecked()).toBe(true);
  await phone.emulateMedia({ media: 'print' });
  expect([await phone.getByText('Done by').isVisible(), await phone.getByRole('button').count()]).toEqual([true, 0]);
  await phone.emulateMedia({ media: 'screen' });
  await fill(phone, { 'Gap a1 (mm)': '2,15', Findings: 'All sound' });
  await press(phone, 'Finish the job');
  await phone.getByRole('heading', { name: 'Done' }).waitFor();
  expect(await product.api.get(`/v1/jobs/${job.id}`)).toMatchObject({
    state: 'done',
    closedBy: name,
    note: 'All sound',
    measurements: { gapMm: 2.15 },
  });
});

it('lets an engineer import readings, open the trace of a disengagement, and record its cause', async () => {
  await product.api.put('/v1/couplings/mill-2', MILL);
  const { page, menu, dialog } = await signIn('engineer');
  await follow(page, 'mill-2');
  await follow(page, 'Readings');
  const rows = each('kNm', [60, 107, 2, 1.5, 1]).map(({ ts, kNm }) => `${ts};${kNm}`);
  const buffer = Buffer.from(['Time;Torque [kNm]', ...rows].join('\n'));
  await page.getByLabel('File of readings').setInputFiles({ name: 'log.csv', mimeType: 'text/csv', buffer });
  await press(page, 'Preview');
  await page.getByRole('row', { name: /Torque.*60.000.Nm.*Setpoint 100.000.Nm/ }).waitFor();
  expect(await product.api.list('/v1/couplings/mill-2/readings')).toEqual([]);
  await press(page, 'Import');
  await page.getByText('5 readings accepted').waitFor();

  await follow(menu, 'Disengagements');
  await page
    .getByRole('row', { name: /mill-2 north/ })
    .getByRole('link')
    .first()
    .click();
  const trace = page.getByRole('img', { name: /^Torque, from 1000.Nm to 107.000.Nm\. Setpoint: 100.000/ });
  await trace.locator('canvas').waitFor();
  await press(page, 'Record the cause');
  await fill(dialog, { Cause: 'Cold billet' });
  await press(dialog, 'Save');
  await page.getByText('Cold billet').waitFor();
  expect(await product.api.disengagements('mill-2')).toMatchObject([{ cause: 'Cold billet' }]);
});

it('keeps what the form does not show when a coupling is configured', async () => {
  const before = { ...HOIST, installedAt: '2020-03-02T22:15:00.000Z', limits: { clearAfterS: 20, maxAxialMm: null } };
  await product.api.put('/v1/couplings/hoist-1', before);
  const { page } = await signIn('engineer');
  await follow(page, 'hoist-1');
  await follow(page, 'Configure');
  await fill(page, { Name: 'Ladle crane' });
  await press(page, 'Save as a new version');
  await page.getByText('Latest readings').waitFor();

  const [{ configuration }] = (await product.api.get('/v1/couplings/hoist-1/versions')).items;
  expect(configuration).toEqual({ ...before, name: 'Ladle crane' });
});

it("shows markup in a coupling's id and name as text", async () => {
  const [id, name] = ['<b>a?b=100% & c', '<img src=x onerror="alert(1)"><script>alert(2)</script>'];
  await product.api.put(`/v1/couplings/${encodeURIComponent(id)}`, { ...HOIST, name });
  const { page } = await signIn('viewer');
  await page.getByText(name).waitFor();
  expect(await page.locator('main :is(img, script, b)').count()).toBe(0);

  await follow(page, id);
  await page.getByText('Latest readings').waitFor();
  expect(await page.locator('h1').innerText()).toBe(id);
  await page.getByText(name).waitFor();
  expect(await page.locator('main :is(img, script, b, button)').count()).toBe(0);
});

it('says when the live connection is lost, comes back by itself, and notices the end of its session', async () => {
  const { page, id } = await signIn('viewer');
  await product.stop();
  await page.getByText('Live connection lost').waitFor();
  await eventually(async () => expect(await page.title()).toMatch(/^NOT LIVE/));
  expect(await barriers(page)).toEqual([]);

  await product.start();
  await page.getByText('Live', { exact: true }).waitFor();
  await product.api.delete(`/v1/people/${id}/sessions`);
  await page.getByRole('heading', { name: 'Sign in' }).waitFor();
  expect(await barriers(page)).toEqual([]);
});
