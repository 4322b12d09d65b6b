import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { getItems, path } from '../api/http';
import type { CatalogueSize, Configuration, CouplingType, TypeField } from '../api/types';
import { ONCE, useData } from '../api/use-data';
import { limitLabel, useRuleBook } from '../rules/rule-book';
import { amount, figure } from '../text/numbers';
import { Field, Select, type Choice } from '../widgets/fields';
import { Facts, Section, type Fact } from '../widgets/page';

export const TYPE_FIELDS: Record<TypeField, string> = {
  setpointNm: 'Setpoint (Nm)',
  setpointN: 'Setpoint (N)',
  elements: 'Number of elements',
  pitchDiameterMm: 'Pitch diameter (mm)',
  brakeDiscMm: 'Brake disc (mm)',
  performanceLevel: 'Performance level',
  loadDirections: 'Load directions',
};

const PICK: Choice = ['', 'Choose…'];

function choicesFor(field: TypeField, size: CatalogueSize | undefined): Choice[] | undefined {
  if (field === 'loadDirections')
    return [
      ['1', 'One'],
      ['2', 'Two: halves the wear limit'],
    ];
  if (field === 'performanceLevel') return ['1', '2', '3'];
  return field === 'brakeDiscMm' ? (size?.brakeDiscs?.map(({ brakeDiscMm }) => String(brakeDiscMm)) ?? []) : undefined;
}

/** Type and size from the catalogue, and then only the fields that this type needs. */
export function Equipment({ types, before }: { types: CouplingType[]; before: Partial<Configuration> }): VNode {
  const [chosen, choose] = useState({ type: before.type ?? '', size: before.size ?? '', linear: !!before.setpointN });
  const type = types.find(({ type }) => type === chosen.type);
  const sizes = useData(
    async () => (type ? getItems<CatalogueSize>(path`v1/catalogue/${type.type}`) : []),
    [chosen.type],
    ONCE,
  );
  const size = sizes.value?.find(({ size }) => size === chosen.size);
  const required = (chosen.linear && type?.requiresInLinearUse) || type?.requires || [];
  const range =
    size?.setpointMaxNm && `Adjustable from ${amount(size.setpointMinNm)} to ${amount(size.setpointMaxNm, 'Nm')}.`;
  const figures = useRuleBook().limits.flatMap((limit): Fact[] => {
    const value = size?.[limit.name as keyof CatalogueSize];
    return typeof value === 'number' ? [[limitLabel(limit), figure(value)]] : [];
  });

  return (
    <Section title="What it is">
      <Select
        label="Type"
        name="type"
        required
        value={chosen.type}
        onValue={(type) => choose({ type, size: '', linear: false })}
        choices={[PICK, ...types.map(({ type, description }): Choice => [type, `${type}: ${description}`])]}
      />
      {type && (
        <div class="fields" key={type.type}>
          {type.sizes.length > 0 ? (
            <Select
              label="Size"
              name="size"
              required
              value={chosen.size}
              onValue={(size) => choose({ ...chosen, size })}
              choices={[PICK, ...type.sizes]}
            />
          ) : (
            <Field label="Size" name="size" initial={chosen.size} />
          )}
          {type.requiresInLinearUse && (
            <Select
              label="It limits"
              value={chosen.linear ? 'A force' : 'A torque'}
              onValue={(use) => choose({ ...chosen, linear: use === 'A force' })}
              choices={['A torque', 'A force']}
            />
          )}
          {[...new Set([...required, ...(type.optional ?? [])])].map((name) => {
            const field = {
              name,
              label: TYPE_FIELDS[name],
              required: required.includes(name),
              initial: type.type === before.type ? before[name] : undefined,
            };
            const choices = choicesFor(name, size);
            if (choices) return <Select key={name} {...field} choices={[PICK, ...choices]} />;
            return <Field key={name} {...field} numeric hint={(name === 'setpointNm' && range) || undefined} />;
          })}
        </div>
      )}
      {figures.length > 0 && (
        <div class="note">
          <h3>
            {type?.maker} {type?.sheet}
          </h3>
          <Facts facts={figures} />
        </div>
      )}
    </Section>
  );
}
