import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ask, get, path } from '../api/http';
import type { Answer, Coupling } from '../api/types';
import { ONCE, useData } from '../api/use-data';
import { Bars } from '../charts/bars';
import type { Standing } from '../fleet/tile';
import { setQuery, useRoute } from '../shell/route';
import { amount, count, figure } from '../text/numbers';
import { dateTime, duration } from '../text/times';
import { Field, Select } from '../widgets/fields';
import { Form, type Values } from '../widgets/form';
import { Loaded } from '../widgets/loaded';
import { Facts, Section } from '../widgets/page';
import { usePeriod } from '../widgets/period';
import { Severity } from '../widgets/status';

type Spectrum = Answer<'/v1/couplings/{id}/load-spectrum'>;

type Outcome = Answer<'/v1/couplings/{id}/what-if', 'post'>;

export function Load({ coupling }: Standing): VNode {
  const { from, select } = usePeriod('30');
  const { maxGapS } = useRoute().query;
  const data = useData(
    () => get<Spectrum>(path`v1/couplings/${coupling.id}/load-spectrum`, { from, bins: 16, maxGapS }),
    [coupling.id, from, maxGapS],
    ONCE,
  );
  return (
    <>
      <div class="filters">
        {select}
        <Select
          label="Gaps (maxGapS)"
          value={maxGapS ?? ''}
          onValue={(maxGapS) => setQuery({ maxGapS })}
          choices={[
            ['', 'Default'],
            ['86400', 'Up to 1 day'],
            ['604800', 'Up to 7 days'],
          ]}
        />
      </div>
      <Section title="Load spectrum" about="Cycles by rainflow count (ASTM E1049), and the time at each level.">
        <Loaded data={data}>
          {(spectrum) =>
            spectrum.readings > 0 ? (
              <SpectrumBars {...spectrum} />
            ) : (
              <p class="empty">No load was read in this period.</p>
            )
          }
        </Loaded>
      </Section>
      {(coupling.setpointNm ?? coupling.setpointN) && <WhatIf key={from} coupling={coupling} from={from} />}
    </>
  );
}

function Notes({ notes }: { notes: string[] }): VNode | null {
  return notes.length > 0 ? <p class="note">{notes.join(' ')}</p> : null;
}

function SpectrumBars({ signal, readings, from, to, totalCycles, cycles, levels, notes }: Spectrum): VNode {
  const unit = signal === 'forceN' ? 'N' : 'Nm';
  return (
    <>
      <p>
        {count(totalCycles, 'cycle')} in {count(readings, 'reading')}, from {dateTime(from)} to {dateTime(to)}.
      </p>
      <div class="columns">
        <Bars
          title="Cycles by range (logarithmic bars)"
          bars={cycles.toReversed().map((bin) => ({
            label: `up to ${amount(bin[`range${unit}`], unit)}`,
            size: Math.log1p(bin.count),
            text: figure(bin.count),
          }))}
        />
        <Bars
          title="Time at each level"
          bars={levels.toReversed().map((bin) => ({
            label: `${amount(bin[`from${unit}`])} to ${amount(bin[`to${unit}`], unit)}`,
            size: bin.durationS,
            text: duration(bin.durationS),
          }))}
        />
      </div>
      <Notes notes={notes} />
    </>
  );
}

function WhatIf({ coupling, from }: { coupling: Coupling; from?: string }): VNode {
  const [outcome, setOutcome] = useState<Outcome | undefined>(undefined);
  const unit = coupling.setpointN ? 'N' : 'Nm';
  const field = `setpoint${unit}` as const;
  async function run(values: Values): Promise<void> {
    setOutcome(undefined);
    setOutcome(await ask(path`v1/couplings/${coupling.id}/what-if`, { [field]: values.number(field), from }));
  }
  return (
    <Section
      title="What if the setpoint were different?"
      about="Counts the overloads of this period. Nothing is changed."
    >
      <Form inline submit="Count" run={run}>
        <Field label={`Setpoint (${unit})`} name={field} numeric required initial={coupling[field]} />
      </Form>
      <div role="status">
        {outcome && (
          <Facts
            large
            facts={[
              [
                `Trips at ${amount(outcome[field], unit)}`,
                `${outcome.lowerBound ? 'At least ' : ''}${outcome.wouldTrip}`,
              ],
              ['Further warnings', outcome.wouldWarn],
              ['Trips that did happen', outcome.disengagements],
              ['The coupling allows it', outcome.allowed ? 'Yes' : <Severity level="warning" text="No" />],
            ]}
          />
        )}
      </div>
      {outcome && <Notes notes={outcome.notes} />}
    </Section>
  );
}
