import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { ask, path } from '../api/http';
import type { Answer } from '../api/types';
import { ONCE, useData } from '../api/use-data';
import { SIGNALS } from '../text/names';
import { amount } from '../text/numbers';
import { Table } from '../widgets/table';
import type { Mapping, TagValue } from './source';

type Preview = Answer<'/v1/sources/{id}/preview-mapping', 'post'>;

const SHOWN = 5;

/** The first values that a tag has while this is shown. */
export function useFirstValues(last: TagValue | undefined): TagValue[] {
  const [values, setValues] = useState<TagValue[]>([]);
  useEffect(() => {
    if (last !== undefined) setValues((before) => [...before, last].slice(0, SHOWN));
  }, [last]);
  return values;
}

/** A tag's values as a mapping would read them, beside the coupling's limit. */
export function MappingPreview({
  source,
  mapping,
  values,
}: {
  source: string;
  mapping: Mapping;
  values: TagValue[];
}): VNode {
  const { value: preview, error } = useData(
    () => ask<Preview>(path`v1/sources/${source}/preview-mapping`, { mapping, values }),
    [source, mapping],
    { ...ONCE, extent: JSON.stringify(values) },
  );
  if (error) return <p class="note warning">{error}</p>;
  if (!preview) return <></>;
  const { unit } = SIGNALS[mapping.signal];
  const shown = ({ value, bad }: Preview['values'][number]): string => {
    if (typeof value === 'boolean') return value ? 'Disengaged' : 'Engaged';
    return bad ? 'Cannot be used' : amount(value, unit);
  };
  const { limit, warning } = preview;
  return (
    <>
      {preview.values.length > 0 && (
        <Table
          rows={preview.values}
          empty=""
          columns={[
            ['Sent', ({ sent }) => String(sent ?? '–')],
            ['Read as', shown],
            limit !== null && [
              `Of the ${limit.name}`,
              ({ value }) => (typeof value === 'number' ? amount((100 * value) / limit.value, '%') : '–'),
            ],
          ]}
        />
      )}
      {warning ? (
        <p class="note warning">{warning}</p>
      ) : (
        limit && <p class="about">{`The ${limit.name} of ${mapping.coupling} is ${amount(limit.value, unit)}.`}</p>
      )}
    </>
  );
}
