import type { Matrix } from '../../../linalg/matrix.js';
import type { Kernel, KernelSpec } from '../../kernel/kernel.js';
import { shareable } from '../../numbers/shared.js';
import type { Spectrum } from '../../numbers/spectrum.js';
import type { Coordinates } from '../coordinates/pass.js';
import { type Basis, projector } from './basis.js';

/** Consecutive directions that share one eigenvalue: the mean of their energies over all items. */
export interface Band {
  start: number;
  width: number;
  value: number;
}

/** Upper bounds on the energies of some consecutive items. */
export interface Energies {
  /** For each item, `Σ b_ij²` over each band and then the residual, in units of `unit`, rounded up. */
  values: Float32Array;
  /** Their sums over the items, in the kernel's own units. */
  sums: Float64Array;
}

/** All that a draw at any k or α needs to know of the items. */
export interface NystromState {
  kind: 'nystrom';
  kernel: KernelSpec;
  /** Each band's value once for each of its directions; the residuals are the rest. */
  spectrum: Spectrum;
  basis: Basis;
  bands: Band[];
  /** The largest L_ii, which brings the energies within the range of float32. */
  unit: number;
  shards: Float32Array[];
  /** For the split k-DPP, where a registration's `maxK` called for them. They have a larger basis of their own. */
  coordinates?: Coordinates;
  /** A state that serves one request alone keeps what its sampler tuned while rating it. */
  tuning?: unknown;
}

/** Rounding to float32 moves a number by at most 2⁻²⁴ of itself, unless it is too small to hold at all. */
const ROUND_UP = 1 + 2 ** -23;
const SMALLEST = 1e-37;

export class EnergyWriter {
  readonly energies: Energies;
  private at = 0;

  constructor(
    items: number,
    private readonly ends: number[],
    private readonly unit: number,
    private readonly margin: number,
    allocate = (length: number): Float32Array => new Float32Array(length),
  ) {
    const columns = this.ends.length + 1;
    this.energies = { values: allocate(items * columns), sums: new Float64Array(columns) };
  }

  /** Appends items, given their coordinates and their L_ii. */
  add({ data, rows, cols }: Matrix, diagonal: Float64Array): void {
    const { ends, unit, margin } = this;
    const { values, sums } = this.energies;
    const scale = ROUND_UP / unit;
    let { at } = this;
    for (let i = 0; i < rows; i++, at += ends.length + 1) {
      if (!(diagonal[i] > 0)) continue;
      let explained = 0;
      for (let band = 0, j = i * cols; band <= ends.length; band++) {
        let energy = 0;
        if (band === ends.length) energy = Math.max(diagonal[i] - explained, 0) + margin * diagonal[i];
        else for (const end = i * cols + ends[band]; j < end; j++) energy += data[j] * data[j];
        explained += energy;
        const stored = Math.fround(energy * scale + SMALLEST);
        values[at + band] = stored;
        sums[band] += stored * unit;
      }
    }
    this.at = at;
  }
}

/** The pass over the items `from ≤ i < to`. */
export function energiesOf(
  kernel: Kernel,
  basis: Basis,
  unit: number,
  from: number,
  to: number,
  tick: () => void,
): Energies {
  const writer = new EnergyWriter(to - from, basis.bandEnds, unit, kernel.similarity.margin, (length) =>
    shareable<Float32Array>(Float32Array, length),
  );
  const project = projector(kernel, basis);
  kernel.forBlocks(from, to, (batch) => {
    tick();
    writer.add(project(batch), kernel.diagonal(batch));
  });
  return writer.energies;
}

export function assembleNystrom(kernel: KernelSpec, basis: Basis, unit: number, parts: Energies[]): NystromState {
  const ends = basis.bandEnds;
  const totalOf = (column: number): number => parts.reduce((total, { sums }) => total + sums[column], 0);
  const bands = ends.map((end, band): Band => {
    const start = band ? ends[band - 1] : 0;
    return { start, width: end - start, value: totalOf(band) / (end - start) };
  });
  const values = new Float64Array(basis.directions);
  for (const { start, width, value } of bands) values.fill(value, start, start + width);
  const spectrum = { values: values.sort().reverse(), rest: totalOf(ends.length) };
  return { kind: 'nystrom', kernel, spectrum, basis, bands, unit, shards: parts.map((part) => part.values) };
}

/** A matrix G with one eigenvalue on each band and the largest, `top`, on all other directions. */
export interface Metric {
  bands: number[];
  top: number;
}

/** The metric of the ridge leverage scores at `1/α`. */
export function ridgeMetric({ bands }: NystromState, alpha: number): Metric {
  return { bands: bands.map(({ value }) => alpha / (1 + alpha * value)), top: alpha };
}

/** The scores `l_i ≥ <φ_i, Gφ_i>` of all items. */
export function scoresOf({ shards, unit }: NystromState, metric: Metric): Float64Array {
  const gains = Float64Array.from([...metric.bands, metric.top], (gain) => gain * unit);
  const columns = gains.length;
  const size = shards.reduce((total, shard) => total + shard.length / columns, 0);
  const scores = shareable<Float64Array>(Float64Array, size);
  let item = 0;
  for (const shard of shards) {
    for (let at = 0; at < shard.length; at += columns) {
      let score = 0;
      for (let band = 0; band < columns; band++) score += gains[band] * shard[at + band];
      scores[item++] = score;
    }
  }
  return scores;
}
