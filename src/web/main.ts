import { Refusal } from './api/problem.js';
import { Catalogue } from './data/catalogue.js';
import { chooseDataset } from './opening.js';
import { Session } from './session.js';
import { Activity } from './views/activity.js';
import { fitControls, onControls } from './views/controls.js';
import { enableCopy } from './views/curl-box.js';
import { find } from './views/dom.js';
import { enableAdding } from './views/item-dialog.js';
import { enablePicker, firstLike } from './views/picker.js';
import { enableUploads } from './views/upload-dialog.js';

const activity = new Activity(find('main'), find('#error'));
let wanted = new URLSearchParams(location.search).get('dataset');
let session: Session | undefined;

function open(name: string): void {
  wanted = name;
  session = undefined;
  history.replaceState(null, '', `?${new URLSearchParams({ dataset: name })}`);
  draw();
}

function draw(change?: () => Promise<void>): void {
  activity.run(async (signal) => {
    if (change) {
      await change();
      // A run of its own, so that asking for a key does not repeat the change.
      return draw();
    }
    for (;;) {
      session ??= await load(signal);
      if (!session || (await drawIn(session, signal))) return;
      session = undefined;
    }
  });
}

/** False if what the page has read is out of date: the dataset was replaced, or an item that it names was removed. */
function drawIn(current: Session, signal: AbortSignal): Promise<boolean> {
  return current.draw(signal).catch((error) => {
    if (error instanceof Refusal && error.code === 'unknown_item' && current.hasDrawn) return false;
    throw error;
  });
}

async function load(signal: AbortSignal): Promise<Session | undefined> {
  find('#results').hidden = true;
  find('#loading').textContent = 'Loading…';
  const dataset = await chooseDataset(wanted, signal);
  if (!dataset) return undefined;
  wanted = dataset.name;
  const catalogue = await Catalogue.load(dataset, signal);
  const like = await firstLike(catalogue, signal);
  signal.throwIfAborted();
  fitControls(catalogue);
  const opened = new Session(catalogue, draw);
  opened.picks.like = like;
  return opened;
}

onControls(open, draw);
find('#next').addEventListener('click', () => {
  session?.nextPage();
  draw();
});
enablePicker(() => session, draw);
enableAdding(() => session, draw);
enableUploads(open);
enableCopy();
draw();
