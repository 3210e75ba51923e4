// The exact scores of assembly/scores.ts, read from where the rows lie.
#pragma once
#include "lanes.h"

enum { DOT, COSINE, EUCLIDEAN };

INLINE void scoreEight(Sums *product, Sums *squared, const float *x, const double *query, size_t count, int metric) {
  UNROLLED for (size_t p = 0; p < PARTS; p++) {
    size_t some = after(count, p * LANES);
    Lanes xs = widenSome(x + p * LANES, some), qs = loadSome(query + p * LANES, some);
    if (metric == EUCLIDEAN) xs -= qs;
    else product->part[p] += xs * qs;
    if (metric != DOT) squared->part[p] += xs * xs;
  }
}

INLINE double scoreRow(const float *x, const float *later, size_t d, const double *query, double length, int metric) {
  Sums product = {0}, squared = {0};
  size_t c = 0;
  for (; c + 8 <= d; c += 8) {
    __builtin_prefetch(later + c);
    scoreEight(&product, &squared, x + c, query + c, 8, metric);
  }
  __builtin_prefetch(later + d - 1);
  if (c < d) scoreEight(&product, &squared, x + c, query + c, d - c, metric);
  if (metric == EUCLIDEAN) return -__builtin_sqrt(total(squared));
  double sum = total(product);
  return metric == DOT || sum == 0 ? sum : sum / (length * __builtin_sqrt(total(squared)));
}

static void score(const float *source, const int32_t *list, size_t rows, size_t d, const double *query, double length,
                  int metric, double *out) {
  for (size_t r = 0; r < rows; r++) {
    if (list) prefetchListed(source, list, rows, d, r);
    size_t next = least(r + rowsAhead(d), rows - 1);
    const float *x = source + (list ? (size_t)list[r] : r) * d;
    const float *later = source + (list ? (size_t)list[next] : next) * d;
    if (metric == DOT) out[r] = scoreRow(x, later, d, query, length, DOT);
    else if (metric == COSINE) out[r] = scoreRow(x, later, d, query, length, COSINE);
    else out[r] = scoreRow(x, later, d, query, length, EUCLIDEAN);
  }
}
