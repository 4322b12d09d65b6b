import type { VNode } from 'preact';
import type { Alert, AlertGroup } from '../api/types';
import { useRuleBook } from '../rules/rule-book';
import { atLeast } from '../session/roles';
import { sentence, SIGNALS, withLabel } from '../text/names';
import { clock, dateTime, day, withLocalTimes } from '../text/times';
import { CouplingLink, Severity } from '../widgets/status';
import { Table } from '../widgets/table';
import { AlertActions } from './actions';
import { isWaiting, needsAttention } from './active';

/** An alert, which may stand for its repeats. */
export type AlertRow = Alert & { group?: AlertGroup };

function Story({ alert: { kind, signal, message, action, state, notes, group } }: { alert: AlertRow }): VNode {
  const { labelOf } = useRuleBook();
  return (
    <>
      <strong>
        {labelOf(kind)}
        {signal && `: ${SIGNALS[signal].label}`}.
      </strong>{' '}
      {withLocalTimes(signal ? withLabel(message, signal) : message)}
      {state === 'active' && <small>{action}</small>}
      {group && group.count > 1 && (
        <small>
          {group.count} times since {dateTime(group.firstRaisedAt)}.
        </small>
      )}
      {notes.map(({ id, at, by, text }) => (
        <small key={id} class="typed">
          {by}, {dateTime(at)}: {text}
        </small>
      ))}
    </>
  );
}

function State({ alert }: { alert: AlertRow }): VNode {
  const { state, clearedAt, acknowledgedAt, acknowledgedBy, shelvedUntil, shelvedBy, shelvedReason, group } = alert;
  return (
    <>
      {sentence(state)} {state === 'cleared' && <span class="unbroken">{dateTime(clearedAt)}</span>}
      <small>
        {acknowledgedAt && !group?.unacknowledged ? (
          `Acknowledged by ${acknowledgedBy}`
        ) : (
          <strong>Not acknowledged</strong>
        )}
      </small>
      {shelvedUntil && <small>{`Shelved until ${dateTime(shelvedUntil)} by ${shelvedBy}: ${shelvedReason}`}</small>}
      {group?.outOfServiceUntil && <small>Out of service until {dateTime(group.outOfServiceUntil)}</small>}
    </>
  );
}

export function AlertTable({
  alerts,
  empty,
  ofOneCoupling,
}: {
  alerts: AlertRow[];
  empty: string;
  ofOneCoupling?: boolean;
}): VNode {
  const severityOf = (alert: AlertRow): Alert['severity'] => (alert.group ?? alert).severity;
  return (
    <Table
      rows={alerts}
      empty={empty}
      classOf={(alert) =>
        (alert.group ? isWaiting(alert.group) : needsAttention(alert)) ? severityOf(alert) : undefined
      }
      columns={[
        [
          'Severity',
          (alert) => <Severity level={severityOf(alert)} past={(alert.group ?? alert).state !== 'active'} />,
          'tight',
        ],
        !ofOneCoupling && [
          'Coupling',
          ({ coupling, site }) => (
            <>
              <CouplingLink id={coupling} />
              <small>{site}</small>
            </>
          ),
        ],
        ['Alert', (alert) => <Story alert={alert} />, 'wide'],
        [
          'Raised',
          ({ raisedAt }) => (
            <>
              {day(raisedAt)} <small>{clock(raisedAt)}</small>
            </>
          ),
          'tight',
        ],
        ['State', (alert) => <State alert={alert} />],
        atLeast('operator') && [
          'Actions',
          (alert) => <AlertActions alert={alert} repeats={alert.group?.unacknowledged} />,
          'buttons',
        ],
      ]}
    />
  );
}
