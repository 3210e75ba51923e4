// What Swagger UI fills in. Each works as it stands, once the upload example has been sent.

const FRUIT = [
  { id: 'lemon', vector: [0.1, 0.9, 0.3], metadata: { family: 'citrus' } },
  { id: 'lime', vector: [0.1, 1, 0.2], metadata: { family: 'citrus' } },
  { id: 'orange', vector: [0.6, 0.5, 0.5], metadata: { family: 'citrus' } },
  { id: 'cherry', vector: [0.8, 0.3, 0.1], metadata: { family: 'stone' } },
  { id: 'peach', vector: [0.8, 0.2, 0.5], metadata: { family: 'stone' } },
  { id: 'melon', vector: [0.7, 0.1, 1], metadata: { family: 'gourd' } },
];

const dataset = 'example-fruit';
const FIG = { vector: [0.9, 0.1, 0.2], metadata: { family: 'fig' } };

const PARAMETERS: Record<string, unknown> = { name: dataset, dataset, id: 'lemon', k: 3, seed: 1, wait: true };

/** The routes that change one item act on one that no other example uses. */
export function parameterExample(operationId: string, name: string): unknown {
  return name === 'id' && operationId !== 'getItem' ? 'fig' : PARAMETERS[name];
}

/** By operation, in an order in which all of them work: the request bodies under their summaries. */
export const REQUEST_EXAMPLES: Record<string, Record<string, unknown>> = {
  putDataset: { 'Six fruits by sweetness, acidity and size': FRUIT },
  listDatasets: {},
  getDataset: {},
  listItems: {},
  getItem: {},
  exportDataset: {},
  sample: {
    'A varied slate for a query, under a rule': {
      dataset,
      k: 3,
      query: [0.7, 0.4, 0.3],
      method: 'sequential',
      rules: { maxPer: { family: 2 } },
      withProbabilities: true,
      seed: 1,
    },
    'Two exact slates from the whole dataset': { dataset, k: 3, count: 2, seed: 1, withMetadata: true },
    'Inline items, with nothing registered': { k: 3, items: FRUIT.map(({ id, vector }) => ({ id, vector })) },
  },
  sampleByQuery: {},
  sampleBatch: {
    'More like each of two items': {
      requests: ['lemon', 'peach'].map((id) => ({ dataset, k: 2, like: [id], seed: 1 })),
    },
  },
  evaluate: {
    'An alike pair and a varied one': {
      dataset,
      k: 2,
      slates: [
        ['lemon', 'lime'],
        ['lemon', 'melon'],
      ],
    },
  },
  upsertItems: { 'A new fruit': [{ id: 'plum', vector: [0.7, 0.4, 0.2], metadata: { family: 'stone' } }] },
  putItem: { 'A new fruit': FIG },
  patchItem: { 'On offer': { quality: 2, metadata: { offer: true } } },
  patchItems: {
    'Two changes': [
      { id: 'lime', quality: 0.5 },
      { id: 'melon', metadata: { stock: 0 } },
    ],
  },
  deleteItem: {},
  deleteItems: { 'By id': { ids: ['plum'] }, 'By filter': { filter: { stock: 0 } } },
  patchDataset: { 'Another kernel': { kernel: 'cosine', ridge: 0.01 } },
  health: {},
  ready: {},
  metrics: {},
  deleteDataset: {},
};
