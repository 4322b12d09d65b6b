import { SpectrumCounter } from '@cw/core/analytics/spectrum';
import { judgeSetpoint, knownUpTo, SetpointTrial, type Setpoint } from '@cw/core/analytics/what-if';
import { above } from '@cw/core/compare';
import { resolveConfiguration, type Equipment } from '@cw/core/configuration/index';
import type { Version } from '@cw/core/engine/timeline';
import { InvalidInput } from '@cw/core/invalid-input';
import { pieces, type Readings } from '@cw/core/readings/readings';
import { parseIso, toIso, type Micros } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import type { StoredCoupling } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { DisengagementStore } from '@cw/store/disengagements/disengagement-store';
import { isoOrNull } from '@cw/store/findings/views';
import { END } from '@cw/store/readings/reading-store';
import { readingsWithin } from '@cw/store/readings/volume';
import { installedUnit } from '@cw/store/wear/unit';
import { Injectable } from '@nestjs/common';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { ReadingsService } from '../readings/readings.service';
import type { SpectrumQuery, SpectrumView, WhatIfRequest, WhatIfView } from './analytics.schemas';

/** Three years at 1 Hz. */
const MAX_READINGS = 100_000_000;
const ROWS_AT_A_TIME = 8192;
const DEFAULT_MAX_GAP_S = 3600;

/** Answers that take a pass over a coupling's stored load. */
@Injectable()
export class LoadService {
  constructor(
    private readonly database: Database,
    private readonly readings: ReadingsService,
    private readonly disengagements: DisengagementStore,
  ) {}

  async spectrum(coupling: StoredCoupling, query: SpectrumQuery): Promise<SpectrumView> {
    const { equipment } = installedUnit(coupling, now());
    const { silentAfterS, powerMinSpeedRpm } = equipment.limits;
    const { from = 0, to = END, bins, maxGapS = Math.max(DEFAULT_MAX_GAP_S, silentAfterS) } = query;
    const unit = unitOf(equipment);
    const signal = unit === 'N' ? 'forceN' : 'torqueNm';
    const counter = new SpectrumCounter({ signal, bins, maxGapS, powerMinSpeedRpm });
    await this.feed(counter, coupling, from, to);

    const { first, last, cycles, levels, ...seen } = counter.finish();
    const notes = [
      seen.readings === 0 && `There is no ${signal} in this time.`,
      seen.gaps > 0 &&
        `The time at each level leaves out ${seen.gapsS} s in which the load was not known, or was not read for more ` +
          `than ${maxGapS} s. If the gateway reports only changes, give a larger maxGapS.`,
    ];
    return {
      signal,
      ...seen,
      from: isoOrNull(first),
      to: isoOrNull(last),
      maxGapS,
      totalCycles: cycles.reduce((total, { amount }) => total + amount, 0),
      cycles: cycles.map((bin) => ({ [`range${unit}`]: bin.to, count: bin.amount })),
      levels: levels.map((bin) => ({ [`from${unit}`]: bin.from, [`to${unit}`]: bin.to, durationS: bin.amount })),
      notes: notes.filter((note) => note !== false),
    };
  }

  async whatIf(coupling: StoredCoupling, request: WhatIfRequest): Promise<WhatIfView> {
    const { equipment } = installedUnit(coupling, now());
    const setpoint = setpointOf(equipment, request);
    const { value, unit } = setpoint;
    const [from, to] = [request.from ?? 0, request.to ?? END];
    const versions = versionsOf(coupling);
    const trial = new SetpointTrial(versions, setpoint);
    await this.feed(trial, coupling, from, to);

    const { overloads, hasLoad, ...counts } = trial.finish();
    const { objections, ...verdict } = judgeSetpoint(equipment, setpoint);
    const known = knownUpTo(versions, unit, from, to);
    const lowerBound = known !== null && above(value, known);
    const notes = [
      !hasLoad && 'No load was read in this time, so the count says nothing.',
      known !== null &&
        `History above the setpoint in force (${known} ${unit}) cannot be known: the coupling disengages there, and ` +
          `the load might have risen further.${lowerBound ? ' wouldTrip is therefore a lower bound.' : ''}`,
    ];
    return {
      [`setpoint${unit}`]: value,
      ...counts,
      disengagements: await this.disengagements.count(coupling.id, from, to),
      overloads: overloads.map(({ at, peak }) => ({
        at: toIso(at),
        [unit === 'N' ? 'peakForceN' : 'peakTorqueNm']: peak,
      })),
      ...verdict,
      [`knownUpTo${unit}`]: known,
      lowerBound,
      notes: [...objections, ...notes.filter((note) => note !== false)],
    };
  }

  private async feed(
    counter: { add(block: Readings): void },
    coupling: StoredCoupling,
    from: Micros,
    to: Micros,
  ): Promise<void> {
    if (to < from) throw new InvalidInput('to', 'to is before from. Swap them.');
    if ((await readingsWithin(this.database, coupling.key, from, to)) > MAX_READINGS)
      throw new InvalidInput('from', `from and to take in more than ${MAX_READINGS} readings. Narrow them.`);
    for await (const block of this.readings.scanTrusted(coupling, from, to)) {
      for (const piece of pieces(block, ROWS_AT_A_TIME)) {
        counter.add(piece);
        await yieldToOthers();
      }
    }
  }
}

function unitOf({ setpointN }: Equipment): Setpoint['unit'] {
  return setpointN === undefined ? 'Nm' : 'N';
}

function setpointOf(equipment: Equipment, request: WhatIfRequest): Setpoint {
  const unit = unitOf(equipment);
  const [field, other] = unit === 'N' ? (['setpointN', 'setpointNm'] as const) : (['setpointNm', 'setpointN'] as const);
  if (request[other] != null) throw new InvalidInput(other, `${other} does not apply to this coupling. Give ${field}.`);
  const value = request[field];
  if (value == null) throw new InvalidInput(field, `${field} is required: the setpoint to try, in ${unit}.`);
  return { value, unit };
}

function versionsOf({ versions }: StoredCoupling): Version[] {
  return versions.map(({ from, configuration }) => ({
    from,
    equipment: resolveConfiguration(configuration).equipment,
    installedAt: configuration.installedAt === undefined ? 0 : parseIso(configuration.installedAt),
  }));
}
