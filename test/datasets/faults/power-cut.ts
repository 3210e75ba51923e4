import { createRequire } from 'node:module';
import { dirname } from 'node:path';

// The real one, whatever the test has mocked.
const fs = createRequire(import.meta.url)('node:fs');

const contentsOf = (path) => (fs.existsSync(path) ? fs.readFileSync(path) : null);

/** Follows file operations, to know what a power cut could take back: all that was not synced. */
export class Unsynced {
  /** For each file, its contents at its last sync. */
  private readonly files = new Map();
  /** Renames and removals, oldest first. */
  private names = [];

  /** Call it just before the operation. */
  note(operation, path, target) {
    if (/^(write|truncate)/.test(operation)) {
      if (!this.files.has(path)) this.files.set(path, contentsOf(path) ?? Buffer.alloc(0));
    } else if (/^(sync|datasync|fsyncSync)$/.test(operation)) {
      this.files.delete(path);
      this.names = this.names.filter((change) => dirname(change.path) !== path);
    } else if (operation === 'rename' || operation === 'rm') {
      const changed = target ?? path;
      if (!dirname(changed).endsWith('scratch')) this.names.push({ path: changed, before: contentsOf(changed) });
      if (target && this.files.has(path)) this.files.set(target, this.files.get(path));
      this.files.delete(path);
    }
  }

  /** `pick(n)` is a random integer below n. */
  cutPower(pick) {
    for (const [path, synced] of this.files) {
      const written = contentsOf(path);
      if (!written) continue;
      const somewhere = () => synced.length + pick(Math.max(0, written.length - synced.length) + 1);
      const [from, to] = [somewhere(), somewhere()].map((at) => Math.min(at, written.length));
      const holed = Buffer.from(written).fill(0, Math.min(from, to), Math.max(from, to));
      fs.writeFileSync(path, [synced, written, written.subarray(0, from), holed][pick(4)]);
    }
    const kept = new Set();
    for (const { path, before } of this.names.reverse()) {
      if (kept.has(path) || pick(2)) kept.add(path);
      else if (before) fs.writeFileSync(path, before);
      else fs.rmSync(path, { force: true });
    }
    this.files.clear();
    this.names = [];
  }
}
