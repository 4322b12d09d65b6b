import { Motion, STEPS_PER_S } from './motion';

const STEP_S = 1 / STEPS_PER_S;

/**
 * Torques are shares of the coupling's setpoint, and speeds of the rated speed. An inertia is then a time: the seconds
 * that the setpoint's torque takes to bring that mass to rated speed.
 */
export interface DriveFigures {
  ratedRpm: number;
  motorInertiaS: number;
  loadInertiaS: number;
  /** The two masses swing against each other on the shaft at this frequency, with this share of critical damping. */
  ringHz: number;
  damping: number;
  /** From standstill to rated speed, and back. */
  rampS: number;
  /** The speed controller's bandwidth, in rad/s. */
  controlRate: number;
  torqueLagS: number;
  maxMotorTorque: number;
  motorFriction: number;
  /** What the machine takes without work. */
  idleLoad: number;
  /** The time constant of the shaft's torque after a release, and the drag that remains while the halves slip. */
  collapseS: number;
  drag: number;
}

/** The torque with which the work resists, so many seconds into a stretch. Like friction, it never drives. */
export type Load = (second: number) => number;

/** A speed-controlled motor and a load, joined by an elastic shaft and a coupling that releases. */
export class DriveTrain {
  readonly motion: Motion;
  /** The shaft torque at which the coupling lets go. */
  releaseTorque = Infinity;
  /** Undefined while it is engaged. */
  releasedAtS: number | undefined;

  private readonly state = {
    inputSpeed: 0,
    outputSpeed: 0,
    /** The torque of the shaft's twist. */
    spring: 0,
    motorTorque: 0,
    integral: 0,
    reference: 0,
    slipTurns: 0,
  };
  private targetSpeed = 0;
  private rampS: number;
  private powered = false;

  constructor(
    readonly figures: DriveFigures,
    expectedS = 500,
  ) {
    this.motion = new Motion(expectedS * STEPS_PER_S);
    this.rampS = figures.rampS;
  }

  get seconds(): number {
    return this.motion.seconds;
  }

  get isOpen(): boolean {
    return this.releasedAtS !== undefined;
  }

  /** Ramps to a speed, of either sign. */
  rampTo(speed: number, load: number, rampS = this.figures.rampS): void {
    this.powered = true;
    this.targetSpeed = speed;
    this.rampS = rampS;
    this.run(Math.abs(speed - this.state.reference) * rampS, () => load);
  }

  /** Brakes the motor, switches it off, and waits until both sides stand. */
  stop(load: number, rampS = this.figures.rampS): void {
    const { state } = this;
    const wasOpen = this.isOpen;
    const released = (): boolean => this.isOpen !== wasOpen;
    this.rampTo(0, load, rampS);
    for (let tries = 0; tries < 40 && !released() && Math.abs(state.inputSpeed) > 0.004; tries++)
      this.run(0.05, () => load);
    if (released()) return;
    this.powered = false;
    while (Math.abs(state.inputSpeed) + Math.abs(state.outputSpeed) > 0.001) this.run(0.1, () => load);
    state.inputSpeed = state.outputSpeed = state.spring = state.motorTorque = state.integral = 0;
  }

  /** Time passes at standstill. */
  stand(seconds: number): void {
    const { motion } = this;
    const steps = Math.round(seconds * STEPS_PER_S);
    motion.makeRoom(steps);
    motion.slipTurns.fill(this.isOpen ? this.state.slipTurns : NaN, motion.steps, motion.steps + steps);
    motion.steps += steps;
  }

  reengage(): void {
    if (this.state.inputSpeed !== 0 || this.state.outputSpeed !== 0) throw new Error('Re-engage only at standstill.');
    this.releasedAtS = undefined;
    this.state.slipTurns = 0;
  }

  /** Works against a load for so long, or until the coupling releases. */
  run(seconds: number, load: Load): void {
    const { figures, motion, powered, targetSpeed, releaseTorque, isOpen } = this;
    const { motorInertiaS, loadInertiaS, maxMotorTorque } = figures;
    const inertiaS = motorInertiaS + loadInertiaS;
    const swingingInertiaS = (motorInertiaS * loadInertiaS) / inertiaS;
    const ringRate = 2 * Math.PI * figures.ringHz;
    const stiffness = ringRate ** 2 * swingingInertiaS;
    const damper = 2 * figures.damping * ringRate * swingingInertiaS;
    const gain = inertiaS * figures.controlRate;
    const collapse = Math.exp(-STEP_S / figures.collapseS);
    const rampStep = STEP_S / this.rampS;
    const torqueStep = STEP_S / figures.torqueLagS;
    const [motorStep, loadStep] = [STEP_S / motorInertiaS, STEP_S / loadInertiaS];
    let { inputSpeed, outputSpeed, spring, motorTorque, integral, reference, slipTurns } = this.state;

    const steps = Math.ceil(seconds * STEPS_PER_S);
    motion.makeRoom(steps);
    for (let step = 0; step < steps; step++) {
      const slip = inputSpeed - outputSpeed;
      let shaftTorque: number;
      if (isOpen) {
        const drag = figures.drag * within(slip * 100, 1);
        shaftTorque = spring = drag + (spring - drag) * collapse;
        slipTurns += slip * figures.ratedRpm * (STEP_S / 60);
      } else {
        spring += stiffness * slip * STEP_S;
        shaftTorque = within(spring + damper * slip, releaseTorque);
      }

      if (powered) {
        const ramp = within(targetSpeed - reference, rampStep);
        reference += ramp;
        const error = reference - inputSpeed;
        const wanted = gain * error + integral + inertiaS * ramp * STEPS_PER_S;
        const demand = within(wanted, maxMotorTorque);
        if (demand === wanted) integral += gain * figures.controlRate * error * (STEP_S / 4);
        motorTorque += (demand - motorTorque) * torqueStep;
      } else motorTorque = integral = 0;
      inputSpeed = turned(inputSpeed, motorTorque - shaftTorque, figures.motorFriction, motorStep);
      outputSpeed = turned(outputSpeed, shaftTorque, load(step * STEP_S), loadStep);

      const at = motion.steps++;
      motion.shaftTorque[at] = shaftTorque;
      motion.motorTorque[at] = motorTorque;
      motion.inputSpeed[at] = inputSpeed;
      motion.outputSpeed[at] = outputSpeed;
      motion.slipTurns[at] = isOpen ? slipTurns : NaN;
      if (!isOpen && Math.abs(shaftTorque) >= releaseTorque) {
        spring = shaftTorque;
        this.releasedAtS = at / STEPS_PER_S;
        break;
      }
    }
    Object.assign(this.state, { inputSpeed, outputSpeed, spring, motorTorque, integral, reference, slipTurns });
  }
}

/** The shaft torque that a load of this shape adds at its peak, for each unit of its own height. */
export function peakResponse(figures: DriveFigures, shape: Load): number {
  const height = 0.5;
  const train = new DriveTrain(figures, figures.rampS + 4);
  train.rampTo(1, 0);
  train.run(2, () => 0);
  const from = train.motion.steps;
  train.run(1, (second) => height * shape(second));
  return Math.max(...train.motion.shaftTorque.subarray(from, train.motion.steps)) / height;
}

function within(value: number, limit: number): number {
  return value > limit ? limit : value < -limit ? -limit : value;
}

/** A mass's speed one step later. Its resistance can hold it still, and never turns it backwards. */
function turned(speed: number, torque: number, resistance: number, speedPerTorque: number): number {
  const free = speed + torque * speedPerTorque;
  return free - within(free, resistance * speedPerTorque);
}
