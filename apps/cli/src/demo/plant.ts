import { readProbe } from '@cw/core/simulation/gear-coupling';
import { readPointer } from '@cw/core/simulation/hoist';
import { Random } from '@cw/core/simulation/random';
import { recordDrive, type DemoDrive } from './drive';
import { DAY_S, type Machine, type Overload, type Signals } from './machine';

export const SITES = {
  steelworks: 'Steelworks (simulated)',
  harbour: 'Harbour (simulated)',
  quarry: 'Quarry (simulated)',
};

const random = new Random(1, 'demo');

function trips(
  ...rows: [daysAgo: number, peak: number, downMinutes: number, cause?: string, note?: string][]
): Overload[] {
  return rows.map(([daysAgo, peak, downMinutes, cause, note]) => ({
    daysAgo,
    trip: { peak, downMinutes, cause, note },
  }));
}

/** A drive with torque, speed and a limit switch unless told, and with what else is measured on it. */
function driven(
  machine: Pick<Machine, 'id' | 'configuration' | 'ages'>,
  drive: Pick<DemoDrive, 'drive' | 'ratedRpm'> & Partial<DemoDrive>,
  others: (second: number) => Signals = () => ({}),
): Machine {
  const { signalsAt, overloads } = recordDrive(machine.id, {
    setpointNm: machine.configuration.setpointNm!,
    sensors: ['shaft-torque', 'input-speed', 'latched-switch'],
    ...drive,
  });
  return { ...machine, overloads, signalsAt: (second) => ({ ...signalsAt(second), ...others(second) }) };
}

/** Three seconds after the start, and then every four minutes, a billet trips it for a minute and a half. */
const roughingStand = driven(
  {
    id: 'mill-1',
    configuration: { site: 'steelworks', name: 'Roughing stand', type: 'LX-SE', size: '3.5-30', setpointNm: 100_000 },
    ages: { installedAt: 700 },
  },
  {
    drive: 'rolling-stand',
    ratedRpm: 48.5,
    sensors: ['shaft-torque', 'input-speed', 'output-speed', 'latched-switch'],
    liveTrip: { atS: 3, downS: 90, cycleS: 240 },
    overloads: [
      ...trips(
        [163, 1.01, 42, 'Cold billet', 'The furnace had been held for an hour.'],
        [131, 1.02, 35, 'Cold billet'],
        [104, 1.02, 95, 'Cobble', 'The billet had to be cut out of the guide.'],
        [76, 1.04, 28, 'Cold billet'],
        [41, 1.04, 55, 'Wrong roll gap'],
        [23, 1.05, 31, 'Cold billet'],
        [6, 1.06, 38],
      ),
      ...[150, 118, 90, 63, 52, 33, 14].map((daysAgo) => ({ daysAgo })),
    ].sort((a, b) => b.daysAgo - a.daysAgo),
  },
);

function hoist(
  id: string,
  configuration: Partial<Machine['configuration']>,
  checkedDaysAgo: number,
  wearMm: (day: number) => number,
): Machine {
  const pointer = { noiseMm: 0.03, loadDirections: 1, loadedShare: 1 };
  /** Each lift takes a minute, and has its own weight. */
  const liftN = (second: number): number => new Random(Math.floor(second / 60), id).between(65_000, 95_000);
  return {
    id,
    configuration: { site: 'steelworks', name: id, type: 'TTXs', size: '6', loadDirections: 1, ...configuration },
    ages: { installedAt: 1400, lastWearCheckAt: checkedDaysAgo },
    signalsAt: (second) => ({
      wearMm: readPointer(wearMm(second / DAY_S), pointer, random).valueMm,
      radialLoadN: Math.round(liftN(second) + 400 * random.noise()),
    }),
  };
}

function probe(value: number, second: number): number {
  return readProbe(value, Math.max(0.001, value / 200), second * Math.SQRT2, random);
}

function conveyor(id: string, name: string, fullLoadNm: number, radialMm: (day: number) => number): Machine {
  return driven(
    {
      id,
      configuration: { site: 'harbour', name, type: 'LX', size: '1.4', inspectionDays: 365 },
      ages: { installedAt: 900, lastInspectionAt: 200 },
    },
    { drive: 'extruder', ratedRpm: 985, setpointNm: fullLoadNm, sensors: ['shaft-torque', 'input-speed'] },
    (second) => ({ radialMm: probe(radialMm(second / DAY_S), second), angularDeg: probe(0.15, second) }),
  );
}

export const MACHINES: readonly Machine[] = [
  roughingStand,
  driven(
    {
      id: 'mill-2',
      configuration: {
        site: 'steelworks',
        name: 'Intermediate stand',
        type: 'LX-SE',
        size: '5.6-30',
        setpointNm: 140_000,
        inspectionDays: 180,
      },
      ages: { installedAt: 700, lastInspectionAt: 168 },
    },
    { drive: 'rolling-stand', ratedRpm: 72, overloads: trips([142, 1.0, 120, 'Cobble'], [58, 1.01, 64, 'Cobble']) },
  ),
  // Its pointer passes the limit of 4 mm five seconds after the start.
  hoist('hoist-1', { name: 'Ladle crane hoist', loadDirections: 2 }, 40, (day) =>
    day * DAY_S >= 5 ? 4.08 : 3.93 + 0.007 * Math.min(0, day),
  ),
  hoist('hoist-2', { name: 'Scrap crane hoist' }, 72, (day) => 3.1 + 3.2 * Math.exp(day / 170)),
  hoist('crane-1', { site: 'harbour', name: 'Ship unloader hoist', size: '10' }, 97, (day) => 2.4 + 0.003 * day),
  hoist('crane-2', { site: 'harbour', name: 'Container crane hoist', size: '10' }, 84, (day) => 1.3 + 0.002 * day),
  conveyor('conveyor-1', 'Ore conveyor', 42_000, () => 0.3),
  conveyor('conveyor-2', 'Coal conveyor', 33_000, (day) => 0.32 + 0.36 * Math.exp(Math.min(0, day) / 45)),
  driven(
    {
      id: 'crusher-1',
      configuration: {
        site: 'quarry',
        name: 'Primary crusher',
        type: '441.604.0',
        size: '1',
        elements: 4,
        pitchDiameterMm: 500,
        setpointNm: 50_000,
        gapBaselineMm: 2,
      },
      ages: { installedAt: 344 },
    },
    {
      drive: 'shredder',
      ratedRpm: 210,
      overloads: trips(
        [171, 1.0, 18, 'Tramp metal'],
        [127, 0.99, 25, 'Oversize rock'],
        [88, 1.01, 16, 'Tramp metal'],
        [47, 1.0, 48, 'Tramp metal', 'An excavator tooth.'],
        [12, 1.01, 21, 'Oversize rock'],
      ),
    },
    (second) => ({ gapMm: probe(2.2 + (0.0005 * second) / DAY_S, second) }),
  ),
  driven(
    {
      id: 'mixer-1',
      configuration: { site: 'quarry', name: 'Asphalt mixer', type: '435.604.5', size: '6', setpointNm: 1600 },
      ages: { installedAt: 420 },
    },
    { drive: 'extruder', ratedRpm: 1480, overloads: trips([69, 1.03, 75, 'Hardened batch']) },
    (second) => ({
      axialMm: probe(0.3, second),
      radialMm: probe(0.06, second),
      angularDeg: probe(0.012, second),
      temperatureC: Math.round(380 + 60 * Math.sin(second / 1e6) + random.noise()) / 10,
    }),
  ),
];
