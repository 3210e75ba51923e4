import { type Report, register, type Upload } from '../api/upload.js';
import { exampleFile } from '../data/example.js';
import { Activity } from './activity.js';
import { datasetNames } from './controls.js';
import { find } from './dom.js';
import { onFile } from './drop.js';
import { percent } from './words.js';

const dialog = find<HTMLDialogElement>('#upload-dialog');
const form = find<HTMLFormElement>('form', dialog);
const name = find<HTMLInputElement>('#upload-name');
const submit = find<HTMLButtonElement>('#upload-submit');
const bar = find<HTMLProgressElement>('#upload-progress');

/** Takes a file through upload and preparation, then calls `open` with the dataset's name. */
export function enableUploads(open: (name: string) => void): void {
  const activity = new Activity(form, find('#upload-error'));
  let file: Blob;

  const offer = (content: Blob, title: string): void => {
    if (form.ariaBusy === 'true') return;
    file = content;
    activity.stop();
    form.reset();
    find('#upload-file').textContent = title;
    name.value = freeName(title);
    nameTheAction();
    dialog.showModal();
  };
  onFile((chosen) => offer(chosen, chosen.name));
  find('#example').addEventListener('click', () => {
    offer(exampleFile(), 'example-paints.json');
    form.requestSubmit();
  });

  name.addEventListener('input', nameTheAction);
  find('#upload-cancel').addEventListener('click', () => dialog.close());
  dialog.addEventListener('close', () => activity.stop());
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    if (form.ariaBusy === 'true') return;
    const upload: Upload = { name: name.value, file, options: readOptions() };
    activity.run(async (signal) => {
      await register(upload, showProgress, signal);
      dialog.close();
      open(upload.name);
    });
  });
}

/** A valid name after the file's, which no dataset has: a dropped file replaces nothing unless told to. */
function freeName(fileName: string): string {
  const stem = fileName.replace(/\.\w+$/, '').replace(/[^\w.-]+/g, '-');
  const base = stem.replace(/^[_.-]+|-+$/g, '').slice(0, 120) || 'dataset';
  let free = base;
  for (let n = 2; datasetNames().includes(free); n++) free = `${base}-${n}`;
  return free;
}

function nameTheAction(): void {
  submit.textContent = datasetNames().includes(name.value) ? 'Replace the dataset' : 'Upload';
}

function readOptions(): URLSearchParams {
  const options = new URLSearchParams(find<HTMLInputElement>('#upload-options').value.trim());
  if (!options.has('kernel')) options.set('kernel', find<HTMLSelectElement>('#upload-kernel').value);
  return options;
}

const showProgress: Report = (phase, fraction) => {
  find('#upload-phase').textContent = fraction === undefined ? `${phase}…` : `${phase}, ${percent(fraction)}`;
  if (fraction === undefined) bar.removeAttribute('value');
  else bar.value = fraction;
};
