// A vector register of float64, as wide as the instruction set being compiled.
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "routines.h"

#if defined(__AVX512F__)
#include <immintrin.h>
#define LANES 8
#elif defined(__AVX2__)
#include <immintrin.h>
#define LANES 4
#else
#include <arm_neon.h>
#define LANES 2
#endif

/** With constant bounds, an inlined and unrolled loop keeps its arrays in registers. */
#define INLINE static inline __attribute__((always_inline))
#ifdef __SANITIZE_ADDRESS__
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif

typedef double Lanes __attribute__((vector_size(8 * LANES)));
typedef int64_t Mask __attribute__((vector_size(8 * LANES)));
typedef uint64_t Bits __attribute__((vector_size(8 * LANES)));
typedef float Singles __attribute__((vector_size(4 * LANES)));

#ifdef __clang__
#define SHUFFLE(x, y, ...) __builtin_shufflevector(x, y, __VA_ARGS__)
#else
#define SHUFFLE(x, y, ...) __builtin_shuffle(x, y, (Mask){__VA_ARGS__})
#endif

INLINE size_t least(size_t a, size_t b) { return a < b ? a : b; }

/** How many of `length` entries lie at or after `from`. */
INLINE size_t after(size_t length, size_t from) { return length > from ? length - from : 0; }

/** Memory is requested about this far ahead of where it is read. */
#define PREFETCHED_BYTES 4096

INLINE size_t rowsAhead(size_t floats) { return 1 + PREFETCHED_BYTES / (4 * floats + 64); }

/**
 * Called before row r of a list is read. It asks for both ends of rows far down the list, so that the walks of their
 * page tables overlap, and at first also for the whole of those rows that no earlier row will prefetch.
 */
INLINE void prefetchListed(const float *source, const int32_t *list, size_t rows, size_t cols, size_t r) {
  for (size_t far = r ? r + 15 : 0; far < least(r + 16, rows); far++) {
    __builtin_prefetch(source + (size_t)list[far] * cols);
    __builtin_prefetch(source + (size_t)list[far] * cols + cols - 1);
  }
  for (size_t near = 0; r == 0 && near < least(rowsAhead(cols), rows); near++) {
    for (size_t c = 16; c < cols; c += 16) __builtin_prefetch(source + (size_t)list[near] * cols + c);
  }
}

INLINE Lanes splat(double x) { return x - (Lanes){0}; }

INLINE Lanes load(const double *from) {
  Lanes x;
  memcpy(&x, from, sizeof x);
  return x;
}

INLINE void store(double *to, Lanes x) { memcpy(to, &x, sizeof x); }

// The address sanitizer cannot see masked loads and stores, so it is given the plain loops.
#ifdef __SANITIZE_ADDRESS__
#define MASKED 0
#else
#define MASKED LANES
#endif

/** At most `count` entries, and then zeros. */
INLINE Lanes loadSome(const double *from, size_t count) {
  if (count >= LANES) return load(from);
#if MASKED == 8
  return _mm512_maskz_loadu_pd((__mmask8)((1u << count) - 1), from);
#elif MASKED == 4
  return _mm256_maskload_pd(from, (__m256i)((Mask){0, 1, 2, 3} < (int64_t)count));
#else
  Lanes x = {0};
  for (size_t i = 0; i < count; i++) x[i] = from[i];
  return x;
#endif
}

INLINE void storeSome(double *to, Lanes x, size_t count) {
  if (count >= LANES) {
    store(to, x);
    return;
  }
#if MASKED == 8
  _mm512_mask_storeu_pd(to, (__mmask8)((1u << count) - 1), x);
#else
  for (size_t i = 0; i < count; i++) to[i] = x[i];
#endif
}

/** At most `count` float32 as float64, and then zeros. */
INLINE Lanes widenSome(const float *from, size_t count) {
  Singles x = {0};
  if (count >= LANES) memcpy(&x, from, sizeof x);
#if MASKED == 8
  else x = _mm256_maskz_loadu_ps((__mmask8)((1u << count) - 1), from);
#else
  else for (size_t i = 0; i < count; i++) x[i] = from[i];
#endif
#if LANES == 8
  return _mm512_cvtps_pd(x);
#elif LANES == 4
  return _mm256_cvtps_pd(x);
#else
  return vcvt_f64_f32(x);
#endif
}

INLINE Lanes choose(Mask mask, Lanes yes, Lanes no) { return (Lanes)((mask & (Mask)yes) | (~mask & (Mask)no)); }

/** A bit for each lane in which x < y. */
INLINE unsigned lanesBelow(Lanes x, Lanes y) {
#if LANES == 8
  return _mm512_cmp_pd_mask(x, y, _CMP_LT_OQ);
#elif LANES == 4
  return (unsigned)_mm256_movemask_pd((__m256d)(x < y));
#else
  return (unsigned)(x[0] < y[0]) | (unsigned)(x[1] < y[1]) << 1;
#endif
}

/** A sum along a vector has eight partial sums at every width: term i goes to the (i mod 8)th. */
#define PARTS (8 / LANES)
typedef struct {
  Lanes part[PARTS];
} Sums;

INLINE double total(Sums sums) {
#if LANES == 8
  __m256d four = _mm512_castpd512_pd256(sums.part[0]) + _mm512_extractf64x4_pd(sums.part[0], 1);
#elif LANES == 4
  __m256d four = sums.part[0] + sums.part[1];
#endif
#if LANES == 2
  Lanes two = (sums.part[0] + sums.part[2]) + (sums.part[1] + sums.part[3]);
#else
  __m128d two = _mm256_castpd256_pd128(four) + _mm256_extractf128_pd(four, 1);
#endif
  return two[0] + two[1];
}
