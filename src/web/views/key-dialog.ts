import { hasKey, setKey } from '../api/key.js';
import { Refusal } from '../api/problem.js';
import { find } from './dom.js';

const READ_ONLY = 'Nothing was changed, since your key is for reading. You can still draw, filter and exclude.';

const dialog = find<HTMLDialogElement>('#key-dialog');
const input = find<HTMLInputElement>('#key');

/** Runs `work`, and again with a new key for as long as the server wants one and the user gives one. */
export async function withKey(work: () => Promise<void>): Promise<void> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Refusal && error.needsKey)) throw error;
      if (!(await askForKey(error))) throw error.code === 'forbidden' ? new Error(READ_ONLY) : error;
    }
  }
}

async function askForKey({ code, message }: Refusal): Promise<boolean> {
  const readOnly = code === 'forbidden';
  find('#key-title').textContent = readOnly ? 'This key can look, but not change' : 'This server needs a key';
  find('#key-read-only').hidden = !readOnly;
  find('#key-refusal').textContent = hasKey() && !readOnly ? message : '';
  input.value = '';
  dialog.returnValue = '';
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener('close', resolve, { once: true }));
  if (dialog.returnValue !== 'use') return false;
  setKey(input.value.trim());
  return true;
}
