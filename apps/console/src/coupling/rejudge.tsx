import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ask, path, send } from '../api/http';
import type { Answer } from '../api/types';
import { dateTime } from '../text/times';
import { Field } from '../widgets/fields';
import { Form, type Values } from '../widgets/form';
import { Facts, Section } from '../widgets/page';

type Counts = Answer<'/v1/couplings/{id}/rejudge', 'post'>;
type Period = Partial<Record<'from' | 'to', string>>;

/** Counts first. What is then confirmed is the period that was counted, so a change to the fields drops the count. */
export function Rejudge({ coupling }: { coupling: string }): VNode {
  const route = path`v1/couplings/${coupling}/rejudge`;
  const [result, setResult] = useState<{ period: Period; counts: Counts } | undefined>(undefined);
  const forget = (): void => setResult(undefined);

  async function count(values: Values): Promise<void> {
    const period = { from: values.time('from'), to: values.time('to') };
    forget();
    setResult({ period, counts: await ask<Counts>(route, { ...period, dryRun: true }) });
  }
  async function confirm(period: Period): Promise<void> {
    setResult({ period, counts: await send<Counts>('POST', route, period) });
  }

  return (
    <Section
      title="Judge the past again"
      about="An upgrade leaves old alerts as they were. This judges a period by today's rules, and first shows what would change."
    >
      <Form submit="Count the changes" run={count} inline>
        <Field label="From" name="from" type="datetime-local" hint="If empty, the first reading." onValue={forget} />
        <Field label="To" name="to" type="datetime-local" hint="If empty, the last." onValue={forget} />
      </Form>
      <div role="status">{result && <Outcome {...result} confirm={() => confirm(result.period)} />}</div>
    </Section>
  );
}

function Outcome({
  period: { from, to },
  counts: { raised, withdrawn, changed, dryRun, pending, closedUntil },
  confirm,
}: {
  period: Period;
  counts: Counts;
  confirm: () => Promise<void>;
}): VNode {
  const differs = raised + withdrawn + changed > 0;
  const counted = differs ? 'Nothing has changed yet' : "Today's rules find the same";
  return (
    <div class="note parts">
      <h3>{dryRun ? counted : pending ? 'Being judged again' : 'Judged again'}</h3>
      <p>
        From {from ? dateTime(from) : 'the first reading'} to {to ? dateTime(to) : 'the last'}.{' '}
        {closedUntil && `Retention has closed the time up to ${dateTime(closedUntil)}, which stays as it is.`}
      </p>
      <Facts
        large
        facts={[
          ['Alerts raised', raised],
          ['Withdrawn', withdrawn],
          ['Changed', changed],
        ]}
      />
      {dryRun && differs && (
        <Form submit="Judge again" run={confirm}>
          <p>
            Disengagements and jobs follow their alerts, and subscribers may be notified. This cannot be taken back.
          </p>
        </Form>
      )}
    </div>
  );
}
