import type { VNode } from 'preact';
import type { FileReceipt } from '../api/types';
import { sentence, type Signal, SIGNALS } from '../text/names';
import { amount, count, figure } from '../text/numbers';
import { dateTime } from '../text/times';
import { RowErrors } from '../widgets/form';
import { Facts } from '../widgets/page';
import { Table } from '../widgets/table';

type Column = FileReceipt['columns'][number];

const NAMES_SHOWN = 30;

export function shortList(names: string[]): string {
  const rest = names.length > NAMES_SHOWN ? `, and ${names.length - NAMES_SHOWN} more` : '';
  return names.slice(0, NAMES_SHOWN).join(', ') + rest;
}

function columnText({ name, use, unit }: Column): string {
  const label = Object.hasOwn(SIGNALS, use) ? SIGNALS[use as Signal].label.toLowerCase() : use;
  return `“${name}” as ${label}${unit ? ` in ${unit}` : ''}`;
}

/** What an import makes of a file: the first values against the limits, and all that it leaves out. */
export function ReadingsReceipt({ receipt }: { receipt: FileReceipt }): VNode {
  const { values, couplings, warnings, notes, errors, otherRows } = receipt;
  const rows = couplings.flatMap(({ id, signals }) => signals.map((one) => ({ coupling: id, ...one })));
  const shown = (signal: Signal, value: number): string =>
    signal === 'disengaged' ? (value ? 'out' : 'in') : amount(value, SIGNALS[signal].unit);
  return (
    <>
      {warnings.map((warning) => (
        <p key={warning} class="note warning">
          {warning}
        </p>
      ))}
      <Facts
        large
        facts={[
          ['Values in the file', figure(values.read)],
          ['Good', figure(values.stored)],
          ['Marked bad', figure(values.bad)],
          ['Ignored', figure(values.ignored)],
          ['Rejected', figure(values.rejected)],
        ]}
      />
      <Table
        rows={rows}
        empty="The file has no good value."
        columns={[
          (couplings.length > 1 || receipt.columns.some(({ use }) => use === 'coupling')) && [
            'Coupling',
            ({ coupling }) => coupling,
            'tight',
          ],
          ['Signal', ({ signal }) => SIGNALS[signal].label, 'tight'],
          ['First at (your time)', ({ first }) => dateTime(first[0].ts, 'seconds'), 'tight'],
          ['First values', ({ signal, first }) => first.map(({ value }) => shown(signal, value)).join(' · '), 'wide'],
          ['Largest', ({ signal, min, max }) => shown(signal, -min > max ? min : max), 'number'],
          [
            'Limit',
            ({ signal, limit }) => (limit ? `${sentence(limit.name)} ${shown(signal, limit.value)}` : 'None'),
            'tight',
          ],
        ]}
      />
      <p>Read {receipt.columns.map(columnText).join(', ')}.</p>
      <Facts
        facts={[
          ['Time zone of the file', receipt.timezone ?? 'Each time has its own offset'],
          ['Columns not used', shortList(receipt.ignoredColumns)],
          ['Tags not used', shortList(receipt.ignoredTags)],
          ['Of other machines or tags', otherRows > 0 && count(otherRows, 'row')],
        ]}
      />
      {notes.length > 0 && <p class="note">{notes.join(' ')}</p>}
      {errors.length > 0 && (
        <>
          <h3>Left out, whole or in part: {count(receipt.rejected, 'row')}</h3>
          <RowErrors errors={errors} />
        </>
      )}
    </>
  );
}
