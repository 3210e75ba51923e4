import { asCurl } from '../api/curl.js';
import { hasKey } from '../api/key.js';
import type { SampleRequest } from '../api/types.js';
import { find } from './dom.js';

const code = find('#curl');
const outcome = find('#copied');

export function showCurl(request: SampleRequest): void {
  code.textContent = asCurl(new URL('sample', document.baseURI).href, request, hasKey());
  outcome.textContent = '';
}

export function enableCopy(): void {
  find('#copy').addEventListener('click', async () => {
    try {
      await navigator.clipboard.writeText(code.textContent);
      outcome.textContent = 'Copied.';
    } catch {
      // Browsers give the clipboard only to HTTPS and localhost.
      getSelection()?.selectAllChildren(code);
      outcome.textContent = 'Selected. Press Ctrl-C or ⌘C to copy it.';
    }
  });
}
