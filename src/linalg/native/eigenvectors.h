// As in assembly/eigenvectors.ts, eight eigenvectors are the columns of a panel, so lanes run across them.
#pragma once
#include "lanes.h"

static void replaySweep(double *row, const double *log, size_t count) {
  Lanes carried[PARTS];
  UNROLLED for (size_t p = 0; p < PARTS; p++) carried[p] = load(row + p * LANES);
  for (; count > 0; count--, row += 8) {
    log -= 2;
    double cosine = log[0], sine = log[1];
    UNROLLED for (size_t p = 0; p < PARTS; p++) {
      Lanes next = load(row + 8 + p * LANES);
      store(row + p * LANES, cosine * carried[p] + sine * next);
      carried[p] = cosine * next - sine * carried[p];
    }
  }
  UNROLLED for (size_t p = 0; p < PARTS; p++) store(row + p * LANES, carried[p]);
}

static void replay(double *panel, size_t reach, const double *log, size_t slots) {
  for (const double *end = log + 2 * slots; end > log;) {
    end -= 2;
    uint32_t bounds[2];
    memcpy(bounds, end, sizeof bounds);
    size_t first = bounds[0], count = bounds[1] - first;
    if (first <= reach) replaySweep(panel + 8 * first, end, count);
    end -= 2 * count;
  }
}

static void applyReflectors(double *panel, const double *reflectors, size_t n) {
  for (size_t i = 1; i < n; i++) {
    const double *u = reflectors + i * n;
    if (u[i] == 0) continue;
    Sums sums = {0};
    for (size_t r = 0; r < i; r++) {
      UNROLLED for (size_t p = 0; p < PARTS; p++) sums.part[p] += u[r] * load(panel + 8 * r + p * LANES);
    }
    UNROLLED for (size_t p = 0; p < PARTS; p++) sums.part[p] *= -u[i];
    for (size_t r = 0; r < i; r++) {
      double *row = panel + 8 * r;
      UNROLLED for (size_t p = 0; p < PARTS; p++) store(row + p * LANES, load(row + p * LANES) + u[r] * sums.part[p]);
    }
  }
}
