import { listDatasets } from '../api/calls.js';
import { type Report, reportPending, send, untilPrepared } from '../api/upload.js';
import { exampleFile } from '../data/example.js';
import { freeName } from '../data/free-name.js';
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
const activity = new Activity(form, find('#upload-error'));

let file: Blob;
let taken: string[] = [];
/** The dataset whose file the server has. Its preparation goes on if the dialog is closed. */
let preparing: string | undefined;

/** Takes a file through upload and preparation, then calls `open` with the dataset's name. */
export function enableUploads(open: (name: string) => void): void {
  onFile((chosen) => offer(chosen, chosen.name));
  find('#example').addEventListener('click', () => {
    offer(exampleFile(), 'example-paints.json');
    form.requestSubmit();
  });
  name.addEventListener('input', nameTheAction);
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    if (!activity.busy) activity.run(upload);
  });
  find('#upload-close').addEventListener('click', () => dialog.close());
  dialog.addEventListener('close', () => {
    activity.stop();
    if (preparing) open(preparing);
    preparing = undefined;
  });
}

function offer(content: Blob, fileName: string): void {
  if (activity.busy) return;
  file = content;
  taken = datasetNames();
  activity.stop();
  form.reset();
  find('#upload-file').textContent = fileName;
  name.value = freeName(fileName, taken);
  nameTheAction();
  dialog.showModal();
}

async function upload(signal: AbortSignal): Promise<void> {
  const target = name.value;
  showProgress('Starting');
  // Someone may have taken the name since the page listed the datasets.
  const meantToReplace = taken.includes(target);
  taken = (await listDatasets(signal)).map((dataset) => dataset.name);
  nameTheAction();
  if (taken.includes(target) && !meantToReplace)
    throw new Error(`${target} exists. Replace it, or choose another name.`);

  const stored = await send({ name: target, file, options: readOptions() }, showProgress, signal);
  reportPending(stored, showProgress);
  preparing = target;
  await untilPrepared(target, showProgress, signal).catch((error) => {
    preparing = undefined;
    throw error;
  });
  dialog.close();
}

function nameTheAction(): void {
  submit.textContent = taken.includes(name.value) ? 'Replace the dataset' : 'Upload';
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
