import type { VNode } from 'preact';
import type { Item } from '../api/types';
import { useList } from '../api/use-data';
import { dateTime } from '../text/times';
import { Loaded } from '../widgets/loaded';
import { Section } from '../widgets/page';
import { CouplingLink } from '../widgets/status';
import { Table } from '../widgets/table';

type Entry = Item<'/v1/audit'>;

const DETAILS_SHOWN = 300;

function detailsOf({ details }: Entry): string {
  const text = Object.entries(details ?? {})
    .map(([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`)
    .join(' · ');
  return text.length > DETAILS_SHOWN ? `${text.slice(0, DETAILS_SHOWN)}…` : text;
}

export function Audit(): VNode {
  return (
    <Section title="Audit" about="Who changed what, newest first.">
      <Loaded data={useList<Entry>('v1/audit', {}, 25)}>
        {(rows) => (
          <Table
            rows={rows}
            empty="Nothing yet."
            columns={[
              ['When', ({ at }) => dateTime(at, 'seconds'), 'tight'],
              ['Who', ({ actor }) => actor],
              ['What', ({ action }) => action],
              [
                'Of',
                ({ coupling, target, details }) =>
                  coupling ? <CouplingLink id={coupling} /> : (details?.name ?? target),
              ],
              ['Details', (entry) => <small>{detailsOf(entry)}</small>, 'wide'],
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
