import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { getItems, path, send } from '../api/http';
import type { Answer, Grant } from '../api/types';
import { useData } from '../api/use-data';
import { sentence } from '../text/names';
import { day } from '../text/times';
import { DialogButton, ShownOnce } from '../widgets/actions';
import { Field } from '../widgets/fields';
import type { Values } from '../widgets/form';
import { Loaded } from '../widgets/loaded';
import { Section } from '../widgets/page';
import { Table } from '../widgets/table';
import { GrantFields, grantFrom, sitesText } from './grant';

export function Tokens(): VNode {
  const [secret, setSecret] = useState('');
  async function make(values: Values): Promise<void> {
    setSecret(
      (
        await send<Answer<'/v1/tokens', 'post'>>('POST', 'v1/tokens', {
          name: values.text('name'),
          ...grantFrom(values),
        })
      ).token,
    );
  }
  const add = (
    <DialogButton primary label="Make a token" title="Make a token" submit="Make" run={make}>
      <Field label="Name" name="name" hint="Who or what it is for." required />
      <GrantFields otherRoles={[['gateway', 'Gateway: only sends readings']]} />
    </DialogButton>
  );
  return (
    <Section title="Tokens" about="For gateways and programs." actions={add}>
      {secret && (
        <ShownOnce title="The new token" secret={secret} close={() => setSecret('')}>
          Use it as the MQTT password, or as a Bearer token.
        </ShownOnce>
      )}
      <Loaded data={useData(() => getItems<Grant>('v1/tokens'), [])}>
        {(tokens) => (
          <Table
            rows={tokens}
            empty="No tokens."
            columns={[
              ['Name', ({ name }) => name],
              ['Role', ({ role }) => sentence(role)],
              ['Sites', sitesText],
              ['Made', ({ createdAt }) => day(createdAt), 'tight'],
              [
                'Actions',
                ({ id, name }) => (
                  <DialogButton
                    label="Revoke"
                    title={`Revoke ${name}?`}
                    run={() => send('DELETE', path`v1/tokens/${id}`)}
                  >
                    <p>Whatever uses it is cut off at once. A gateway's readings then stop arriving.</p>
                  </DialogButton>
                ),
                'buttons',
              ],
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
