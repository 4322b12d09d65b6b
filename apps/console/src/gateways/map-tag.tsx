import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { getSome } from '../api/http';
import type { Coupling } from '../api/types';
import { ONCE, useData } from '../api/use-data';
import { SIGNAL_CHOICES } from '../text/names';
import { DialogButton } from '../widgets/actions';
import { Field, Select, Tick } from '../widgets/fields';
import { Values } from '../widgets/form';
import { MappingPreview, useFirstValues } from './mapping-preview';
import { changeSource, labelsText, type Mapping, type TagValue } from './source';

const UNITS = 'Nm kNm daNm lbf·ft rpm 1/s rad/s kW W MW hp N kN t mm µm in degrees mrad °C °F K'.split(' ');

interface Props {
  source: string;
  site: string;
  /** Of a tag that has been seen. */
  tag?: string;
  labels?: Record<string, string>;
  last?: TagValue;
}

function mappingFrom(values: Values, labels: Record<string, string> = {}): Mapping {
  const where = Object.entries(labels).filter(([label]) => values.ticked('where').includes(label));
  const sign = values.text('goodWhen');
  const [, name, wanted] = /^(.+?) *= *(.+)$/.exec(sign ?? '') ?? [];
  if (sign && !name) throw new Error('Good only when: write a name, = and a value, such as quality=192.');
  return {
    coupling: values.raw('coupling').trim(),
    signal: values.raw('signal') as Mapping['signal'],
    unit: values.text('unit'),
    scale: values.number('scale'),
    offset: values.number('offset'),
    where: where.length > 0 ? Object.fromEntries(where) : undefined,
    goodWhen: name ? { [name]: wanted } : undefined,
  };
}

export function MapTag(props: Props): VNode {
  const { source, tag, labels } = props;
  async function run(values: Values): Promise<void> {
    const mapping = { tag: tag ?? values.raw('tag').trim(), ...mappingFrom(values, labels) };
    await changeSource(source, {}, (mappings) => [...mappings, mapping]);
  }
  return (
    <DialogButton label={tag ? 'Map' : 'Map a tag'} title={`Map ${tag ?? 'a tag'}`} submit="Save" run={run}>
      <MappingFields {...props} />
    </DialogButton>
  );
}

function MappingFields({ source, site, tag, labels = {}, last }: Props): VNode {
  const seen = useFirstValues(last);
  const [typed, setTyped] = useState<{ mapping: Mapping; example?: number }>();
  function onInput(event: Event): void {
    const values = new Values((event.target as HTMLInputElement).form!);
    try {
      setTyped({ mapping: mappingFrom(values), example: values.number('example') });
    } catch {
      // Half typed. Saving says what is wrong.
      setTyped(undefined);
    }
  }
  const values = typed?.example === undefined ? seen : [...seen, typed.example];
  return (
    <div class="stack" onInput={onInput}>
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
      <div class="fields">
        <Field label="Good only when" name="goodWhen" hint="Such as quality=192. Mostly not needed." />
        <Field label="Try a value" name="example" numeric hint="As the gateway would send it." />
      </div>
      {Object.entries(labels).map(([label, value]) => (
        <Tick key={label} name="where" value={label} label={`Only where ${labelsText({ [label]: value })}`} initial />
      ))}
      <div aria-live="polite">
        {typed?.mapping.coupling && typed.mapping.signal && (
          <MappingPreview source={source} mapping={typed.mapping} values={values} />
        )}
      </div>
    </div>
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
