import type { VNode } from 'preact';
import { getSome } from '../api/http';
import type { Coupling } from '../api/types';
import { ONCE, useData } from '../api/use-data';
import { SIGNAL_CHOICES } from '../text/names';
import { DialogButton } from '../widgets/actions';
import { Field, Select, Tick } from '../widgets/fields';
import type { Values } from '../widgets/form';
import { changeSource, labelsText, type Mapping } from './source';

const UNITS = 'Nm kNm daNm lbf·ft rpm 1/s rad/s kW W MW hp N kN t mm µm in degrees mrad °C °F K'.split(' ');

interface Props {
  source: string;
  site: string;
  /** Of a tag that has been seen. */
  tag?: string;
  labels?: Record<string, string>;
}

export function MapTag({ source, site, tag, labels = {} }: Props): VNode {
  async function run(values: Values): Promise<void> {
    const where = Object.entries(labels).filter(([label]) => values.ticked('where').includes(label));
    const mapping = {
      tag: tag ?? values.raw('tag').trim(),
      coupling: values.raw('coupling').trim(),
      signal: values.raw('signal') as Mapping['signal'],
      unit: values.text('unit'),
      scale: values.number('scale'),
      offset: values.number('offset'),
      where: where.length > 0 ? Object.fromEntries(where) : undefined,
    };
    await changeSource(source, {}, (mappings) => [...mappings, mapping]);
  }
  return (
    <DialogButton label={tag ? 'Map' : 'Map a tag'} title={`Map ${tag ?? 'a tag'}`} submit="Save" run={run}>
      {!tag && <Field label="Tag" name="tag" hint="Its name at the gateway." required />}
      <CouplingField site={site} />
      <Select label="Signal" name="signal" choices={[['', 'Choose…'], ...SIGNAL_CHOICES]} required />
      <Field
        label="Unit"
        name="unit"
        suggestions={UNITS}
        hint="Of value × scale + offset. Empty if it is the signal's own."
      />
      <div class="fields">
        <Field label="Scale" name="scale" numeric placeholder="1" />
        <Field label="Offset" name="offset" numeric placeholder="0" />
      </div>
      {Object.entries(labels).map(([label, value]) => (
        <Tick key={label} name="where" value={label} label={`Only where ${labelsText({ [label]: value })}`} initial />
      ))}
    </DialogButton>
  );
}

function CouplingField({ site }: { site: string }): VNode {
  const { value } = useData(() => getSome<Coupling>('v1/couplings', { site }, 1000), [site], ONCE);
  return (
    <Field
      label="Coupling"
      name="coupling"
      suggestions={value?.items.map(({ id }) => id).sort() ?? []}
      hint={`One of the site ${site}.`}
      required
    />
  );
}
