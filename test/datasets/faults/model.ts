// What one dataset's name should hold, as plain data, and a check that some order of overlapping calls explains it.
import { isDeepStrictEqual } from 'node:util';

/** An upload is known by its ridge. A pending one without items takes those that serve. */
export const NOTHING = { lastVersion: 0, serving: null, pending: [] };

function withPending(model, upload) {
  const version = model.lastVersion + 1;
  return [{ ...model, lastVersion: version, pending: [...model.pending, { version, ...upload }] }, { version }];
}

/** `edit` gives the items that go, and those that are added at the end; or a refusal. */
function withItems(model, edit) {
  const { serving } = model;
  if (!serving) return [model, model.lastVersion ? 'dataset_not_ready' : 'dataset_not_found'];
  const change = edit(serving.items);
  if (typeof change === 'string') return [model, change];
  const items = [...serving.items.filter((item) => !change.gone(item)), ...(change.added ?? [])];
  return [
    { ...model, serving: { ...serving, items } },
    { version: serving.version, items: items.length },
  ];
}

const among = (list) => (item) => list.some(({ id }) => id === item.id);

/** Each gives the next model, and the answer or the code of the refusal. */
const EFFECTS = {
  upload: (model, { ridge, items }) => withPending(model, { ridge, items }),
  options(model, { ridge }) {
    if (!model.lastVersion) return [model, 'dataset_not_found'];
    return model.serving && !model.pending.length ? withPending(model, { ridge }) : [model, 'dataset_not_ready'];
  },
  delete: (model) => (model.lastVersion ? [NOTHING, {}] : [model, 'dataset_not_found']),
  upsert: (model, { items }) => withItems(model, () => ({ gone: among(items), added: items })),
  put: (model, { item }) => EFFECTS.upsert(model, { items: [item] }),
  remove: (model, { ids }) => withItems(model, () => ({ gone: ({ id }) => ids.includes(id) })),
  removeBelow: (model, { below }) => withItems(model, () => ({ gone: ({ metadata }) => metadata.rank < below })),
  patch: (model, { ids, field }) =>
    withItems(model, (items) => {
      const found = ids.map((id) => items.find((item) => item.id === id));
      if (found.includes(undefined)) return 'unknown_item';
      return {
        gone: among(found),
        added: found.map((item) => ({ ...item, metadata: { ...item.metadata, [field]: 1 } })),
      };
    }),
  compact: (model) => [model, {}],
  job(model, { ridge }) {
    const upload = model.pending.find((each) => each.ridge === ridge);
    if (!upload) return [model, {}];
    const pending = model.pending.filter((each) => each.version > upload.version);
    return [{ ...model, serving: { items: model.serving?.items, ...upload }, pending }, {}];
  },
};

/** What can be seen of a model. */
function visible({ pending, ...model }) {
  return { ...model, pending: pending.map(({ version, ridge }) => ({ version, ridge })) };
}

/**
 * The model that `seen` shows, if the calls lead to it in some order. A call with an `outcome` must take effect with
 * just that outcome. One without was cut short, and takes effect whole or not at all.
 */
export function explain(model, calls, seen) {
  if (calls.every(({ outcome }) => !outcome) && isDeepStrictEqual(visible(model), seen)) return model;
  for (const call of calls) {
    const [next, outcome] = EFFECTS[call.kind](model, call);
    if (call.outcome && !isDeepStrictEqual(call.outcome, outcome)) continue;
    const rest = calls.filter((other) => other !== call);
    const found = explain(next, rest, seen);
    if (found) return found;
  }
  return undefined;
}
