import { basename, dirname } from 'node:path';

/**
 * The file operations seen under `root`. Those from `failFrom` to `failTo` fail with `code`.
 * An `observer` hears of the others just before they run, and takes the place of syncing.
 */
export const disk = { root: undefined, operations: [], failFrom: 0, failTo: 0, code: 'EIO', observer: undefined };

export function watchDisk(root, faults = {}) {
  Object.assign(disk, { root, operations: [], failFrom: 0, failTo: 0, observer: undefined }, faults);
}

export function note(operation, path, target) {
  if (!disk.root || !String(path).startsWith(disk.root)) return;
  const place = basename(dirname(target ?? path));
  const count = disk.operations.push({ operation, path, target, place });
  if (count < disk.failFrom || count > disk.failTo) return disk.observer?.note(operation, path, target);
  throw Object.assign(new Error(`${disk.code}: ${operation} failed`), { code: disk.code, syscall: operation });
}

/** Stands in for piscina where tasks run on the test's thread, so that a restart costs no thread's start-up. */
export const NO_THREADS = {
  Piscina: class {
    minThreads = 0;
    on() {}
    destroy() {}
  },
};

/** Stands in for node:fs/promises. */
export function failingPromises(real) {
  const wrap =
    (operation, call, path) =>
    async (first, ...rest) => {
      note(operation, path ?? first, operation === 'rename' ? rest[0] : undefined);
      return disk.observer && operation.endsWith('sync') ? undefined : call(first, ...rest);
    };
  const open = async (path, ...rest) => {
    const handle = await real.open(path, ...rest);
    const { write } = handle;
    for (const name of ['read', 'stat', 'sync', 'datasync', 'truncate', 'write', 'writev', 'writeFile'])
      handle[name] = wrap(name, handle[name].bind(handle), path);
    // A write that fails may have stored its beginning.
    const { writev } = handle;
    handle.writev = (pieces, position) =>
      writev(pieces, position).catch(async (error) => {
        const bytes = Buffer.concat(pieces);
        disk.observer?.note('write', path);
        await write.call(handle, bytes, 0, (7 * disk.failFrom) % bytes.length, position);
        throw error;
      });
    return handle;
  };
  const plain = ['rename', 'rm', 'readFile', 'writeFile'].map((name) => [name, wrap(name, real[name])]);
  return { ...real, ...Object.fromEntries(plain), open: wrap('open', open) };
}

/** Stands in for node:fs. */
export function failingFs(real) {
  const paths = new Map();
  const onDescriptor = ['readSync', 'writeSync', 'fsyncSync'].map((name) => [
    name,
    (fd, ...rest) => {
      note(name, paths.get(fd));
      return disk.observer && name === 'fsyncSync' ? undefined : real[name](fd, ...rest);
    },
  ]);
  return {
    ...real,
    ...Object.fromEntries(onDescriptor),
    openSync(path, ...rest) {
      note('openSync', path);
      const fd = real.openSync(path, ...rest);
      paths.set(fd, path);
      return fd;
    },
    createWriteStream(path, options) {
      const withCallback =
        (name) =>
        (...given) => {
          try {
            note(name, path);
          } catch (error) {
            return process.nextTick(given.at(-1), error);
          }
          real[name](...given);
        };
      return real.createWriteStream(path, {
        ...options,
        fs: { open: withCallback('open'), write: withCallback('write'), close: real.close },
      });
    },
  };
}
