import { createReadStream } from 'node:fs';
import { access, mkdir, open, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { syncFile, syncFolder } from '../../local/durable.js';
import { explainFullDisk, hasCode } from '../../system-errors.js';
import { CHUNK_BYTES } from './checksum.js';
import { MARKER, type Remote } from './remote.js';

export function volumeRemote(volume: string, clusterId: string): Remote {
  const folder = resolve(volume, clusterId);
  return {
    async upload(key, path, signal) {
      // Only the marker makes the folder, so nothing is written to the empty mount point of a volume that is away.
      if (key === MARKER) await mkdir(folder, { recursive: true }).then(() => syncFolder(dirname(folder)));
      const partial = join(folder, `${key}.partial`);
      // Unlike `copyFile`, a stream can be broken off. An error before its first read is thrown by that read.
      const source = createReadStream(path, { highWaterMark: CHUNK_BYTES }).on('error', () => undefined);
      try {
        await writeFile(partial, source, { signal });
        await syncFile(partial);
        await rename(partial, join(folder, key));
        await syncFolder(folder);
      } catch (error) {
        source.destroy();
        await rm(partial, { force: true });
        throw explainFullDisk(error);
      }
    },
    async read(key) {
      try {
        return (await open(join(folder, key))).createReadStream({ highWaterMark: CHUNK_BYTES });
      } catch (error) {
        if (!hasCode(error, 'ENOENT')) throw error;
        // A volume that is away has not lost the file.
        if (key !== MARKER) await access(join(folder, MARKER));
        return undefined;
      }
    },
    remove: (key) => rm(join(folder, key), { force: true }),
    async *list() {
      yield await readdir(folder);
    },
    close() {},
  };
}
