export type Report = (fraction: number) => void;

/** Joins the passes over a file into one figure that never falls. */
export class Progress {
  private done = 0;

  constructor(private readonly report: Report = () => {}) {}

  /** The progress of one of several things that are done in turn, and takes `share` of what remains. */
  part(share: number): Progress {
    return new Progress(this.pass(share));
  }

  /** Begins a pass that takes `share` of what remains. */
  pass(share: number): Report {
    const start = this.done;
    return (fraction) => {
      this.done = Math.max(this.done, 1 - (1 - start) * (1 - share * fraction));
      this.report(this.done);
    };
  }
}
