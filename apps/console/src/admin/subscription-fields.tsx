import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Item } from '../api/types';
import { useRuleBook } from '../rules/rule-book';
import { named } from '../text/names';
import { Field, Select, TextArea, Tick } from '../widgets/fields';
import type { Values } from '../widgets/form';
import { SitesField } from './grant';

export type Subscription = Item<'/v1/subscriptions'>;

const TOPICS: [Subscription['topics'][number], string][] = [
  ['alerts', 'New alerts'],
  ['alert-updates', 'What becomes of them'],
  ['jobs', 'Jobs (webhooks only)'],
];

export function subscriptionFrom(values: Values): object {
  const some = (name: string): string[] | undefined =>
    values.ticked(name).length > 0 ? values.ticked(name) : undefined;
  const minutes = values.number('escalateAfterMin');
  if (!some('topics') && !minutes) throw new Error('Tick something to tell of, or give the minutes to escalate after.');
  return {
    channel: values.raw('channel'),
    url: values.text('url'),
    to: values
      .text('to')
      ?.split(/[\s,;]+/)
      .filter(Boolean),
    minSeverity: values.raw('minSeverity'),
    sites: values.lines('sites'),
    kinds: some('kinds'),
    topics: some('topics') ?? ['escalations'],
    escalateAfterS: minutes && Math.round(minutes * 60),
  };
}

export function SubscriptionFields({ before }: { before?: Subscription }): VNode {
  const [channel, setChannel] = useState<string>(before?.channel ?? 'email');
  const { alertKinds, jobKinds } = useRuleBook();
  const kept = before?.channel === channel;
  return (
    <>
      <Select
        label="Channel"
        name="channel"
        value={channel}
        onValue={setChannel}
        choices={named(['email', 'teams', 'slack', 'webhook'])}
      />
      {channel === 'email' ? (
        <TextArea label="Mail addresses" name="to" initial={before?.to?.join('\n')} required />
      ) : (
        <Field
          label="URL"
          name="url"
          type="url"
          initial={before?.url}
          required={!kept}
          hint={kept ? 'Empty keeps the stored one.' : undefined}
        />
      )}
      <fieldset>
        <legend>Tell of</legend>
        {TOPICS.map(([topic, label]) => (
          <Tick
            key={topic}
            name="topics"
            value={topic}
            label={label}
            initial={(before?.topics ?? ['alerts']).includes(topic)}
          />
        ))}
      </fieldset>
      <div class="fields">
        <Select
          label="From severity"
          name="minSeverity"
          initial={before?.minSeverity}
          choices={named(['warning', 'critical'])}
        />
        <Field
          label="Escalate after (minutes)"
          name="escalateAfterMin"
          numeric
          initial={before?.escalateAfterS && before.escalateAfterS / 60}
          hint="If a critical alert is not acknowledged."
        />
      </div>
      <SitesField initial={before?.sites} />
      <details open={!!before?.kinds || undefined}>
        <summary>Only some kinds</summary>
        <fieldset>
          <legend class="unseen">Kinds</legend>
          {[...alertKinds, ...jobKinds].map(([kind, label]) => (
            <Tick key={kind} name="kinds" value={kind} label={label} initial={before?.kinds?.includes(kind)} />
          ))}
        </fieldset>
      </details>
    </>
  );
}
