import { hasKey, setKey } from '../api/key.js';
import { Refusal } from '../api/problem.js';
import { find } from './dom.js';

const dialog = find<HTMLDialogElement>('#key-dialog');
const input = find<HTMLInputElement>('#key');

/** Runs `work`, and again with a new key for as long as the server wants one and the user gives one. */
export async function withKey(work: () => Promise<void>): Promise<void> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Refusal && error.needsKey && (await askForKey(error.message)))) throw error;
    }
  }
}

async function askForKey(refusal: string): Promise<boolean> {
  find('#key-refusal').textContent = hasKey() ? refusal : '';
  input.value = '';
  dialog.returnValue = '';
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener('close', resolve, { once: true }));
  if (dialog.returnValue !== 'use') return false;
  setKey(input.value.trim());
  return true;
}
