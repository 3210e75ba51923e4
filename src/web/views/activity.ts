import { prose } from './dom.js';
import { withKey } from './key-dialog.js';

type Work = (signal: AbortSignal) => Promise<void>;

/** Work of which only the latest counts: starting anew aborts the last, whose failure is then of no interest. */
export class Activity {
  readonly #region: HTMLElement;
  readonly #alert: HTMLElement;
  #latest = new AbortController();

  /** `region` is marked busy meanwhile, and `alert` gets the reason for a failure. */
  constructor(region: HTMLElement, alert: HTMLElement) {
    this.#region = region;
    this.#alert = alert;
  }

  get busy(): boolean {
    return this.#region.ariaBusy === 'true';
  }

  async run(work: Work): Promise<void> {
    this.stop();
    const { signal } = this.#latest;
    this.#region.ariaBusy = 'true';
    try {
      await withKey(() => work(signal));
    } catch (error) {
      if (!signal.aborted) this.#alert.replaceChildren(...prose((error as Error).message));
    } finally {
      if (!signal.aborted) this.#region.ariaBusy = 'false';
    }
  }

  stop(): void {
    this.#latest.abort();
    this.#latest = new AbortController();
    this.#alert.textContent = '';
    this.#region.ariaBusy = 'false';
  }
}
