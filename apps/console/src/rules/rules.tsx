import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { withQuery } from '../api/http';
import type { Item, LimitDescription } from '../api/types';
import { sentence, SIGNAL_NAMES, SIGNALS } from '../text/names';
import { amount } from '../text/numbers';
import { Loaded } from '../widgets/loaded';
import { Facts, Page, Section } from '../widgets/page';
import { Table } from '../widgets/table';
import { limitLabel, Rules } from './rule-book';

export function RulesPage(): VNode {
  return (
    <Page
      title="Rules"
      about="What every coupling is watched for. A coupling's Limits tab has the figures in force on it."
    >
      <Loaded data={useContext(Rules)}>
        {({ items, commonLimits }) => (
          <>
            <div class="columns">
              {items.map((rule) => (
                <Rule key={rule.id} rule={rule} />
              ))}
            </div>
            <Section title="Limits of no single rule">
              <LimitTable limits={commonLimits} />
            </Section>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Rule({ rule: { id, version, summary, signals, alerts, jobs, limits } }: { rule: Item<'/v1/rules'> }): VNode {
  const reads = signals.length === SIGNAL_NAMES.length ? ['Every signal'] : signals.map((name) => SIGNALS[name].label);
  const links = alerts.map(({ kind, label }, index) => (
    <span key={kind}>
      {index > 0 && ', '}
      <a href={withQuery('#/alerts/history', { kind })}>{label}</a>
    </span>
  ));
  return (
    <Section title={sentence(id)} about={summary}>
      <Facts
        facts={[
          ['Reads', reads.join(', ')],
          ['Raises', links],
          ['Queues', jobs.map(sentence).join(', ')],
          ['Version', version],
        ]}
      />
      {limits.length > 0 && (
        <details>
          <summary>Limits ({limits.length})</summary>
          <LimitTable limits={limits} />
        </details>
      )}
    </Section>
  );
}

function LimitTable({ limits }: { limits: LimitDescription[] }): VNode {
  return (
    <Table
      rows={limits}
      empty="None."
      columns={[
        ['Limit', limitLabel, 'wide'],
        ['Default', (limit) => (limit.default === null ? "The maker's" : amount(limit.default)), 'number'],
        ['Range', ({ min, max }) => (min === null ? '' : `${amount(min)} to ${amount(max)}`), 'number'],
      ]}
    />
  );
}
