import type { Copies } from '../copies.js';
import type { ReadContext } from '../reader.js';
import type { ZipEntry } from './zip.js';

/** What the reader of a format that is a zip file needs. */
export interface ArchiveContext extends ReadContext {
  entries: ZipEntry[];
  copies: Copies;
}
