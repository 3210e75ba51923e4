import type { Item } from '../api/types.js';
import { type Catalogue, titleField } from '../data/catalogue.js';
import type { Edits } from '../data/edits.js';
import type { Picks } from '../data/picks.js';
import { Activity } from './activity.js';
import { find } from './dom.js';

const dialog = find<HTMLDialogElement>('#item-dialog');
const form = find<HTMLFormElement>('form', dialog);
const title = find<HTMLInputElement>('#item-title');
const vector = find<HTMLTextAreaElement>('#item-vector');
const metadata = find<HTMLTextAreaElement>('#item-metadata');
const activity = new Activity(form, find('#item-error'));

type Current = () => { catalogue: Catalogue; picks: Picks; edits: Edits } | undefined;

/** Adds an item. It starts as a copy of the chosen one, so that it scores best and shows in the next draw. */
export function enableAdding(current: Current, draw: () => void): void {
  let field = 'title';
  find('#add').addEventListener('click', () => {
    const session = current();
    if (!session) return;
    const model = session.picks.like ?? [...session.catalogue.entries.values()].at(0);
    field = titleField(model?.item.metadata) ?? 'title';
    const { [field]: _, ...rest } = model?.item.metadata ?? {};
    title.value = model ? `${model.label} II` : '';
    vector.value = model?.item.vector?.map((value) => Number(value.toPrecision(6))).join(', ') ?? '';
    metadata.value = JSON.stringify(rest);
    activity.stop();
    dialog.showModal();
  });
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    if (activity.busy) return;
    activity.run(async () => {
      await current()?.edits.add(readItem(field));
      dialog.close();
      draw();
    });
  });
  find('#item-close').addEventListener('click', () => dialog.close());
}

/** Its id is random, so that it replaces nothing. */
function readItem(field: string): Item {
  const numbers = (vector.value.match(/[^\s,[\]]+/g) ?? []).map(Number);
  if (!numbers.every(Number.isFinite)) throw new Error('The vector is a list of numbers, with commas between them.');
  const id = `added-${crypto.getRandomValues(new BigUint64Array(1))[0].toString(36)}`;
  return { id, vector: numbers, metadata: { ...readMetadata(), [field]: title.value } };
}

function readMetadata(): object {
  try {
    const parsed = JSON.parse(metadata.value.trim() || '{}');
    if (Object.getPrototypeOf(parsed) === Object.prototype) return parsed;
  } catch {
    // The message below covers it.
  }
  throw new Error('The metadata is a JSON object, such as {"genre": "drama"}.');
}
