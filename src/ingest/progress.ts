export type Report = (fraction: number) => void;

/** Joins the passes over a file into one figure that never falls. */
export class Progress {
  private done = 0;

  constructor(private readonly report: Report = () => {}) {}

  /** Begins a pass that takes `share` of what remains. */
  pass(share: number): Report {
    const start = this.done;
    return (fraction) => {
      this.done = Math.max(this.done, 1 - (1 - start) * (1 - share * fraction));
      this.report(this.done);
    };
  }
}
