import type { VNode } from 'preact';
import type { Configuration } from '../api/types';
import { SIGNAL_NAMES, SIGNALS } from '../text/names';
import { Field, Select } from '../widgets/fields';
import type { Values } from '../widgets/form';
import { Section } from '../widgets/page';

type Sensors = Pick<Configuration, 'torqueSensor' | 'signalRanges'>;
type Ranges = Record<string, { min?: number | null; max?: number | null } | null | undefined>;

const MEASURED = SIGNAL_NAMES.filter((signal) => signal !== 'disengaged');
const ENDS = [
  ['min', 'from'],
  ['max', 'up to'],
] as const;

export function sensorsFrom(values: Values, before: Sensors): object {
  const ranges = MEASURED.map((signal) => {
    const [min, max] = ENDS.map(([end]) => values.number(`${signal}.${end}`));
    if ((min ?? -Infinity) >= (max ?? Infinity))
      throw new Error(`${SIGNALS[signal].label}: the range must go from the lower figure up to the higher.`);
    return [signal, { min, max }];
  });
  // Writing out the default would make a new version of a configuration that has not changed.
  const chosen = values.raw('torqueSensor');
  return {
    torqueSensor: chosen === 'shaft' && !before.torqueSensor ? undefined : chosen,
    signalRanges: Object.fromEntries(ranges),
  };
}

export function SensorFields({ before }: { before: Sensors }): VNode {
  const ranges: Ranges = before.signalRanges ?? {};
  return (
    <Section title="Its sensors">
      <Select
        label="Torque is measured"
        name="torqueSensor"
        initial={before.torqueSensor ?? 'shaft'}
        hint="A drive's figure includes what speeds up the motor itself, so it cannot show at what load the coupling releases."
        choices={[
          ['shaft', 'On the shaft'],
          ['motor', "By the motor's drive"],
        ]}
      />
      <details open={Object.keys(ranges).length > 0 || undefined}>
        <summary>Measuring ranges: a value outside is a sensor fault, and is not judged</summary>
        <div class="fields pairs">
          {MEASURED.flatMap((signal) =>
            ENDS.map(([end, word]) => (
              <Field
                key={`${signal}.${end}`}
                label={`${SIGNALS[signal].label} ${word} (${SIGNALS[signal].unit})`}
                name={`${signal}.${end}`}
                initial={ranges[signal]?.[end]}
              />
            )),
          )}
        </div>
      </details>
    </Section>
  );
}
