import type { VNode } from 'preact';
import type { LimitDescription } from '../api/types';
import { limitLabel } from '../rules/rule-book';
import { amount } from '../text/numbers';
import { Field } from '../widgets/fields';
import type { Values } from '../widgets/form';

type Given = Record<string, number | null | undefined>;

/** Under `limits`, so that a limit's name cannot meet that of another field. */
const fieldOf = (name: string): string => `limits.${name}`;

/** An override that has no field stays as it was. */
export function overridesFrom(values: Values, limits: LimitDescription[], before: Given = {}): Given {
  const typed = limits.map(({ name }) => {
    const off = values.text(fieldOf(name))?.toLowerCase() === 'off';
    return [name, off ? null : values.number(fieldOf(name))];
  });
  return { ...before, ...Object.fromEntries(typed) };
}

export function Overrides({ limits, before = {} }: { limits: LimitDescription[]; before?: Given }): VNode {
  const group = (summary: string, some: LimitDescription[]): VNode => (
    <details open={some.some(({ name }) => before[name] !== undefined) || undefined}>
      <summary>{summary}</summary>
      <div class="fields">
        {some.map((limit) => (
          <Field
            key={limit.name}
            label={limitLabel(limit)}
            name={fieldOf(limit.name)}
            initial={before[limit.name] === null ? 'off' : before[limit.name]}
            hint={limit.default === null ? undefined : `${amount(limit.default, limit.unit)} if left empty.`}
          />
        ))}
      </div>
    </details>
  );
  return (
    <>
      {group(
        'Overrides: a figure takes the place of the maker\'s, and "off" switches the check off',
        limits.filter((limit) => limit.default === null),
      )}
      {group(
        "Settings of the rules: a figure takes the place of this product's default",
        limits.filter((limit) => limit.default !== null),
      )}
    </>
  );
}
