import type { VNode } from 'preact';
import { getSome } from '../api/http';
import type { Item } from '../api/types';
import { useData } from '../api/use-data';
import { atLeast } from '../session/roles';
import { setQuery, useRoute } from '../shell/route';
import { figure } from '../text/numbers';
import { ago } from '../text/times';
import { Field } from '../widgets/fields';
import { Loaded } from '../widgets/loaded';
import { Section } from '../widgets/page';
import { Table } from '../widgets/table';
import { MapTag } from './map-tag';
import { labelsText } from './source';

type UnmappedTag = Item<'/v1/unmapped-tags'>;

const SHOWN = 200;

export function UnmappedTags(): VNode {
  const { search } = useRoute().query;
  const data = useData(() => getSome<UnmappedTag>('v1/unmapped-tags', { search }, SHOWN), [search], { everyS: 3 });
  return (
    <Section
      title="Unmapped tags"
      about="Tags that a source receives and does not use yet."
      actions={<Field label="Find" type="search" initial={search} onValue={(search) => setQuery({ search })} />}
    >
      <Loaded data={data}>
        {({ items, nextCursor }) => (
          <>
            <Table
              rows={items}
              keyOf={({ source, topic, tag, where }) => JSON.stringify([source, topic, tag, where])}
              empty="None."
              columns={[
                [
                  'Tag',
                  ({ tag, where }) => (
                    <>
                      <code>{tag}</code> <small>{labelsText(where)}</small>
                    </>
                  ),
                  'wide',
                ],
                [
                  'Source',
                  ({ source, topic }) => (
                    <>
                      {source} <small>{topic}</small>
                    </>
                  ),
                ],
                ['Last value', ({ value, bad }) => (bad ? 'Bad quality' : String(value ?? '–'))],
                ['Seen', ({ count, lastSeenAt }) => `${figure(count)} ×, last ${ago(lastSeenAt)}`, 'tight'],
                atLeast('engineer') && [
                  'Actions',
                  ({ source, site, tag, where, value, bad }) => (
                    <MapTag {...{ source, site, tag }} labels={where} last={bad ? undefined : value} />
                  ),
                  'buttons',
                ],
              ]}
            />
            {nextCursor && <p class="empty">These are the first {SHOWN}. Narrow them down with Find.</p>}
          </>
        )}
      </Loaded>
    </Section>
  );
}
