import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Log } from '../log.js';
import { explainReadOnly } from '../system-errors.js';

/**
 * Claims a folder, and resolves to the function that gives it back. The lock is the operating system's, on an open
 * file: it holds across containers, and ends with the process however that ends. The file itself means nothing.
 */
export async function lockFolder(root: string, log: Log): Promise<() => Promise<void>> {
  // Windows cannot lock a file that is open for appending alone.
  const file = await open(join(root, 'lock'), 'a+').catch((error) => {
    throw explainReadOnly(error, root);
  });
  let granted = true;
  try {
    // Loaded here because its binary is not built for every platform.
    const { tryLock } = await import('fs-native-extensions');
    granted = tryLock(file.fd);
  } catch (err) {
    log.warn({ err }, 'the data folder cannot be locked here, so nothing keeps a second process out of it');
  }
  if (granted) return () => file.close();
  await file.close();
  throw new Error(
    `Another process is using the data folder ${root}. Stop it, or set DPP_DATA_DIR to a different folder.`,
  );
}
