import { randomUUID } from 'node:crypto';
import { openSync, unlinkSync } from 'node:fs';

/** Opens a nameless file on the same disk as `beside`. It vanishes when closed, even if the process is killed. */
export function openScratch(beside: string): number {
  const path = `${beside}.${randomUUID()}.tmp`;
  const fd = openSync(path, 'wx+');
  unlinkSync(path);
  return fd;
}
