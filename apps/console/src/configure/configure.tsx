import type { VNode } from 'preact';
import { get, getItems, path, refuseTaken, send } from '../api/http';
import type { Configuration, Coupling, CouplingType, LimitDescription, Version } from '../api/types';
import { ONCE, useData } from '../api/use-data';
import { useSites } from '../fleet/sites';
import { useRuleBook } from '../rules/rule-book';
import { Field, Select } from '../widgets/fields';
import { Form, type Values } from '../widgets/form';
import { Loaded } from '../widgets/loaded';
import { Page, Section } from '../widgets/page';
import { Equipment, TYPE_FIELDS } from './equipment';
import { Overrides, overridesFrom } from './overrides';
import { SensorFields, sensorsFrom } from './sensors';

const DATES = { installedAt: 'Installed on', lastInspectionAt: 'Last inspection', lastWearCheckAt: 'Last wear check' };
const DATE_NAMES = Object.keys(DATES) as (keyof typeof DATES)[];

async function getConfiguration(id: string): Promise<Configuration> {
  const route = path`v1/couplings/${id}`;
  const [coupling, versions] = await Promise.all([get<Coupling>(route), getItems<Version>(`${route}/versions`)]);
  return versions.find(({ version }) => version === coupling.version)!.configuration;
}

/** What the form does not show, such as the duty or a date's time of day, stays as it was. */
function configurationFrom(values: Values, before: Partial<Configuration>, limits: LimitDescription[]): object {
  const each = <Name extends string>(names: Name[], read: (name: Name) => unknown): object =>
    Object.fromEntries(names.map((name) => [name, read(name)]));
  const same = values.text('type') === before.type && values.text('size') === before.size;
  return {
    ...before,
    orderNumber: same ? before.orderNumber : undefined,
    ...each(['site', 'type', 'size', 'name', 'serialNumber', 'environment'], (name) => values.text(name)),
    ...each([...Object.keys(TYPE_FIELDS), 'priorDisengagements', 'gapBaselineMm'], (name) => values.number(name)),
    ...each(DATE_NAMES, (name) =>
      values.text(name) === before[name]?.slice(0, 10) ? before[name] : values.text(name),
    ),
    ...sensorsFrom(values, before),
    limits: overridesFrom(values, limits, before.limits),
    effectiveAt: values.time('effectiveAt'),
  };
}

/** Without an id, adds a coupling. */
export function Configure({ id }: { id?: string }): VNode {
  const data = useData(
    () => Promise.all([getItems<CouplingType>('v1/catalogue'), id ? getConfiguration(id) : {}]),
    [id],
    ONCE,
  );
  return (
    <Page title={id ? `Configure ${id}` : 'Add a coupling'} narrow>
      <Loaded data={data}>{([types, before]) => <ConfigurationForm id={id} types={types} before={before} />}</Loaded>
    </Page>
  );
}

function ConfigurationForm({
  id,
  types,
  before,
}: {
  id?: string;
  types: CouplingType[];
  before: Partial<Configuration>;
}): VNode {
  const sites = useSites().map((site) => site.id);
  const { limits } = useRuleBook();
  async function save(values: Values): Promise<void> {
    const target = id ?? values.text('id') ?? '';
    if (!id) await refuseTaken(path`v1/couplings/${target}`);
    await send('PUT', path`v1/couplings/${target}`, configurationFrom(values, before, limits));
    location.hash = path`#/couplings/${target}`;
  }
  return (
    <Form submit={id ? 'Save as a new version' : 'Add the coupling'} run={save}>
      <Section title="Where it is">
        <div class="fields">
          {!id && (
            <Field label="Id" name="id" hint="Part of its MQTT topic, such as mill-1." autocapitalize="none" required />
          )}
          <Field
            label="Site"
            name="site"
            initial={before.site}
            suggestions={sites}
            hint="Pick one, or name a new one."
            autocapitalize="none"
            required
          />
          <Field label="Name" name="name" initial={before.name} hint="Optional." />
        </div>
      </Section>
      <Equipment types={types} before={before} />
      <SensorFields before={before} />
      <Section title="Its past, and your own limits" about="All optional.">
        <details>
          <summary>Service record</summary>
          <div class="fields">
            {DATE_NAMES.map((name) => (
              <Field key={name} label={DATES[name]} name={name} type="date" initial={before[name]?.slice(0, 10)} />
            ))}
            <Field label="Serial number" name="serialNumber" initial={before.serialNumber} />
            <Field
              label="Earlier disengagements"
              name="priorDisengagements"
              numeric
              initial={before.priorDisengagements}
            />
            <Field label="Gap a1 as set (mm)" name="gapBaselineMm" numeric initial={before.gapBaselineMm} />
            <Select
              label="Environment"
              name="environment"
              initial={before.environment === 'harsh' ? 'harsh' : ''}
              choices={[
                ['', 'Normal'],
                ['harsh', 'Harsh: halves intervals'],
              ]}
            />
          </div>
        </details>
        <Overrides limits={limits} before={before.limits} />
        {id && (
          <Field
            label="In force from"
            name="effectiveAt"
            type="datetime-local"
            hint="Now, if left empty. A time in the past has the readings since then judged again."
          />
        )}
      </Section>
    </Form>
  );
}
