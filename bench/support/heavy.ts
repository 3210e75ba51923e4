// The largest requests that the default limits allow, for a dataset with numeric ids and a `price` in its metadata.
import type { Call } from './server.js';

const numbers = (count: number, from = 0): number[] => Array.from({ length: count }, (_, i) => from + i);
const vector = (dimensions: number): number[] => Array.from({ length: dimensions }, Math.random);

/** Each body is written once, so that sending it costs the client little. */
export function heavyCalls(dataset: string, items: number, dimensions: number): Record<string, Call> {
  const send = (path: string, body: unknown, method = 'POST'): Call => ({
    method,
    path,
    body: Buffer.from(JSON.stringify(body)),
    discard: true,
  });
  const sample = (fields: object): Call => send('/sample', { dataset, k: 10, ...fields });
  const written = numbers(Math.min(items, 10_000)).map((id) => ({
    id,
    vector: vector(dimensions),
    metadata: { price: id % 100 },
  }));
  return {
    '10,000 slates with metadata': sample({ count: 10_000, withMetadata: true }),
    '11,000 inline items, 27 MB': send('/sample', { k: 10, items: numbers(11_000).map(() => vector(128)) }),
    '900,000 excluded ids': sample({ exclude: numbers(900_000, items - 100) }),
    '`$in` with 1.5 million values': sample({ filter: { price: { $in: numbers(1_500_000, 50) } } }),
    'eight long `mcmc` chains': sample({ method: 'mcmc', count: 8, steps: 100_000 }),
    'a batch of 1,000 queries': send('/sample/batch', {
      requests: numbers(1000).map(() => ({ dataset, k: 10, query: vector(dimensions) })),
    }),
    'an export': { method: 'GET', path: `/datasets/${dataset}/export`, discard: true },
    'upserts of 10,000 items, and their compactions': send(`/datasets/${dataset}/items`, written),
  };
}
