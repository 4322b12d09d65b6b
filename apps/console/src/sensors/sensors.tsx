import type { VNode } from 'preact';
import { ask } from '../api/http';
import { ONCE, useData } from '../api/use-data';
import { setQuery, useRoute } from '../shell/route';
import { Select } from '../widgets/fields';
import { Loaded } from '../widgets/loaded';
import { Page, Section } from '../widgets/page';
import { defectsOf, FAULTS, FLAWS, isDrive, MACHINES, samplingsOf, SPEEDS, SWITCHES, TORQUES } from './choices';
import type { Choices, Troubles } from './choices';
import { Findings, type Report } from './findings';
import { Trace } from './trace';

/** The choices live in the address, so that a comparison can be sent to a colleague. */
export function Sensors(): VNode {
  const { query } = useRoute();
  const change = (name: string, value: string): void => setQuery({ [name]: value, fromS: null, toS: null });

  function select(label: string, name: string, choices: Choices): [string, VNode] {
    const [value] = choices.find(([one]) => one === query[name]) ?? choices[0];
    return [
      value,
      <Select key={name} label={label} value={value} choices={choices} onValue={(one) => change(name, one)} />,
    ];
  }
  const [machine, machineField] = select('Machine', 'machine', MACHINES);
  const [defect, defectField] = select('The coupling is', 'defect', defectsOf(machine));
  const [sampling, samplingField] = select('Sampling', 'sampling', samplingsOf(machine));
  const fitted = isDrive(machine)
    ? [
        select('Torque', 'torque', TORQUES),
        select('Speeds', 'speeds', SPEEDS),
        select('Limit switch', 'switch', SWITCHES),
      ]
    : [];
  const sensors = fitted.flatMap(([value]) => (value === 'none' ? [] : value.split(',')));

  function ticks(legend: string, name: string, troubles: Troubles): [string[], VNode | false] {
    const possible = troubles.filter(([, , needs]) => needs.test(isDrive(machine) ? sensors.join() : 'probe'));
    const ticked = possible.map(([value]) => value).filter((value) => query[name]?.split(',').includes(value));
    const toggled = (value: string): string[] =>
      ticked.includes(value) ? ticked.filter((other) => other !== value) : [...ticked, value];
    const field = possible.length > 0 && (
      <fieldset>
        <legend>{legend}</legend>
        {possible.map(([value, text]) => (
          <label key={value} class="tick">
            <input
              type="checkbox"
              checked={ticked.includes(value)}
              onChange={() => change(name, toggled(value).join())}
            />
            <span>{text}</span>
          </label>
        ))}
      </fieldset>
    );
    return [ticked, field];
  }
  const [flaws, flawFields] = ticks('Flaws of sound sensors', 'flaws', FLAWS);
  const [faults, faultFields] = ticks('Broken sensors', 'faults', FAULTS);

  const seed = Number(query.seed) || 1;
  const request = { machine, sensors, sampling, flaws, faults, seed, defect: defect === 'none' ? undefined : defect };
  const part = query.toS ? { fromS: Number(query.fromS ?? 0), toS: Number(query.toS) } : undefined;
  return (
    <Page
      title="What sensors can tell"
      about="A simulated machine, judged by the rules that judge your fleet. Change the sensors, and they watch the same events."
      actions={
        <button type="button" onClick={() => change('seed', String(seed + 1))}>
          Draw another machine
        </button>
      }
    >
      <Section title="Installation">
        <div class="fields">
          {machineField}
          {defectField}
          {fitted.map(([, field]) => field)}
          {samplingField}
        </div>
        {flawFields}
        {faultFields}
      </Section>
      {isDrive(machine) && sensors.length === 0 ? (
        <p class="empty">Choose at least one sensor.</p>
      ) : (
        <Simulation request={request} part={part} />
      )}
    </Page>
  );
}

function Simulation({ request, part }: { request: object; part?: { fromS: number; toS: number } }): VNode {
  const data = useData(() => ask<Report>('v1/simulations', { ...request, ...part }), [request], {
    ...ONCE,
    extent: JSON.stringify(part),
  });
  return (
    <Loaded data={data}>
      {(report) => <Findings report={report} trace={<Trace report={report} part={part} />} />}
    </Loaded>
  );
}
