/** The model is worked out, and recorded, this many times a second. */
export const STEPS_PER_S = 1000;

const TRACKS = ['shaftTorque', 'motorTorque', 'inputSpeed', 'outputSpeed', 'slipTurns'] as const;

/** What a drive train really did, step by step. Torques are shares of the setpoint, and speeds of the rated speed. */
export class Motion {
  steps = 0;
  shaftTorque = new Float32Array(0);
  motorTorque = new Float32Array(0);
  inputSpeed = new Float32Array(0);
  outputSpeed = new Float32Array(0);
  /** How far the halves have turned against each other since the release. NaN while the coupling is engaged. */
  slipTurns = new Float32Array(0);

  constructor(private readonly expectedSteps: number) {}

  get seconds(): number {
    return this.steps / STEPS_PER_S;
  }

  /** The step at this time, or the nearest that was recorded. */
  stepAt(second: number): number {
    return Math.max(0, Math.min(this.steps - 1, Math.round(second * STEPS_PER_S)));
  }

  makeRoom(moreSteps: number): void {
    if (this.steps + moreSteps <= this.shaftTorque.length) return;
    for (const track of TRACKS) {
      const larger = new Float32Array(Math.max(2 * (this.steps + moreSteps), this.expectedSteps));
      larger.set(this[track].subarray(0, this.steps));
      this[track] = larger;
    }
  }
}
