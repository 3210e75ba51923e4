// The pass of a preparation that stores coordinates.
import { scratch } from '../../../linalg/workspace.js';
import type { Kernel, KernelShape } from '../../kernel/kernel.js';
import { range } from '../../numbers/arrays.js';
import { type Directions, passCost, projector } from '../nystrom/basis.js';
import { addMoments, momentsCost, zeroMoments } from './moments.js';
import { CoordinateReader } from './reader.js';
import { GROUP, type Shard, shardOf } from './shard.js';

export interface Coordinates {
  basis: Directions;
  /** The largest L_ii. Every square below is in units of it. */
  unit: number;
  shards: Shard[];
  moments: Float64Array;
  /** For each k from 0, how many of a slate's items the residual accounts for on average. */
  residualItems: Float64Array;
}

export interface ProjectionPass {
  phase: 'projecting';
  basis: Directions;
  unit: number;
  shards: number;
  shardSize: number;
}

export interface ProjectedShard {
  shard: Shard;
  moments: Float64Array;
}

/** A shard is of about this size or more, which gets it huge pages (linalg/large-buffer.ts). */
const SHARD_BYTES = 2 ** 25 + 2 ** 20;
const LEAST_SHARDS = 4;
/** Each shard also yields a whole matrix of moments, which may take an eighth of what its coordinates do. */
const LEAST_ROWS_A_COLUMN = 8;

export function projectionPass(items: number, basis: Directions, unit: number): ProjectionPass {
  const columns = basis.directions + 1;
  const most = items / Math.max(SHARD_BYTES / (4 * columns), LEAST_ROWS_A_COLUMN * columns);
  // An even number of shards keeps two cores busy to the end.
  const wanted = Math.max(LEAST_SHARDS, 2 * Math.floor(most / 2));
  const shardSize = Math.max(2048, GROUP * Math.ceil(items / GROUP / wanted));
  return { phase: 'projecting', basis, unit, shardSize, shards: Math.ceil(items / shardSize) };
}

export function projectShard(kernel: Kernel, pass: ProjectionPass, index: number, tick: () => void): ProjectedShard {
  const { basis, unit, shardSize } = pass;
  const from = index * shardSize;
  const to = Math.min(kernel.size, from + shardSize);
  const shard = scratch(() =>
    shardOf(kernel, { project: projector(kernel, basis), directions: basis.directions, unit }, from, to, tick),
  );
  const moments = zeroMoments(basis.directions + 1);
  addMoments(moments, 1, new CoordinateReader([shard]), range(from, to), tick);
  return { shard, moments };
}

export function sumOfMoments(parts: ProjectedShard[]): Float64Array {
  const total = zeroMoments(parts[0].shard.sums.length);
  for (const { moments } of parts) for (let i = 0; i < total.length; i++) total[i] += moments[i];
  return total;
}

export function projectingCost(kernel: KernelShape, items: number, m: number): number {
  return passCost(kernel, items, m, m) + momentsCost(items, m);
}
