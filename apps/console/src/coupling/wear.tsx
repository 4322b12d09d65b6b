import type { VNode } from 'preact';
import { get, path } from '../api/http';
import type { Answer, Coupling } from '../api/types';
import { useData } from '../api/use-data';
import { Chart, type Line } from '../charts/chart';
import { sentence } from '../text/names';
import { amount } from '../text/numbers';
import { ago, day } from '../text/times';
import { Loaded } from '../widgets/loaded';
import { Facts, Section, type Fact } from '../widgets/page';
import { limitsOf } from './limits-of';

type Forecast = Answer<'/v1/couplings/{id}/wear-forecast'>;

function linesOf({ points, band }: Forecast): Line[] {
  const expected = (label: string, style: Line['style'], part: 'wearMm' | 'lowMm' | 'highMm'): Line[] =>
    band.length > 0 ? [{ label, style, points: band.map((point) => [Date.parse(point.ts), point[part]]) }] : [];
  return [
    { label: 'Measured', style: 'dots', points: points.map(({ ts, wearMm }) => [Date.parse(ts), wearMm]) },
    ...expected('Forecast', 'dashed', 'wearMm'),
    ...expected('90 % band, high', 'edge', 'highMm'),
    ...expected('Low', 'edge', 'lowMm'),
  ];
}

function factsOf({ reached, reachesLimitAt: at, earliest, latest, rateMmPerDay, trend }: Forecast): Fact[] {
  return [
    [
      reached ? 'Reached its limit' : 'Reaches its limit',
      at && (
        <>
          {day(at)} <small>{ago(at)}</small>
        </>
      ),
    ],
    ['Earliest (90 % interval)', !reached && earliest && day(earliest)],
    ['Latest', !reached && earliest && (latest ? day(latest) : 'Not known')],
    [
      'Rate',
      rateMmPerDay !== null && (
        <>
          {amount(Number((rateMmPerDay * 30).toPrecision(2)), 'mm')} <small>in 30 days</small>
        </>
      ),
    ],
    ['Trend', trend && sentence(trend)],
  ];
}

export function Wear({ coupling }: { coupling: Coupling }): VNode {
  const data = useData(() => get<Forecast>(path`v1/couplings/${coupling.id}/wear-forecast`), [coupling.id], {
    everyS: 60,
  });
  return (
    <Section title="Wear and its forecast">
      <Loaded data={data}>
        {(forecast) => (
          <>
            <Facts large facts={factsOf(forecast)} />
            {forecast.reason && <p class="note">{forecast.reason}</p>}
            {forecast.points.length > 0 && (
              <Chart
                title="Wear"
                unit="mm"
                height={280}
                lines={linesOf(forecast)}
                limits={limitsOf(coupling, 'wearMm')}
              />
            )}
          </>
        )}
      </Loaded>
    </Section>
  );
}
