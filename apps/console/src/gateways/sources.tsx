import type { VNode } from 'preact';
import { getAll, path, refuseTaken, send } from '../api/http';
import { useData } from '../api/use-data';
import { useSites } from '../fleet/sites';
import { sentence } from '../text/names';
import { count } from '../text/numbers';
import { ago } from '../text/times';
import { DialogButton } from '../widgets/actions';
import { Field, Select, type Choice } from '../widgets/fields';
import type { Values } from '../widgets/form';
import { Loaded } from '../widgets/loaded';
import { Facts, Section } from '../widgets/page';
import { CouplingLink, Severity } from '../widgets/status';
import { Table } from '../widgets/table';
import { MapTag } from './map-tag';
import { changeSource, labelsText, mappingsOf, type Source, type TagMapping } from './source';

const FORMATS = ['kepware', 'thingsboard', 'telegraf', 'influx', 'opcua', 'siemens', 'json', 'value', 'sparkplug'];
const TIMES: Choice[] = [
  ['payload', 'The time in the message'],
  ['arrival', 'Their arrival'],
];
const OPEN_UP_TO = 20;

function SourceFields({ before }: { before?: Source }): VNode {
  return (
    <>
      <Field label="Site" name="site" initial={before?.site} suggestions={useSites().map(({ id }) => id)} required />
      <Select label="Format" name="format" initial={before?.format} choices={FORMATS} />
      <Field
        label="Topic"
        name="topic"
        initial={before?.topic}
        hint="An MQTT topic filter, such as telegraf/#."
        required
      />
      <Field label="Path of the time" name="timePath" initial={before?.timePath} hint="Only for the format json." />
      <Select
        label="Date values by"
        name="time"
        initial={before?.time}
        choices={TIMES}
        hint="Choose arrival if the gateway's clock cannot be trusted."
      />
      <Field
        label="Time zone"
        name="timezone"
        initial={before?.timezone}
        suggestions={Intl.supportedValuesOf('timeZone')}
        hint="Only for times that have no offset."
      />
    </>
  );
}

function sourceFrom(values: Values): object {
  return Object.fromEntries(
    ['site', 'format', 'topic', 'timePath', 'time', 'timezone'].map((name) => [name, values.text(name)]),
  );
}

export function Sources(): VNode {
  const data = useData(() => getAll<Source>('v1/sources'), [], { everyS: 5 });
  async function add(values: Values): Promise<void> {
    const route = path`v1/sources/${values.raw('id').trim()}`;
    await refuseTaken(route);
    await send('PUT', route, sourceFrom(values));
  }
  return (
    <>
      <div class="heading">
        <p class="about">A source reads a gateway's own format. Add it, then map its tags as they arrive.</p>
        <DialogButton primary label="Add a source" title="Add a source" submit="Add" run={add}>
          <Field label="Id" name="id" required />
          <SourceFields />
        </DialogButton>
      </div>
      <Loaded data={data}>
        {(sources) => sources.map((source) => <SourceCard key={source.id} source={source} />)}
      </Loaded>
    </>
  );
}

function SourceCard({ source }: { source: Source }): VNode {
  const { id, site, format, topic, state, lastMessageAt, unmappedTags, warnings } = source;
  const mappings = mappingsOf(source);
  const unmap = (gone: TagMapping): Promise<void> =>
    changeSource(id, {}, (all) => all.filter((mapping) => JSON.stringify(mapping) !== JSON.stringify(gone)));
  const actions = (
    <>
      <MapTag source={id} site={site} />
      <DialogButton
        label="Change"
        title={`Change ${id}`}
        submit="Save"
        run={(values) => changeSource(id, sourceFrom(values))}
      >
        <SourceFields before={source} />
      </DialogButton>
      <DialogButton label="Delete" title={`Delete ${id}?`} run={() => send('DELETE', path`v1/sources/${id}`)}>
        <p>Its couplings get no more readings from it. Those that are stored stay.</p>
      </DialogButton>
    </>
  );
  return (
    <Section title={id} actions={actions}>
      <Facts
        facts={[
          ['State', state === 'refused' ? <Severity level="critical" text="Topic refused" /> : sentence(state)],
          ['Site', site],
          ['Format', format],
          ['Topic', <code>{topic}</code>],
          ['Times', source.time === 'arrival' ? 'Of arrival' : source.timezone],
          ['Last message', lastMessageAt ? ago(lastMessageAt) : 'None yet'],
          ['Unmapped', unmappedTags > 0 && <a href="#/unmapped-tags">{count(unmappedTags, 'tag')}</a>],
        ]}
      />
      {warnings.length > 0 && <p class="note warning">{warnings.join(' ')}</p>}
      <details open={mappings.length <= OPEN_UP_TO || undefined}>
        <summary>{count(mappings.length, 'mapped tag')}</summary>
        <Table
          rows={mappings}
          keyOf={(mapping) => JSON.stringify(mapping)}
          empty=""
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
            ['Coupling', ({ coupling }) => <CouplingLink id={coupling} />],
            ['Signal', ({ signal }) => signal],
            [
              'Read as',
              ({ scale, offset, unit, goodWhen }) =>
                [
                  scale && `× ${scale}`,
                  offset && `+ ${offset}`,
                  unit,
                  labelsText(goodWhen) && `if ${labelsText(goodWhen)}`,
                ]
                  .filter(Boolean)
                  .join(' '),
            ],
            [
              'Actions',
              (mapping) => (
                <DialogButton label="Unmap" title={`Unmap ${mapping.tag}?`} run={() => unmap(mapping)}>
                  <p>{`${mapping.coupling} then gets no ${mapping.signal} from it.`}</p>
                </DialogButton>
              ),
              'buttons',
            ],
          ]}
        />
      </details>
    </Section>
  );
}
