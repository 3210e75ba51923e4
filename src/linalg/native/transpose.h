#pragma once
#include "lanes.h"

/** Transposes a square of registers, by swapping the off-diagonal blocks of size 1, 2 and 4. */
INLINE void transposeSquare(Lanes x[LANES]) {
  UNROLLED for (size_t size = 1; size < LANES; size *= 2) {
    UNROLLED for (size_t i = 0; i < LANES; i++) {
      if (i & size) continue;
      Lanes a = x[i], b = x[i + size];
#if LANES == 8
      x[i] = size == 1   ? SHUFFLE(a, b, 0, 8, 2, 10, 4, 12, 6, 14)
             : size == 2 ? SHUFFLE(a, b, 0, 1, 8, 9, 4, 5, 12, 13)
                         : SHUFFLE(a, b, 0, 1, 2, 3, 8, 9, 10, 11);
      x[i + size] = size == 1   ? SHUFFLE(a, b, 1, 9, 3, 11, 5, 13, 7, 15)
                    : size == 2 ? SHUFFLE(a, b, 2, 3, 10, 11, 6, 7, 14, 15)
                                : SHUFFLE(a, b, 4, 5, 6, 7, 12, 13, 14, 15);
#elif LANES == 4
      x[i] = size == 1 ? SHUFFLE(a, b, 0, 4, 2, 6) : SHUFFLE(a, b, 0, 1, 4, 5);
      x[i + size] = size == 1 ? SHUFFLE(a, b, 1, 5, 3, 7) : SHUFFLE(a, b, 2, 3, 6, 7);
#else
      x[i] = SHUFFLE(a, b, 0, 2);
      x[i + size] = SHUFFLE(a, b, 1, 3);
#endif
    }
  }
}

/** Transposes at most LANES x LANES entries. Each row that is written gets `width` entries, zeros after `rows`. */
INLINE void copySquare(const double *m, size_t stride, size_t rows, size_t cols, double *out, size_t outStride,
                       size_t width) {
  Lanes x[LANES];
  UNROLLED for (size_t r = 0; r < LANES; r++) x[r] = r < rows ? loadSome(m + r * stride, cols) : splat(0);
  transposeSquare(x);
  UNROLLED for (size_t c = 0; c < LANES; c++) {
    if (c < cols) storeSome(out + c * outStride, x[c], width);
  }
}

/** The same for any number of columns. */
static void copyStrip(const double *m, size_t stride, size_t rows, size_t cols, double *out, size_t outStride,
                      size_t width) {
  size_t c = 0;
  if (rows >= LANES) {
    for (; c + LANES <= cols; c += LANES) copySquare(m + c, stride, LANES, LANES, out + c * outStride, outStride, LANES);
  }
  for (; c < cols; c += LANES) copySquare(m + c, stride, rows, cols - c, out + c * outStride, outStride, width);
}

static void transpose(const double *m, size_t rows, size_t cols, double *out) {
  for (size_t r = 0; r < rows; r += LANES) copyStrip(m + r * cols, cols, rows - r, cols, out + r, rows, rows - r);
}

/** Copies the lower triangle onto the upper one. */
static void mirror(double *m, size_t n) {
  for (size_t from = 0; from < n; from += LANES) {
    copyStrip(m + from * n, n, n - from, from, m + from, n, n - from);
    for (size_t r = from; r < least(from + LANES, n); r++) {
      for (size_t c = from; c < r; c++) m[c * n + r] = m[r * n + c];
    }
  }
}
