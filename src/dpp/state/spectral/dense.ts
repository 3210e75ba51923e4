import { scratch } from '../../../linalg/workspace.js';
import type { Kernel, KernelShape, KernelSpec } from '../../kernel/kernel.js';
import { range } from '../../numbers/arrays.js';
import { decompose } from '../../numbers/decompose.js';
import { type Eigenvectors, tabulate } from '../../numbers/projection.js';
import { kept, shareable } from '../../numbers/shared.js';
import type { Spectrum } from '../../numbers/spectrum.js';
import { eigenCost } from '../../work/cost.js';

/** The eigendecomposition of L itself, for few items. */
export interface DenseState {
  kind: 'dense';
  kernel: KernelSpec;
  spectrum: Spectrum;
  eigenvectors: Eigenvectors;
}

/** Beyond this the decomposition would not fit the workspace, whatever the budget. */
const MOST_ITEMS = 6000;

export function denseCost(kernel: KernelShape): number {
  const n = kernel.size;
  return n > MOST_ITEMS ? Infinity : kernel.cost(n, n / 2) + eigenCost(n, n);
}

export function buildDense(kernel: Kernel): DenseState {
  return scratch(() => {
    const { values, vectors } = decompose(kernel.among(range(0, kernel.size)));
    const totals = shareable<Float64Array>(Float64Array, vectors.data.length);
    const eigenvectors = tabulate(kept(vectors.data), kernel.size, totals);
    return { kind: 'dense', kernel: kernel.spec, spectrum: { values, rest: 0 }, eigenvectors };
  });
}
