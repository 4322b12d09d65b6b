import { forecastWear } from '@cw/core/analytics/wear/forecast';
import { toIso } from '@cw/core/time';
import { now } from '@cw/runtime/clock';
import type { StoredCoupling } from '@cw/store/couplings/coupling-store';
import { Database } from '@cw/store/database/database';
import { isoOrNull } from '@cw/store/findings/views';
import { readWearHistory } from '@cw/store/wear/hours';
import { installedUnit } from '@cw/store/wear/unit';
import { Injectable } from '@nestjs/common';
import type { ForecastView } from './analytics.schemas';

const rounded = (value: number): number => Number(value.toPrecision(6));

@Injectable()
export class ForecastService {
  constructor(private readonly database: Database) {}

  async forecast(coupling: StoredCoupling): Promise<ForecastView> {
    const { equipment, from } = installedUnit(coupling, now());
    const { hours } = await readWearHistory(this.database, coupling, from);
    const forecast = forecastWear(hours, equipment.limits);
    return {
      ...forecast,
      rateMmPerDay: forecast.rateMmPerDay === null ? null : rounded(forecast.rateMmPerDay),
      reachesLimitAt: isoOrNull(forecast.reachesLimitAt),
      earliest: isoOrNull(forecast.earliest),
      latest: isoOrNull(forecast.latest),
      points: forecast.points.map(({ at, wearMm, readings }) => ({ ts: toIso(at), wearMm: rounded(wearMm), readings })),
      band: forecast.band().map(({ at, wearMm, lowMm, highMm }) => ({
        ts: toIso(at),
        wearMm: rounded(wearMm),
        lowMm: rounded(lowMm),
        highMm: rounded(highMm),
      })),
    };
  }
}
