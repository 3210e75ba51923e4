import { find } from './dom.js';

/** Hands over a file that is chosen with a button, or dropped anywhere on the page. */
export function onFile(take: (file: File) => void): void {
  const input = find<HTMLInputElement>('#file');
  for (const button of document.querySelectorAll('.choose-file')) button.addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    if (input.files?.length) take(input.files[0]);
    // Or choosing the same file again would be no change.
    input.value = '';
  });

  const highlight = (on: boolean): boolean => document.body.classList.toggle('dropping', on);
  document.addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    highlight(true);
  });
  document.addEventListener('dragleave', () => highlight(false));
  document.addEventListener('drop', (event) => {
    highlight(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take(event.dataTransfer.files[0]);
  });
}
