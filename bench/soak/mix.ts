import { heavyCalls } from '../support/heavy.js';
import type { Call } from '../support/server.js';

export interface Kind {
  name: string;
  /** The status that is right. A 503 is right for every kind. */
  status: number;
  /** Takes the request's number, so that requests differ. */
  call(n: number): Call;
}

function upload(name: string, options: string, count: number, dimensions: number): Call {
  const items = Array.from({ length: count }, (_, row) => ({
    vector: Array.from({ length: dimensions }, () => Math.round(Math.random() * 1000) / 1000),
    metadata: { price: row % 100 },
  }));
  return { method: 'PUT', path: `/datasets/${name}?wait=true&${options}`, body: JSON.stringify(items) };
}

const RBF = upload('rbf', 'maxK=10', 10_000, 8);
const COSINE = upload('cosine', 'kernel=cosine', 5000, 32);
export const UPLOADS = [RBF, COSINE, upload('heavy', 'maxK=10', 10_000, 8)];

const post = (body: string): Call => ({ method: 'POST', path: '/sample', body });
const draw = (name: string, status: number, fields: (n: number) => object): Kind => ({
  name,
  status,
  call: (n) => post(JSON.stringify(fields(n))),
});

export const REPLACEMENT: Kind = { name: 'replacement', status: 200, call: (n) => [RBF, COSINE][n % 2] };

/** Sent one at a time, beside all the rest. */
export const HEAVY = Object.entries(heavyCalls('heavy', 10_000, 8)).map(
  ([name, call]): Kind => ({ name, status: 200, call: () => call }),
);

const BAD_UPLOAD = { method: 'PUT', path: '/datasets/rbf', body: '[[1,2],[null]]' };

const SHARES: [number, Kind][] = [
  [40, draw('rbf draw', 200, () => ({ dataset: 'rbf', k: 10, withMetadata: true }))],
  [30, draw('cosine draws', 200, () => ({ dataset: 'cosine', k: 10, count: 5 }))],
  [8, draw('new expected size', 200, (n) => ({ dataset: 'cosine', expectedSize: 2 + (n % 9973) / 1000 }))],
  [4, draw('costly draws', 200, () => ({ dataset: 'rbf', k: 10, count: 200 }))],
  [
    4,
    draw('new filter', 200, (n) => ({ dataset: 'cosine', k: 10, filter: { price: { $lt: 30 + (n % 9973) / 200 } } })),
  ],
  [4, draw('query', 200, (n) => ({ dataset: 'cosine', k: 10, like: [n % 5000], method: 'sequential' }))],
  [
    1,
    {
      name: 'item write',
      status: 200,
      call: (n) => ({ method: 'PATCH', path: `/datasets/cosine/items/${n % 5000}`, body: '{"quality":1.5}' }),
    },
  ],
  [4, draw('unknown field', 400, () => ({ dataset: 'rbf', size: 10 }))],
  [4, draw('unknown dataset', 404, (n) => ({ dataset: `absent-${n}`, k: 10 }))],
  [4, draw('k above the rank', 422, () => ({ dataset: 'cosine', k: 100 }))],
  [4, { name: 'broken JSON', status: 400, call: () => post('{"dataset":') }],
  [1, { name: 'bad upload', status: 400, call: () => BAD_UPLOAD }],
];

const DECK = SHARES.flatMap(([share, kind]) => Array<Kind>(share).fill(kind));

export function randomKind(): Kind {
  return DECK[Math.floor(Math.random() * DECK.length)];
}
