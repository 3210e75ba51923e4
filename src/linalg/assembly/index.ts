// The kernels, in AssemblyScript. Sizes count entries, strides count bytes, and matrices are row-major.
// No sum's order depends on an address, and nothing is fused or relaxed, so every machine gives the same bits.
// Most have a twin in ../native, which must round in the same order: change the two together.
//
// Inner loops are exported too, which keeps the compiler from inlining them. V8 swaps in optimised code only between
// calls, so an inlined loop would spend the whole of a long first call in baseline code.
//
// Biome skips this folder: it cannot parse a decorator on a function.
export * from './cholesky';
export * from './distances';
export * from './eigenvalues';
export * from './eigenvectors';
export * from './exp';
export * from './order';
export * from './products';
export * from './scores';
export * from './sketch';
export * from './transpose';
export * from './tridiagonal';
export { addScaled, dot, multiplyVector, scale, scaleEntries, squaredDistance } from './vectors';
