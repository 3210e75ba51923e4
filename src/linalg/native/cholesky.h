// The recursion of assembly/cholesky.ts, step for step. At its leaves, lanes run across the right-hand sides.
#pragma once
#include "products.h"

#define LEAF 8
#define BATCH 192

INLINE size_t half(size_t n) { return (n + 15) / 16 * 8; }

/** Substitution in a small triangle, for up to BATCH rows. The block holds them as columns meanwhile. */
static void substitute(const double *l, size_t n, double *b, size_t rows, size_t stride, bool transposed,
                       double *block) {
  for (size_t r = 0; r < rows; r += LANES) copyStrip(b + r * stride, stride, rows - r, n, block + r, BATCH, LANES);
  for (size_t done = 0; done < n; done++) {
    size_t i = transposed ? n - 1 - done : done;
    size_t from = transposed ? i + 1 : 0;
    for (size_t r = 0; r < rows; r += LANES) {
      Lanes rest = load(block + i * BATCH + r);
      for (size_t k = from; k < from + done; k++) {
        rest -= l[transposed ? k * stride + i : i * stride + k] * load(block + k * BATCH + r);
      }
      store(block + i * BATCH + r, rest / l[i * stride + i]);
    }
  }
  for (size_t i = 0; i < n; i += LANES) copyStrip(block + i * BATCH, BATCH, n - i, rows, b + i, stride, n - i);
}

static void solveBatch(const double *l, size_t n, double *b, size_t rows, size_t stride, bool transposed,
                       double *block) {
  if (n <= LEAF) {
    substitute(l, n, b, rows, stride, transposed, block);
    return;
  }
  size_t h = half(n);
  const double *below = l + h * stride;
  if (transposed) {
    solveBatch(below + h, n - h, b + h, rows, stride, true, block);
    product(b + h, stride, below, stride, b, stride, rows, h, n - h, SUBTRACT | FLIPPED, block);
    solveBatch(l, h, b, rows, stride, true, block);
  } else {
    solveBatch(l, h, b, rows, stride, false, block);
    product(b, stride, below, stride, b + h, stride, rows, n - h, h, SUBTRACT, block);
    solveBatch(below + h, n - h, b + h, rows, stride, false, block);
  }
}

static void solve(const double *l, size_t n, double *b, size_t rows, size_t stride, bool transposed, double *block) {
  for (size_t r = 0; r < rows; r += BATCH) {
    solveBatch(l, n, b + r * stride, least(BATCH, rows - r), stride, transposed, block);
  }
}

static size_t factorLeaf(double *a, size_t n, size_t stride) {
  for (size_t i = 0; i < n; i++) {
    double *row = a + i * stride;
    for (size_t j = 0; j <= i; j++) {
      double rest = row[j];
      for (size_t k = 0; k < j; k++) rest -= a[j * stride + k] * row[k];
      if (j < i) row[j] = rest / a[j * stride + j];
      else if (rest > 0) row[j] = __builtin_sqrt(rest);
      else return i;
    }
  }
  return n;
}

/** Returns how many rows were factored: n, unless a pivot is not positive. */
static size_t factor(double *a, size_t n, size_t stride, double *block) {
  if (n <= LEAF) return factorLeaf(a, n, stride);
  size_t h = half(n);
  size_t factored = factor(a, h, stride, block);
  if (factored < h) return factored;
  double *below = a + h * stride;
  solve(a, h, below, n - h, stride, false, block);
  product(below, stride, below, stride, below + h, stride, n - h, n - h, h, SUBTRACT | SYMMETRIC, block);
  return h + factor(below + h, n - h, stride, block);
}

static double cholesky(double *a, size_t n, double *block) {
  size_t factored = factor(a, n, n, block);
  for (size_t i = 0; i < n; i++) memset(a + i * n + i + 1, 0, sizeof *a * (n - 1 - i));
  return factored < n ? (double)factored : -1;
}
