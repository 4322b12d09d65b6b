import { HOIST, MILL } from '../support/plant';
import { useProduct } from '../support/product';
import { fill, follow, press, useChromium } from './chromium';
import { signingIn } from './sign-in';

const product = useProduct();
const signIn = signingIn(product, useChromium());
const choose = (page, label, text) =>
  page
    .getByLabel(label, { exact: true })
    .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });

it('warns of kNm that would be stored as Nm, before anything is stored', async () => {
  await product.api.put('/v1/couplings/mill-1', MILL);
  const { page } = await signIn('operator');
  await follow(page, 'mill-1');
  await follow(page, 'Readings');
  const rows = ['00;61,2;Good;Meier', '01;118;Good;', '02;999;Bad;', '03;I/O Timeout;Good;'];
  await choose(
    page,
    'File of readings',
    ['Zeit;M1;Quality;Operator', ...rows.map((row) => `13.03.2026 10:00:${row}`)].join('\n'),
  );
  await page.getByText('Columns and units').click();
  await fill(page, { 'Torque (torqueNm)': 'M1' });
  await press(page, 'Preview');
  await page.getByText('a thousand times too small').waitFor();

  await page.locator('[name="unit.torqueNm"]').fill('kNm');
  await page.getByRole('button', { name: 'Import', exact: true }).waitFor({ state: 'detached' });
  await press(page, 'Preview');
  await page.getByRole('row', { name: /Torque.*61.200.Nm/ }).waitFor();
  expect(await page.getByText('a thousand times').count()).toBe(0);
  expect(await product.api.list('/v1/couplings/mill-1/readings')).toEqual([]);
  await press(page, 'Import');
  await page.getByText('2 readings accepted').waitFor();
  expect(await product.api.list('/v1/couplings/mill-1/readings')).toMatchObject([
    { torqueNm: 61_200 },
    { torqueNm: 118_000 },
  ]);
});

it('lets an inspector import a wear sheet, and shows an engineer each change of a fleet list', async () => {
  for (const id of ['hoist-1', 'hoist-2']) await product.api.put(`/v1/couplings/${id}`, { ...HOIST, name: 'Hoist' });
  const { page, menu } = await signIn('engineer');
  await follow(page, 'Import readings');
  await choose(page, 'File of readings', 'Kupplung;15.01.2026;14.04.2026\nhoist-1;1,5;2\nhoist-2;<0,5;k.A.');
  await press(page, 'Preview');
  await page.getByRole('row', { name: /hoist-1.*1.5.mm.*Wear limit/ }).waitFor();
  await press(page, 'Import');
  await page.getByText('3 readings accepted').waitFor();

  await follow(menu, 'Fleet');
  await follow(page, 'Import or export');
  await choose(page, 'Fleet list', 'Tag;Bezeichnung;Remark\nhoist-1;Main hoist;x');
  await page.getByText('Columns, where').click();
  await fill(page, { 'Id (id)': 'Tag' });
  await press(page, 'Check the list');
  await page.getByText('Name: from Hoist to Main hoist').waitFor();
});
