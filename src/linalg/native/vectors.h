#pragma once
#include "lanes.h"

/** Adds the next eight terms, or the last `count`, of <x, y> or of ‖x − y‖². */
INLINE void addTerms(Sums *sums, const double *x, const double *y, size_t count, bool distance) {
  UNROLLED for (size_t p = 0; p < PARTS; p++) {
    Lanes xs = loadSome(x + p * LANES, after(count, p * LANES)), ys = loadSome(y + p * LANES, after(count, p * LANES));
    sums->part[p] += distance ? (xs - ys) * (xs - ys) : xs * ys;
  }
}

INLINE double sumTerms(const double *x, const double *y, size_t length, bool distance) {
  Sums sums = {0};
  size_t i = 0;
  for (; i + 8 <= length; i += 8) addTerms(&sums, x + i, y + i, 8, distance);
  if (i < length) addTerms(&sums, x + i, y + i, length - i, distance);
  return total(sums);
}

static double dot(const double *x, const double *y, size_t length) { return sumTerms(x, y, length, false); }

static double squaredDistance(const double *x, const double *y, size_t length) { return sumTerms(x, y, length, true); }

/** Four rows at a time, whose sums do not wait for one another. The last row stands in for any that are missing. */
static void multiplyVector(const double *a, size_t rows, size_t cols, const double *x, double *out) {
  for (size_t first = 0; first < rows; first += 4) {
    Sums sums[4] = {0};
    const double *row[4];
    UNROLLED for (size_t r = 0; r < 4; r++) row[r] = a + least(first + r, rows - 1) * cols;
    size_t c = 0;
    for (; c + 8 <= cols; c += 8) {
      UNROLLED for (size_t r = 0; r < 4; r++) addTerms(&sums[r], row[r] + c, x + c, 8, false);
    }
    UNROLLED for (size_t r = 0; r < 4; r++) {
      if (c < cols) addTerms(&sums[r], row[r] + c, x + c, cols - c, false);
      out[least(first + r, rows - 1)] = total(sums[r]);
    }
  }
}

static void addScaled(double *y, double factor, const double *x, size_t length) {
  size_t i = 0;
  for (; i + LANES <= length; i += LANES) store(y + i, load(y + i) + factor * load(x + i));
  for (; i < length; i++) y[i] += factor * x[i];
}

static void scale(double *x, double factor, size_t length) {
  size_t i = 0;
  for (; i + LANES <= length; i += LANES) store(x + i, load(x + i) * factor);
  for (; i < length; i++) x[i] *= factor;
}

static void scaleEntries(double *m, size_t rows, size_t cols, const double *rowScale, const double *colScale) {
  for (size_t r = 0; r < rows; r++, m += cols) {
    double factor = rowScale ? rowScale[r] : 1;
    if (!colScale) {
      scale(m, factor, cols);
      continue;
    }
    size_t c = 0;
    for (; c + LANES <= cols; c += LANES) store(m + c, load(m + c) * (factor * load(colScale + c)));
    for (; c < cols; c++) m[c] *= factor * colScale[c];
  }
}
