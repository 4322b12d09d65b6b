import { DriveTrain, peakResponse, type DriveFigures, type Load } from './drive-train';
import type { Random } from './random';

export const DRIVES = ['rolling-stand', 'reversing-stand', 'shredder', 'extruder', 'heavy-rotor'] as const;
export type Drive = (typeof DRIVES)[number];

/** A driven machine. Each kind of work begins and ends at speed, and is cut short if the coupling releases. */
export interface Machine {
  train: DriveTrain;
  /** A few seconds of ordinary work. */
  work(): void;
  /** Work that comes close to a release, or looks like one. */
  nearMiss(): void;
  /** More than the coupling holds. Returns the load that then remains on the driven side. */
  overload(): number;
}

/**
 * Draws a machine. `strength` is the share of the setpoint at which its coupling really releases: people load a weak
 * one less, and an overload is one that would release even a seized one.
 */
export function drawMachine(drive: Drive, random: Random, strength = 1): Machine {
  const common = {
    controlRate: random.between(4, 14),
    torqueLagS: random.between(0.004, 0.015),
    maxMotorTorque: Math.max(random.between(1.5, 2.2), 1.3 * strength),
    motorFriction: random.between(0.005, 0.02),
    collapseS: random.between(0.0015, 0.0035),
    drag: random.between(0, 0.015),
  };
  return BUILDERS[drive]({ random, common, usual: Math.min(1, strength) });
}

interface Site {
  random: Random;
  common: Omit<
    DriveFigures,
    'ratedRpm' | 'motorInertiaS' | 'loadInertiaS' | 'ringHz' | 'damping' | 'rampS' | 'idleLoad'
  >;
  /** Scales ordinary work. */
  usual: number;
}

const BUILDERS: Record<Drive, (site: Site) => Machine> = {
  'rolling-stand': (site) => stand(site, false),
  'reversing-stand': (site) => stand(site, true),
  shredder,
  extruder,
  'heavy-rotor': heavyRotor,
};

function stand({ random, common, usual }: Site, reversing: boolean): Machine {
  const motorInertiaS = reversing ? random.between(0.5, 0.95) : random.between(0.8, 3);
  const figures = {
    ...common,
    ratedRpm: reversing ? random.spread(30, 150) : random.spread(15, 400),
    motorInertiaS,
    loadInertiaS: motorInertiaS * random.between(0.08, reversing ? 0.2 : 0.3),
    ringHz: random.between(10, 20),
    damping: random.between(0.03, 0.12),
    rampS: reversing ? random.between(0.55, 0.95) : random.between(3, 8),
    idleLoad: random.between(0.02, 0.04),
  };
  const { idleLoad } = figures;
  const train = new DriveTrain(figures);
  const { during, change } = stretches(train);
  const biteS = random.between(0.008, 0.04);
  const bite: Load = (second) => Math.min(1, second / biteS);
  const overshoot = peakResponse(figures, bite);
  let direction = 1;

  /** A billet enters so that the shaft's first swing reaches `peak`. Returns the load of rolling it. */
  function enter(peak: number): number {
    const height = (peak - idleLoad) / overshoot;
    const texture = unevenness(random, 0.03);
    during(random.between(0.8, 3), (second) => idleLoad + height * bite(second) * texture(Math.max(0, second - 0.4)));
    return idleLoad + height;
  }
  function leave(load: number): void {
    change(load, idleLoad, random.spread(0.06, 0.4));
    during(random.between(0.5, 3), () => idleLoad);
    if (!reversing || train.isOpen) return;
    direction = -direction;
    if (random.chance(0.5)) {
      train.rampTo(0, idleLoad);
      during(random.between(0.2, 2), () => idleLoad);
    }
    if (!train.isOpen) train.rampTo(direction * random.between(0.7, 1), idleLoad);
    during(random.between(0.5, 1.5), () => idleLoad);
  }
  const ordinaryPeak = (): number => usual * random.between(0.55, 0.88);

  return {
    train,
    work() {
      const load = enter(ordinaryPeak());
      during(random.between(1, 3), () => load);
      leave(load);
    },
    nearMiss() {
      if (random.chance(0.5)) return leave(enter(Math.min(1.05, train.releaseTorque) * random.between(0.93, 0.995)));
      const coldTail = usual * random.between(0.85, 0.92);
      change(enter(ordinaryPeak()), coldTail, random.between(0.5, 2));
      during(random.between(0.2, 1.5), () => coldTail);
      leave(coldTail);
    },
    overload() {
      if (random.chance(0.4)) return enter(train.releaseTorque * random.between(1.1, 1.8)) * random.between(1, 4);
      const cobble = train.releaseTorque * random.between(1.5, 2.5);
      change(enter(ordinaryPeak()), cobble, random.spread(0.1, 4));
      during(1, () => cobble);
      return cobble * random.between(1, 3);
    },
  };
}

