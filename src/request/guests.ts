// Vectors that a request brings: candidates that are not registered, and entries of `unlike`. They become further
// rows of a table that serves this request alone, so they are ordinary items to everything below.
import { memoryVectors, type Vectors } from '../dpp/kernel/items.js';
import type { SimilaritySpec } from '../dpp/kernel/similarity.js';
import { usesUnitLength } from '../dpp/options.js';
import type { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import { checkVector, ItemFault, show } from '../ingest/validate.js';
import type { ItemTable } from '../store/items/table.js';
import { invalid } from './check.js';
import type { SampleRequest } from './types.js';

interface Guest {
  name: string;
  id?: string;
  vector: number[];
  metadata?: Record<string, unknown>;
}

/** The items with the request's own after them: first one for each vector of `unlike`, in order. */
export function withGuests(items: ItemTable, spec: SimilaritySpec, request: SampleRequest, budget: Budget): ItemTable {
  const guests = guestsOf(items, request);
  if (guests.length === 0) return items;
  const { count, dimensions } = items.vectors;
  budget.spend(loopCost(guests.length * (200 + 2 * dimensions)), 'Reading the vectors');
  const values = new Float32Array(guests.length * dimensions);
  const rows = new Map<string, number>();
  guests.forEach(({ name, id, vector }, at) => {
    checkLength(vector, name, items, spec);
    try {
      const refuseZero = usesUnitLength({ kernel: spec.type, normalize: spec.normalize });
      checkVector(vector, values.subarray(at * dimensions, (at + 1) * dimensions), refuseZero);
    } catch (error) {
      throw error instanceof ItemFault ? error.about(name, 'invalid_request') : error;
    }
    if (id !== undefined) rows.set(id, count + at);
  });
  return {
    vectors: followed(items.vectors, memoryVectors(values.buffer, guests.length, dimensions)),
    // Weights are taken from the dataset's own table.
    quality: null,
    idOf: (row) => (row < count ? items.idOf(row) : (guests[row - count].id ?? guests[row - count].name)),
    rowOf: (id) => rows.get(id) ?? items.rowOf(id),
    metadataOf: (row) => (row < count ? items.metadataOf(row) : guests[row - count].metadata),
  };
}

export function checkLength(vector: number[], name: string, { vectors }: ItemTable, spec: SimilaritySpec): void {
  if (spec.type === 'precomputed') {
    throw invalid(`${name} needs items with vectors, and a precomputed kernel has none. Give ids and scores instead.`);
  }
  if (vector.length !== vectors.dimensions) {
    throw invalid(`${name} has ${vector.length} dimensions, and the items have ${vectors.dimensions}.`);
  }
}

function guestsOf(items: ItemTable, { unlike = [], candidates = [] }: SampleRequest): Guest[] {
  const guests: Guest[] = [];
  unlike.forEach((entry, at) => {
    if (typeof entry === 'object' && entry.vector) guests.push({ name: `unlike[${at}]`, vector: entry.vector });
  });
  const brought = new Map<string, number[]>();
  for (const entry of candidates) {
    if (typeof entry !== 'object' || !entry.vector) continue;
    const { vector, metadata } = entry;
    const id = String(entry.id);
    const earlier = brought.get(id);
    if (earlier && earlier.join() !== vector.join()) {
      throw invalid(`candidates has the id ${show(id)} twice, with different vectors.`);
    }
    if (earlier || items.rowOf(id) >= 0) continue;
    brought.set(id, vector);
    guests.push({ name: `The candidate ${show(id)}`, id, vector, metadata });
  }
  return guests;
}

function followed(own: Vectors, more: Vectors): Vectors {
  const { count, dimensions } = own;
  return {
    count: count + more.count,
    dimensions,
    read(first, rows, out, offset) {
      const before = Math.max(0, Math.min(rows, count - first));
      if (before > 0) own.read(first, before, out, offset);
      if (before < rows) more.read(first + before - count, rows - before, out, offset + before * dimensions);
    },
  };
}
