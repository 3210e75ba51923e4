// The kernel of a dataset that has changed since its state was prepared. Positions are the dataset's rows.
import { Kernel, type KernelSpec } from '../../../kernel/kernel.js';
import { Similarity } from '../../../kernel/similarity.js';

/** Rows beyond the spec's own weights were added later, and are weighed by their qualities on the same scale. */
export class ExtendedKernel extends Kernel {
  override logWeightAt(position: number): number {
    const { logWeights, logScale } = this.spec;
    const { quality } = this.similarity.items;
    if (!logWeights || !quality || position < logWeights.length) return super.logWeightAt(position);
    return 2 * Math.log(quality[position]) - logScale;
  }
}

const NO_WEIGHTS = new Float64Array(0);

/** A prepared kernel with the rows that were added since, and with those that were removed. */
export function grownKernel(similarity: Similarity, prepared: KernelSpec): Kernel {
  const firstWeights = similarity.items.quality && !prepared.logWeights;
  return new ExtendedKernel(similarity, firstWeights ? { ...prepared, logWeights: NO_WEIGHTS } : prepared);
}

/** A prepared kernel as it was, for memos that must be the same whichever revision builds them. */
export function originalKernel(similarity: Similarity, prepared: KernelSpec): Kernel {
  const { vectors, changes, quality, idOf } = similarity.items;
  if (!changes) return new Kernel(similarity, prepared);
  const items = { vectors: { ...vectors, count: changes.baseCount }, quality, idOf };
  return new Kernel(new Similarity(items, similarity.spec), prepared);
}
