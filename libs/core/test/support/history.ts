import { parseConfiguration, resolveConfiguration } from '@cw/core/configuration/index';
import { nextConfirmation } from '@cw/core/engine/confirmations';
import { evaluate, standing } from '@cw/core/engine/evaluate';
import { disengagementsOf } from '@cw/core/findings/disengagements';
import { initialState } from '@cw/core/engine/state';
import { BAD, ReadingsBuilder } from '@cw/core/readings/readings';
import { SIGNAL } from '@cw/core/readings/signals';
import { RULES } from '@cw/core/rules/index';
import { jobFor } from '@cw/core/rules/wording';
import { doubtsOf } from '@cw/core/findings/doubts';

/** In these tests, times are seconds after this moment. */
const START = Date.UTC(2026, 2, 2) * 1000;
export const micros = (second) => START + Math.round(second * 1e6);
const inSeconds = (time) => (time === null ? null : (time - START) / 1e6);

export const safetyCoupling = (more = {}) => ({ type: 'LX-SE', size: '3.5-30', setpointNm: 100_000, ...more });
export const drumCoupling = (more = {}) => ({ type: 'TTXs', size: '6', loadDirections: 2, ...more });
export const gearCoupling = (more = {}) => ({ type: 'LX', size: '3.5', ...more });
export const clutch = (more = {}) => ({ type: '435.604.5', size: '6', setpointNm: 2000, ...more });
export const elements = (more = {}) => ({
  type: '441.604.0',
  size: '1',
  elements: 4,
  pitchDiameterMm: 500,
  setpointNm: 50_000,
  ...more,
});

/** Values of one signal, at 1 Hz from second 0 unless told. 'bad' is a value that the gateway marked. */
export const signal = (name, values, { from = 0, every = 1 } = {}) =>
  values.map((value, index) => ({ t: from + index * every, [name]: value }));
export const torque = (values, timing?) => signal('torqueNm', values, timing);

export function readingsOf(rows) {
  const builder = new ReadingsBuilder();
  for (const { t, ...values } of rows) {
    for (const [name, value] of Object.entries(values))
      builder.add(micros(t), SIGNAL[name], value === 'bad' ? BAD : Number(value));
  }
  return builder.build();
}

function version(from, { installedAt, ...body }) {
  const { configuration } = parseConfiguration('test', { site: 'test', ...body });
  return {
    from,
    equipment: resolveConfiguration(configuration).equipment,
    installedAt: installedAt === undefined ? 0 : micros(installedAt),
  };
}

export function given(configuration) {
  const timeline = { rules: RULES, versions: [version(0, configuration)], interventions: [], voided: [] };
  let pause;
  const plant = {
    timeline,
    changedAt: (second, changed) => (timeline.versions.push(version(micros(second), changed)), plant),
    replacedAt: (second) => (timeline.interventions.push({ kind: 'replacement', at: micros(second) }), plant),
    reengagedAt: (second, tripSecond) => (
      timeline.interventions.push({ kind: 'reengagement', at: micros(second), tripAt: micros(tripSecond) }),
      plant
    ),
    byHandAt: (...times) => (
      times.forEach((at) => timeline.interventions.push({ kind: 'hand-reading', at: micros(at) })),
      plant
    ),
    voided: (name, from, to) => (timeline.voided.push({ signal: name, from: micros(from), to: micros(to) }), plant),

    /** After the readings nothing more arrives, while a link that announces its death is up, or not. */
    thenPause: (linkUp) => ((pause = { linkUp }), plant),

    when(...rows) {
      const { state, findings } = evaluate(timeline, initialState(), readingsOf(rows.flat()));
      const confirmation = pause && nextConfirmation(timeline, state, pause.linkUp);
      if (confirmation) timeline.interventions.push(confirmation);
      findings.push(...standing(timeline, state));
      const alerts = findings
        .map((alert) => ({ ...alert, raisedAt: inSeconds(alert.raisedAt), clearedAt: inSeconds(alert.clearedAt) }))
        .sort((a, b) => a.raisedAt - b.raisedAt);
      return {
        readings: state.readings,
        alerts,
        jobs: findings.flatMap((alert) => jobFor(alert) ?? []),
        doubts: doubtsOf(findings).map(({ signal, from, to }) => [
          signal,
          inSeconds(from),
          Math.round(1000 * inSeconds(to)) / 1000,
        ]),
        confirmedAt: confirmation && inSeconds(confirmation.at),
        of: (kind) => alerts.filter((alert) => alert.kind === kind),
        disengagements: disengagementsOf(findings).map((trip) => ({
          ...trip,
          at: inSeconds(trip.at),
          reengagedAt: inSeconds(trip.reengagedAt),
        })),
      };
    },
  };
  return plant;
}
