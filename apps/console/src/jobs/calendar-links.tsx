import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { sitesText } from '../admin/grant';
import { getItems, path, send } from '../api/http';
import type { Answer, Item } from '../api/types';
import { useData } from '../api/use-data';
import { day } from '../text/times';
import { DialogButton, ShownOnce } from '../widgets/actions';
import { Field } from '../widgets/fields';
import type { Values } from '../widgets/form';
import { Loaded } from '../widgets/loaded';
import { Section } from '../widgets/page';
import { Table } from '../widgets/table';

type CalendarKey = Item<'/v1/calendar-keys'>;

export function CalendarLinks({ site }: { site?: string }): VNode {
  const [url, setUrl] = useState('');
  async function make(values: Values): Promise<void> {
    setUrl(
      (
        await send<Answer<'/v1/calendar-keys', 'post'>>('POST', 'v1/calendar-keys', {
          name: values.text('name'),
          sites: site && [site],
        })
      ).url,
    );
  }
  const actions = (
    <DialogButton label="Make a calendar link" title="Make a calendar link" submit="Make" run={make}>
      <p>
        Whoever has the link can read the jobs of {site ?? 'all your sites'}. It ends when your password, role or sites
        change.
      </p>
      <Field label="Name" name="name" hint="Where you will use it." required />
    </DialogButton>
  );
  return (
    <Section
      title="In your own calendar"
      about="Outlook and other calendar programs can subscribe to the jobs."
      actions={actions}
    >
      {url && (
        <ShownOnce title="The calendar link" secret={url} close={() => setUrl('')}>
          Add it to your calendar program as a subscription.
        </ShownOnce>
      )}
      <Loaded data={useData(() => getItems<CalendarKey>('v1/calendar-keys'), [])}>
        {(keys) =>
          keys.length > 0 && (
            <Table
              rows={keys}
              empty=""
              columns={[
                ['Link', ({ name }) => name],
                ['Sites', sitesText],
                ['Made', ({ createdAt, createdBy }) => `${day(createdAt)} by ${createdBy}`],
                [
                  'Actions',
                  ({ id, name }) => (
                    <DialogButton
                      label="Revoke"
                      title={`Revoke ${name}?`}
                      run={() => send('DELETE', path`v1/calendar-keys/${id}`)}
                    />
                  ),
                  'buttons',
                ],
              ]}
            />
          )
        }
      </Loaded>
    </Section>
  );
}
