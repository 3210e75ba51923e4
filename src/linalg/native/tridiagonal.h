// The Householder reduction of assembly/tridiagonal.ts, step for step.
#pragma once
#include "vectors.h"

#define RESCALE 0x1p600
/** Rows that are updated together. It divides 8, so they share a diagonal block. */
#define GROUP (LANES == 8 ? 4 : 2)

/** The pending update is −v·wᵀ − w·vᵀ, the next reflector is u, and p receives a·u. */
typedef struct {
  double *v, *w, *u, *p;
} Step;

static double makeReflector(double *x, size_t length, double *betaOut) {
  size_t last = length - 1;
  double rest = dot(x, x, last), unit = 1;
  double squared = rest + x[last] * x[last];
  if (squared < 1e-200 || squared > 1e200) {
    unit = squared < 1 ? 1 / RESCALE : RESCALE;
    scale(x, 1 / unit, length);
    rest = dot(x, x, last);
  }
  double alpha = x[last];
  x[last] = 1;
  if (rest == 0) {
    *betaOut = alpha * unit;
    return 0;
  }
  double beta = -__builtin_copysign(__builtin_sqrt(rest + alpha * alpha), alpha);
  scale(x, 1 / (alpha - beta), last);
  *betaOut = beta * unit;
  return (beta - alpha) / beta;
}

/** The entries of v, w and u at a group's rows, and the rows' products with u so far. */
typedef struct {
  Lanes v[GROUP], w[GROUP], u[GROUP];
  Sums sums[GROUP];
} Group;

/** Columns c to c + 8 of a group. Left of the diagonal block they stand for their mirror image too. */
INLINE void updateEight(double *a, size_t n, Step step, Group *group, size_t height, size_t c, size_t count, bool left) {
  UNROLLED for (size_t part = 0; part < PARTS; part++) {
    size_t at = c + part * LANES, some = after(count, part * LANES);
    Lanes v = loadSome(step.v + at, some), w = loadSome(step.w + at, some), u = loadSome(step.u + at, some);
    Lanes p = left ? load(step.p + at) : splat(0);
    UNROLLED for (size_t r = 0; r < height; r++) {
      Lanes x = loadSome(a + r * n + at, some) - (group->v[r] * w + group->w[r] * v);
      storeSome(a + r * n + at, x, some);
      p += x * group->u[r];
      group->sums[r].part[part] += x * u;
    }
    if (left) store(step.p + at, p);
  }
}

INLINE void updateRows(double *a, size_t n, size_t m, Step step, size_t first, size_t height) {
  Group group;
  UNROLLED for (size_t r = 0; r < height; r++) {
    group.v[r] = splat(step.v[first + r]);
    group.w[r] = splat(step.w[first + r]);
    group.u[r] = splat(step.u[first + r]);
    UNROLLED for (size_t part = 0; part < PARTS; part++) group.sums[r].part[part] = splat(0);
  }
  size_t block = first / 8 * 8;
  for (size_t c = 0; c < block; c += 8) updateEight(a + first * n, n, step, &group, height, c, 8, true);
  updateEight(a + first * n, n, step, &group, height, block, m - block, false);
  UNROLLED for (size_t r = 0; r < height; r++) step.p[first + r] = total(group.sums[r]);
}

/** `work` holds 4(n + 16) entries. */
static void tridiagonalize(double *a, size_t n, double *diagonal, double *offDiagonal, double *work) {
  size_t padded = (n + 8) / 8 * 8;
  work += -(uintptr_t)work % 64 / sizeof *work;
  memset(work, 0, sizeof *work * 2 * padded);
  Step step = {work, work + padded, work + 2 * padded, work + 3 * padded};
  for (size_t i = n; i-- > 0;) {
    double *row = a + i * n, *v = step.v, *w = step.w, *u = step.u, *p = step.p;
    for (size_t c = 0; c < i; c += LANES) {
      store(u + c, loadSome(row + c, i - c) - (v[i] * load(w + c) + w[i] * load(v + c)));
    }
    diagonal[i] = row[i] - 2 * (v[i] * w[i]);
    if (i == 0) return;

    double tau = makeReflector(u, i, offDiagonal + i - 1);
    size_t r = 0;
    for (; r + GROUP <= i; r += GROUP) updateRows(a, n, i, step, r, GROUP);
    for (; r < i; r++) updateRows(a, n, i, step, r, 1);
    memcpy(row, u, sizeof *u * i);
    row[i] = tau;
    scale(p, tau, i);
    addScaled(p, -0.5 * tau * dot(p, u, i), u, i);
    step = (Step){u, p, v, w};
  }
}
