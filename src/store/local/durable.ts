import { open } from 'node:fs/promises';

export async function syncFile(path: string): Promise<void> {
  await sync(path, 'r+');
}

/** Makes the folder's renames and removals survive a power cut. Windows cannot sync a folder. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform !== 'win32') await sync(path, 'r');
}

async function sync(path: string, flags: string): Promise<void> {
  const file = await open(path, flags);
  try {
    await file.sync();
  } finally {
    await file.close();
  }
}
