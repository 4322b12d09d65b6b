import type { VNode } from 'preact';
import { getItems, path } from '../api/http';
import type { Coupling, Version } from '../api/types';
import { useData } from '../api/use-data';
import type { Standing } from '../fleet/tile';
import { useRuleBook } from '../rules/rule-book';
import { sentence } from '../text/names';
import { amount } from '../text/numbers';
import { dateTime } from '../text/times';
import { Loaded } from '../widgets/loaded';
import { Section } from '../widgets/page';
import { Table } from '../widgets/table';

export function Limits({ coupling }: Standing): VNode {
  const versions = useData(() => getItems<Version>(path`v1/couplings/${coupling.id}/versions`), [coupling.id]);
  const names = Object.keys(coupling.limits);
  const isDefault = (name: string): boolean => coupling.limitSources[name] === 'default';
  return (
    <>
      <Section title="Limits in force" about="From the maker's catalogue, derived from it, or your own override.">
        <LimitTable coupling={coupling} names={names.filter((name) => !isDefault(name))} />
        <details>
          <summary>This product's defaults, which no maker states</summary>
          <LimitTable coupling={coupling} names={names.filter(isDefault)} />
        </details>
      </Section>
      {coupling.unchecked.length > 0 && (
        <Section title="Not checked" about="Where there is no figure, there is no check. An override adds one.">
          <ul>
            {coupling.unchecked.map((line) => (
              <li key={line}>{line}</li>
            ))}
          </ul>
        </Section>
      )}
      <Section title="Versions of the configuration">
        <Loaded data={versions}>
          {(rows) => (
            <Table
              rows={rows}
              empty=""
              columns={[
                ['Version', ({ version }) => version, 'tight'],
                [
                  'In force from',
                  ({ effectiveAt }) => (effectiveAt ? dateTime(effectiveAt) : 'The beginning'),
                  'tight',
                ],
                ['Made by', ({ createdBy, createdAt }) => `${createdBy}, ${dateTime(createdAt)}`],
                ['Changes', (row) => changesOf(rows[rows.indexOf(row) + 1], row), 'wide'],
              ]}
            />
          )}
        </Loaded>
      </Section>
    </>
  );
}

function changesOf(before: Version | undefined, after: Version): string {
  if (!before) return 'The first configuration';
  const fields = Object.keys({ ...before.configuration, ...after.configuration }) as (keyof Version['configuration'])[];
  const changes = fields.flatMap((field) => {
    const [was, is] = [before, after].map(({ configuration }) => JSON.stringify(configuration[field]) ?? 'none');
    return was === is ? [] : [`${field}: ${was} → ${is}`];
  });
  return changes.join('; ');
}

function LimitTable({
  coupling: { limits, limitSources, limitNotes },
  names,
}: {
  coupling: Coupling;
  names: string[];
}): VNode {
  const described = new Map(useRuleBook().limits.map((limit) => [limit.name, limit]));
  return (
    <Table
      rows={names.map((id) => ({ id }))}
      empty="None."
      columns={[
        [
          'Limit',
          ({ id }) => (
            <>
              {described.get(id)?.label} <code class="quiet">{id}</code>
            </>
          ),
        ],
        ['Value', ({ id }) => amount(limits[id], described.get(id)?.unit), 'number'],
        ['Source', ({ id }) => limitSources[id].replace(/^\w+/, sentence)],
        ['How', ({ id }) => limitNotes[id], 'wide'],
      ]}
    />
  );
}
