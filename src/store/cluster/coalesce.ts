/** Each call resolves after a run of `work` that began later than the call. Runs never overlap, and callers share them. */
export function coalesce(work: () => Promise<void>): () => Promise<void> {
  let running: Promise<unknown> = Promise.resolve();
  let next: Promise<void> | undefined;
  return () => {
    if (!next) {
      next = running.then(() => {
        next = undefined;
        return work();
      });
      running = Promise.allSettled([next]);
    }
    return next;
  };
}
