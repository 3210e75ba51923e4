import { Refusal } from '../api/problem.js';
import type { Catalogue, Entry } from '../data/catalogue.js';
import type { Picks } from '../data/picks.js';
import { find } from './dom.js';

const SUGGESTIONS = 20;

const input = find<HTMLInputElement>('#like');
const surprise = find<HTMLButtonElement>('#surprise');

type Current = () => { catalogue: Catalogue; picks: Picks } | undefined;

/** Lets the user name the item to find more like, by title or id, or leave it empty for the whole catalogue. */
export function enablePicker(current: Current, draw: (change?: () => Promise<void>) => void): void {
  input.addEventListener('focus', () => input.select());
  input.addEventListener('input', () => {
    const found = current()?.catalogue.search(input.value).slice(0, SUGGESTIONS) ?? [];
    find('#titles').replaceChildren(...found.map(({ label }) => new Option(label)));
  });
  input.addEventListener('change', () => {
    const [session, text] = [current(), input.value];
    if (!session) return;
    const { catalogue, picks } = session;
    draw(async () => {
      if (!text.trim()) picks.like = undefined;
      else picks.like = catalogue.search(text)[0] ?? (await byId(catalogue, text)) ?? notFound(catalogue, text);
    });
  });
  surprise.addEventListener('click', () => {
    const session = current();
    if (session) session.picks.like = entryAt(session.catalogue, Math.random());
    draw();
  });
}

/** The item that the address names, or else one from the middle. */
export async function firstLike(catalogue: Catalogue, signal: AbortSignal): Promise<Entry | undefined> {
  const id = new URLSearchParams(location.search).get('like');
  if (!catalogue.scores) return undefined;
  return (id ? await byId(catalogue, id, signal) : undefined) ?? entryAt(catalogue, 0.5);
}

export function showLike(like: Entry | undefined, possible: boolean): void {
  input.value = like?.label ?? '';
  input.disabled = surprise.disabled = !possible;
  input.placeholder = possible ? 'A title or an id' : 'Not for a similarity matrix';
  find('#like-swatch').style.backgroundColor = like?.colour ?? '';
  find('#like-swatch').hidden = !like?.colour;
  // A title that the field cuts short is given in full below it.
  find('#like-title').textContent = input.value;
  find('#like-title').hidden = input.scrollWidth <= input.clientWidth;
}

function entryAt({ entries }: Catalogue, share: number): Entry | undefined {
  return [...entries.values()][Math.floor(share * entries.size)];
}

async function byId(catalogue: Catalogue, id: string, signal?: AbortSignal): Promise<Entry | undefined> {
  try {
    return catalogue.entries.get(id) ?? (await catalogue.locate([{ id }], signal))[0];
  } catch (error) {
    if (error instanceof Refusal && error.status === 404) return undefined;
    throw error;
  }
}

function notFound({ entries, size }: Catalogue, text: string): never {
  const partial = entries.size < size ? ' The page knows the titles of only some items, but any id works.' : '';
  throw new Error(`No item was found for “${text}”.${partial}`);
}
