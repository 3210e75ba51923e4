import { vectorFrom } from './matrix.js';
import { allocate, integers, kernels, scratch } from './workspace.js';

/** The indices of `keys`, largest key first. Equal keys stay in order, and NaN comes last. It needs no `scratch`. */
export function orderFalling(keys: Float64Array): Int32Array {
  return scratch(() => {
    const n = keys.length;
    const order = integers(n);
    kernels().orderFalling(vectorFrom(keys).byteOffset, n, order.byteOffset, allocate(2 * n, 16));
    return order.slice();
  });
}
