import { MILL } from '../support/plant';
import { useProduct } from '../support/product';
import { fill, follow, press, useChromium } from './chromium';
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
