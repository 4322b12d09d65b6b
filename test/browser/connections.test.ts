import { Webhook } from 'standardwebhooks';
import { useMailbox, useReceiver } from '../e2e/operator/receivers';
import { eventually } from '../support/eventually';
import { each, HOIST, MILL } from '../support/plant';
import { useProduct } from '../support/product';
import { barriers, fill, follow, press, useChromium } from './chromium';
import { signingIn } from './sign-in';

/** With a query, so that the console is not told the URL and has to leave it as it is. */
const HOOK = '/pager?key=1';
const settings = { CW_WEBHOOK_ALLOW: '127.0.0.1', CW_SMTP_FROM: 'watch@plant.example' };
const mailsTo = useMailbox(settings);
const receiver = useReceiver();
const product = useProduct(settings);
const signIn = signingIn(product, useChromium());

async function addSubscription(values) {
  const session = await signIn('admin');
  await follow(session.menu, 'Admin');
  await follow(session.page, 'Subscriptions');
  await press(session.page, 'Add a subscription');
  await fill(session.dialog, values);
  return { ...session, row: session.page.getByRole('row', { name: new RegExp(`^${values.Id} `) }) };
}

it('lets an admin subscribe a webhook, see it fail, send again, change it and delete it', async () => {
  await product.api.put('/v1/couplings/mill-1', MILL);
  const { page, dialog, row } = await addSubscription({
    Id: 'pager',
    Channel: 'webhook',
    URL: receiver.url(HOOK),
    'From severity': 'critical',
  });
  expect(await barriers(page)).toEqual([]);
  await press(dialog, 'Add');
  const webhook = new Webhook(await page.locator('.secret').innerText());
  await press(page, 'I have copied it');
  await press(row, 'Test');
  await page.getByText('The test message to pager got through').waitFor();

  receiver.answers[HOOK] = 410;
  await product.publish('north/mill-1', each('torqueNm', [60_000, 104_000, 2000, 1500, 1000]));
  await row.getByText(/\d given up/).waitFor();
  expect(await barriers(page)).toEqual([]);
  delete receiver.answers[HOOK];
  await press(row, 'Send again');
  await eventually(() => expect(receiver.got(HOOK).map(({ data }) => data?.kind)).toContain('trip'));

  await press(row, 'Change');
  await fill(dialog, { 'Escalate after (minutes)': '10', Sites: 'north' });
  await press(dialog, 'Save');
  await row.getByText('north').waitFor();
  expect(await product.api.get('/v1/subscriptions/pager')).toMatchObject({
    minSeverity: 'critical',
    topics: ['alerts', 'escalations'],
    escalateAfterS: 600,
  });
  const sent = receiver.tried(HOOK).length;
  await press(row, 'Test');
  await eventually(() => expect(receiver.tried(HOOK).length).toBeGreaterThan(sent));
  const { raw, headers } = receiver.tried(HOOK).at(-1);
  expect(webhook.verify(raw, headers)).toEqual(JSON.parse(raw));

  await press(row, 'Delete');
  await press(dialog, 'Delete');
  await row.waitFor({ state: 'detached' });
  expect((await product.api.send('GET', '/v1/subscriptions/pager')).status).toBe(404);
});

it('lets an admin subscribe mail addresses, and says what is wrong with one', async () => {
  const { page, dialog, row } = await addSubscription({ Id: 'shift', 'Mail addresses': 'day@plant.example\nnight' });
  await press(dialog, 'Add');
  expect(await dialog.getByRole('alert').innerText()).toContain('must be a mail address');
  await fill(dialog, { 'Mail addresses': 'day@plant.example\nnight@plant.example' });
  await press(dialog, 'Add');
  await press(row, 'Test');
  await page.getByText('The test message to shift got through').waitFor();

  expect(mailsTo('night@plant.example')).toHaveLength(1);
});

it('lets an engineer add a source and map the tag that it then sees', async () => {
  await product.api.put('/v1/couplings/hoist-1', HOIST);
  const { page, menu, dialog } = await signIn('engineer');
  await follow(menu, 'Gateways');
  await press(page, 'Add a source');
  await fill(dialog, { Id: 'plc', Site: 'north', Format: 'kepware', Topic: 'north/kepware' });
  await press(dialog, 'Add');
  await page.getByText('Listening').waitFor();
  const gateway = await product.gateway();
  const report = (v) =>
    gateway.publishAsync(
      'north/kepware',
      JSON.stringify({ timestamp: Date.now(), values: [{ id: 'Hoist.Wear', v, q: true, t: Date.now() }] }),
      { qos: 1 },
    );

  await report(1200);
  await follow(page, 'Unmapped tags');
  const row = page.getByRole('row', { name: /^Hoist\.Wear/ });
  await press(row, 'Map');
  await fill(dialog, { Coupling: 'hoist-1', Signal: 'wearMm' });
  await dialog.getByText(/a thousand times too large/).waitFor();
  await fill(dialog, { Unit: 'µm', 'Try a value': '2,5' });
  await dialog.getByRole('row', { name: /^1200 1\.2\smm/ }).waitFor();
  await dialog.getByRole('row', { name: /^2\.5 0\.0025\smm/ }).waitFor();
  expect(await dialog.innerText()).not.toContain('thousand');
  await press(dialog, 'Save');
  await row.waitFor({ state: 'detached' });

  await eventually(async () => {
    await report(1300);
    expect((await product.api.coupling('hoist-1')).latest.wearMm.value).toBeCloseTo(1.3);
  });
});

it('shows an engineer the dead letters by reason, with their payloads as text', async () => {
  await product.api.put('/v1/couplings/mill-2', MILL);
  await product.publish('north/mill-2', '<b>no JSON</b>');
  await product.publish('north/mill-2', { colour: 'grey' });
  const { page, menu } = await signIn('engineer');
  await follow(menu, 'Gateways');
  await follow(page, 'Dead letters');
  const other = page.getByRole('row', { name: /No signal\./ });
  await other.waitFor();

  await fill(page, { Reason: 'malformed' });
  await other.waitFor({ state: 'detached' });
  await page.getByText(/^Payload/).click();
  expect(await page.locator('pre').innerText()).toBe('<b>no JSON</b>');
  await press(page, 'Try all again');
  await page.getByText('0 messages used; 1 still cannot be used').waitFor();
});
