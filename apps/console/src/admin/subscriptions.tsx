import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { getAll, path, refuseTaken, send } from '../api/http';
import type { Answer } from '../api/types';
import { useData } from '../api/use-data';
import { useRuleBook } from '../rules/rule-book';
import { sentence } from '../text/names';
import { ago } from '../text/times';
import { Button, DialogButton, ShownOnce } from '../widgets/actions';
import { Field } from '../widgets/fields';
import type { Values } from '../widgets/form';
import { Loaded } from '../widgets/loaded';
import { Section } from '../widgets/page';
import { Severity } from '../widgets/status';
import { Table } from '../widgets/table';
import { sitesText } from './grant';
import { SubscriptionFields, subscriptionFrom, type Subscription } from './subscription-fields';

export function Subscriptions(): VNode {
  // No event tells of a delivery.
  const data = useData(() => getAll<Subscription>('v1/subscriptions'), [], { everyS: 3 });
  const { labelOf } = useRuleBook();
  const [secret, setSecret] = useState<string | undefined>(undefined);
  const [tested, setTested] = useState('');
  async function save(route: string, values: Values): Promise<void> {
    setSecret((await send<Answer<'/v1/subscriptions/{id}', 'put'>>('PUT', route, subscriptionFrom(values))).secret);
  }
  async function add(values: Values): Promise<void> {
    const route = path`v1/subscriptions/${values.raw('id').trim()}`;
    await refuseTaken(route);
    await save(route, values);
  }
  async function test(id: string): Promise<void> {
    setTested('');
    const { state, lastError } = await send<Answer<'/v1/subscriptions/{id}/test', 'post'>>(
      'POST',
      path`v1/subscriptions/${id}/test`,
    );
    if (state !== 'sent') throw new Error(lastError ?? `The test message is ${state}.`);
    setTested(`The test message to ${id} got through.`);
  }
  function manage(subscription: Subscription): VNode {
    const { id, failed } = subscription;
    const route = path`v1/subscriptions/${id}`;
    return (
      <>
        {failed > 0 && <Button label="Send again" run={() => send('POST', `${route}/resend`)} />}
        <Button label="Test" run={() => test(id)} />
        <DialogButton label="Change" title={`Change ${id}`} submit="Save" run={(values) => save(route, values)}>
          <SubscriptionFields before={subscription} />
        </DialogButton>
        <DialogButton label="Delete" title={`Delete ${id}?`} run={() => send('DELETE', route)}>
          <p>Its receivers are told of nothing more.</p>
        </DialogButton>
      </>
    );
  }
  const actions = (
    <DialogButton primary label="Add a subscription" title="Add a subscription" submit="Add" run={add}>
      <Field label="Id" name="id" hint="Such as night-shift." required />
      <SubscriptionFields />
    </DialogButton>
  );
  return (
    <Section title="Subscriptions" about="Who is told of alerts, by mail, Teams, Slack or webhook." actions={actions}>
      {secret && (
        <ShownOnce title="The webhook's secret" secret={secret} close={() => setSecret(undefined)}>
          The receiver checks each message's signature with it.
        </ShownOnce>
      )}
      <p role="status">{tested}</p>
      <Loaded data={data}>
        {(rows) => (
          <Table
            rows={rows}
            empty="None. Until there is one, alerts show only in this console and the API."
            columns={[
              ['Id', ({ id }) => id],
              [
                'To',
                ({ channel, target }) => (
                  <>
                    {sentence(channel)} <small>{target}</small>
                  </>
                ),
              ],
              [
                'What',
                ({ topics, minSeverity, kinds }) => (
                  <>
                    {sentence(topics.join(', '))}{' '}
                    <small>{`From ${minSeverity}; ${kinds?.map(labelOf).join(', ') ?? 'all kinds'}`}</small>
                  </>
                ),
              ],
              ['Sites', sitesText],
              ['Delivery', (row) => <Delivery {...row} />],
              ['Actions', manage, 'buttons'],
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}

function Delivery({ failed, pending, lastSentAt, lastError }: Subscription): VNode {
  return (
    <>
      {failed > 0 && <Severity level="critical" text={`${failed} given up`} />}{' '}
      {pending > 0 && `${pending} being tried. `}
      {lastSentAt ? `Last sent ${ago(lastSentAt)}` : 'Nothing sent yet'}
      <small>{lastError}</small>
    </>
  );
}
