import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { send, type Query } from '../api/http';
import type { Answer, Item } from '../api/types';
import { useList } from '../api/use-data';
import { atLeast } from '../session/roles';
import { setQuery, useRoute } from '../shell/route';
import { named, sentence } from '../text/names';
import { count } from '../text/numbers';
import { dateTime } from '../text/times';
import { Button } from '../widgets/actions';
import { Select } from '../widgets/fields';
import { Loaded } from '../widgets/loaded';
import { Section } from '../widgets/page';
import { Table } from '../widgets/table';

type DeadLetter = Item<'/v1/dead-letters'>;

const REASONS = [
  'malformed',
  'no-signal',
  'bad-value',
  'bad-time',
  'too-large',
  'bad-topic',
  'unknown-coupling',
  'forbidden',
  'unknown-alias',
];
const PAYLOAD_SHOWN = 2000;

export function DeadLetters(): VNode {
  const { reason } = useRoute().query;
  const data = useList<DeadLetter>('v1/dead-letters', { reason }, 20);
  const [result, setResult] = useState('');
  async function replay(filter: Query): Promise<void> {
    const { replayed, remaining } = await send<Answer<'/v1/dead-letters/replay', 'post'>>(
      'POST',
      'v1/dead-letters/replay',
      filter,
    );
    setResult(`${count(replayed, 'message')} used; ${remaining} still cannot be used.`);
  }
  const actions = (
    <div class="filters">
      <Select
        label="Reason"
        value={reason ?? ''}
        onValue={(reason) => setQuery({ reason })}
        choices={[['', 'All reasons'], ...named(REASONS)]}
      />
      {atLeast('engineer') && <Button label="Try all again" run={() => replay({ reason })} />}
    </div>
  );
  return (
    <Section
      title="Dead letters"
      about="Messages that could not be used. Remove the cause, then try them again."
      actions={actions}
    >
      <p role="status">{result}</p>
      <Loaded data={data}>
        {(letters) => (
          <Table
            rows={letters}
            empty="None."
            columns={[
              ['Received', ({ receivedAt }) => dateTime(receivedAt, 'seconds'), 'tight'],
              ['Topic', ({ topic }) => <code>{topic}</code>],
              [
                'Why',
                ({ reason, detail, payload, sizeBytes }) => (
                  <>
                    <strong>{sentence(reason)}.</strong> {detail}
                    <details>
                      <summary>Payload, {count(sizeBytes, 'byte')}</summary>
                      <pre>{payload.length > PAYLOAD_SHOWN ? `${payload.slice(0, PAYLOAD_SHOWN)}…` : payload}</pre>
                    </details>
                  </>
                ),
                'wide',
              ],
              atLeast('engineer') && [
                'Actions',
                ({ id }) => <Button label="Try again" run={() => replay({ id })} />,
                'buttons',
              ],
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