function shredder({ random, common, usual }: Site): Machine {
  const motorInertiaS = random.between(0.8, 2.5);
  const figures = {
    ...common,
    ratedRpm: random.spread(20, 600),
    motorInertiaS,
    loadInertiaS: motorInertiaS * random.between(0.15, 0.5),
    ringHz: random.between(15, 35),
    damping: random.between(0.08, 0.2),
    rampS: random.between(4, 8) / usual,
    idleLoad: random.between(0.04, 0.1),
  };
  const train = new DriveTrain(figures);
  const { during, change } = stretches(train);
  const feed = usual * random.between(0.22, 0.4);
  const hit = hits(train, feed, random.between(0.03, 0.055));

  function shred(count: number, last = (): void => {}): void {
    change(figures.idleLoad, feed, random.between(0.2, 1));
    for (let done = 0; done < count; done++) hit(usual * random.between(0.45, 0.85), random.spread(0.25, 1.2));
    last();
    change(feed, figures.idleLoad, random.spread(0.1, 1));
    during(random.between(0.3, 2), () => figures.idleLoad);
  }
  return {
    train,
    work: () => shred(random.whole(5, 9)),
    nearMiss: () => shred(2, () => hit(Math.min(1.05, train.releaseTorque) * random.between(0.9, 0.99), 0.5)),
    overload() {
      shred(random.whole(1, 4), () => hit(train.releaseTorque * random.between(1.08, 2.2), 0.5));
      return random.between(2, 8);
    },
  };
}

/** Also stands for a conveyor. */
function extruder({ random, common, usual }: Site): Machine {
  const motorInertiaS = random.between(0.5, 2);
  const figures = {
    ...common,
    ratedRpm: random.spread(20, 1500),
    motorInertiaS,
    loadInertiaS: motorInertiaS * random.between(0.1, 0.6),
    ringHz: random.between(6, 25),
    damping: random.between(0.08, 0.25),
    rampS: random.between(4, 10) / usual,
    idleLoad: random.between(0.03, 0.15),
  };
  const { idleLoad } = figures;
  const train = new DriveTrain(figures);
  const { during, change } = stretches(train);
  const even = usual * random.between(0.4, 0.75);

  function feed(seconds: number): void {
    const texture = unevenness(random, 0.02);
    change(idleLoad, even, random.between(0.7, 2));
    during(seconds, (second) => even * texture(second));
  }
  function feedStops(from: number): void {
    change(from, idleLoad, random.spread(0.3, 3));
    during(random.between(0.5, 3), () => idleLoad);
  }
  return {
    train,
    work() {
      feed(random.between(3, 8));
      feedStops(even);
    },
    nearMiss() {
      const lump = usual * random.between(0.85, 0.93);
      feed(1);
      change(even, lump, random.between(1.5, 5));
      feedStops(lump);
    },
    overload() {
      const blocked = 1.25 * train.releaseTorque;
      feed(random.between(1, 4));
      change(even, blocked, random.spread(2, 14));
      during(2, () => blocked);
      return blocked * random.between(1, 3);
    },
  };
}

/** A hammer mill or a chipper: what overloads it is thrown clear, and the rotor runs out. */
function heavyRotor({ random, common, usual }: Site): Machine {
  const loadInertiaS = random.between(2, 5);
  const figures = {
    ...common,
    ratedRpm: random.spread(60, 1500),
    motorInertiaS: random.between(0.8, 2),
    loadInertiaS,
    ringHz: random.between(8, 20),
    damping: random.between(0.05, 0.15),
    rampS: (loadInertiaS * random.between(3.5, 5)) / usual,
    idleLoad: loadInertiaS / random.between(22, 45),
  };
  const { idleLoad } = figures;
  const train = new DriveTrain(figures);
  const { during, change } = stretches(train);
  const feed = Math.max(idleLoad, usual * random.between(0.3, 0.55));
  const hit = hits(train, feed, random.between(0.04, 0.25));

  function grind(seconds: number, peak: number): void {
    const texture = unevenness(random, 0.06);
    change(idleLoad, feed, random.between(0.5, 1.5));
    during(seconds, (second) => feed * texture(second));
    hit(peak, 1);
    change(feed, idleLoad, random.between(0.3, 1.5));
    during(random.between(0.5, 2), () => idleLoad);
  }
  return {
    train,
    work: () => grind(random.between(3, 6), usual * random.between(0.6, 0.8)),
    nearMiss: () => grind(2, Math.min(1.05, train.releaseTorque) * random.between(0.88, 0.97)),
    overload() {
      grind(random.between(1.5, 4), train.releaseTorque * random.between(1.15, 2));
      return idleLoad;
    },
  };
}

/** Stretches of work, which do nothing once the coupling has released. */
function stretches(train: DriveTrain): {
  during(seconds: number, load: Load): void;
  change(from: number, to: number, seconds: number): void;
} {
  const during = (seconds: number, load: Load): void => {
    if (!train.isOpen) train.run(seconds, load);
  };
  return {
    during,
    change: (from, to, seconds) => during(seconds, (second) => from + ((to - from) * second) / seconds),
  };
}

/** Blows of half a sine on top of a steady load, each sized by the shaft torque that it causes. */
function hits(train: DriveTrain, steady: number, hitS: number): (peak: number, seconds: number) => void {
  const shape: Load = (second) => (second < hitS ? Math.sin((Math.PI * second) / hitS) : 0);
  const response = peakResponse(train.figures, shape);
  return (peak, seconds) =>
    stretches(train).during(seconds, (second) => steady + (Math.max(0, peak - steady) / response) * shape(second));
}

/** A factor that wanders around 1, and starts there. */
function unevenness(random: Random, depth: number): Load {
  const rate = random.between(2, 9);
  return (second) => 1 + depth * Math.sin(rate * second);
}
