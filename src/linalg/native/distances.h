#pragma once
#include "exp.h"
#include "transpose.h"
#include "vectors.h"

#define CANCELLATION (1.0 / 64)

INLINE void widenEight(Sums *sums, const float *source, const double *centre, double *point, size_t c, size_t count) {
  UNROLLED for (size_t p = 0; p < PARTS; p++) {
    size_t at = c + p * LANES, some = after(count, p * LANES);
    Lanes x = widenSome(source + at, some);
    if (centre) x -= loadSome(centre + at, some);
    storeSome(point + at, x, some);
    sums->part[p] += x * x;
  }
}

/** Returns the squared norm. Meanwhile it prefetches the row `later`. */
static double widenRow(const float *source, size_t cols, const double *centre, double *point, const float *later) {
  Sums sums = {0};
  size_t c = 0;
  for (; c + 8 <= cols; c += 8) {
    __builtin_prefetch(later + c);
    widenEight(&sums, source, centre, point, c, 8);
  }
  __builtin_prefetch(later + cols - 1);
  if (c < cols) widenEight(&sums, source, centre, point, c, cols - c);
  return total(sums);
}

/** Scales a point to length 1 if that is wanted and possible, and returns its squared norm then. */
INLINE double settleRow(double *point, size_t cols, double norm, bool unit) {
  if (!(unit && norm > 0)) return norm;
  scale(point, 1 / __builtin_sqrt(norm), cols);
  return 1;
}

static void widen(const float *source, size_t rows, size_t cols, const double *centre, bool unit, double *points,
                  double *norms) {
  for (size_t r = 0; r < rows; r++, source += cols, points += cols) {
    const float *later = source + least(rowsAhead(cols), rows - 1 - r) * cols;
    norms[r] = settleRow(points, cols, widenRow(source, cols, centre, points, later), unit);
  }
}

/** `widen` for the listed rows of a matrix that may lie outside the workspace. */
static void gather(const float *source, const int32_t *list, size_t rows, size_t cols, const double *centre, bool unit,
                   double *points, double *norms) {
  for (size_t r = 0; r < rows; r++, points += cols) {
    prefetchListed(source, list, rows, cols, r);
    const float *later = source + (size_t)list[least(r + rowsAhead(cols), rows - 1)] * cols;
    norms[r] = settleRow(points, cols, widenRow(source + (size_t)list[r] * cols, cols, centre, points, later), unit);
  }
}

/** Turns the inner products of x with the first `count` rows of b into similarities. */
static void gaussianRow(double *dots, const double *x, double norm, const double *b, const double *norms, size_t count,
                        size_t d, double gamma) {
  for (size_t j = 0; j < count; j += LANES) {
    Lanes both = norm + loadSome(norms + j, count - j);
    Lanes expanded = both - 2 * loadSome(dots + j, count - j);
    storeSome(dots + j, expanded, count - j);
    for (unsigned cancelled = lanesBelow(expanded, both * CANCELLATION); cancelled; cancelled &= cancelled - 1) {
      size_t i = j + (size_t)__builtin_ctz(cancelled);
      if (i < count) dots[i] = squaredDistance(x, b + i * d, d);
    }
  }
  exponentiate(dots, count, -gamma);
}

static void gaussian(double *dots, const double *a, const double *aNorms, size_t rows, const double *b,
                     const double *bNorms, size_t cols, size_t d, double gamma) {
  for (size_t i = 0; i < rows; i++) gaussianRow(dots + i * cols, a + i * d, aNorms[i], b, bNorms, cols, d, gamma);
}

static void symmetricGaussian(double *dots, const double *a, const double *norms, size_t n, size_t d, double gamma) {
  for (size_t i = 0; i < n; i++) {
    gaussianRow(dots + i * n, a + i * d, norms[i], a, norms, i, d, gamma);
    dots[i * n + i] = 1;
  }
  mirror(dots, n);
}
