/** Long enough to bridge the gap between two passes. */
const LINGER_MS = 10_000;

interface Entry<T> {
  opening: Promise<T>;
  users: number;
  timer?: NodeJS.Timeout;
}

/** What is costly to open, kept for a while after its last use, since the next shard needs the same. */
export class Lingering<T> {
  private readonly entries = new Map<string, Entry<T>>();

  constructor(private readonly dispose: (value: T, key: string) => void) {}

  async use<Result>(key: string, open: () => Promise<T>, work: (value: T) => Promise<Result>): Promise<Result> {
    const entry = this.entries.get(key) ?? { opening: open(), users: 0 };
    this.entries.set(key, entry);
    clearTimeout(entry.timer);
    entry.users++;
    try {
      return await work(await entry.opening);
    } finally {
      if (--entry.users === 0) entry.timer = setTimeout(() => this.forget(key, entry), LINGER_MS);
    }
  }

  /** Nothing may be in use. */
  close(): void {
    for (const [key, entry] of this.entries) this.forget(key, entry);
  }

  private forget(key: string, { opening, timer }: Entry<T>): void {
    clearTimeout(timer);
    this.entries.delete(key);
    opening.then((value) => this.dispose(value, key)).catch(() => undefined);
  }
}
