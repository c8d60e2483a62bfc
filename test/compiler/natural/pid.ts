import { type I16 } from "shiftadd/runtime";

/** A PID loop with Q8 gains, a filtered derivative and anti-windup. */
export class Pid {
  private integral = 0;
  private previous: I16 = 0;
  private slope = 0;
  private readonly kp: number;
  private readonly ki: number;
  private readonly kd: number;
  private readonly limit: number;

  constructor({ kp = 1.5, ki = 0.05, kd = 0.25, limit = 10000 } = {}) {
    this.kp = Math.round(kp * 256);
    this.ki = Math.round(ki * 256);
    this.kd = Math.round(kd * 256);
    this.limit = limit;
  }

  update(setpoint: I16, measured: I16): I16 {
    const error = setpoint - measured;
    this.integral += this.ki * error;
    if (this.integral > this.limit << 8) this.integral = this.limit << 8;
    else if (this.integral < -this.limit << 8) this.integral = -this.limit << 8;
    const change = this.previous - measured;
    this.slope += (change - this.slope) >> 2;
    this.previous = measured;
    const output = (this.kp * error + this.integral + this.kd * this.slope) >> 8;
    return Math.max(-this.limit, Math.min(this.limit, output));
  }

  reset(): void {
    this.integral = this.slope = this.previous = 0;
  }
}
