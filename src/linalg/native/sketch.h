// The int8 sketches of assembly/sketch.ts, which describes their layout.
#pragma once
#include "distances.h"

#define BAND 64
/** The bytes of a band that hold four dimensions of each of its rows. */
#define QUAD_BYTES (4 * BAND)
/** A register holds four dimensions of twice LANES rows. */
typedef int32_t Integers __attribute__((vector_size(8 * LANES)));
#define QUERIES (LANES == 4 ? 2 : 4)

static double largestMagnitude(const double *y, size_t d) {
  Lanes most = splat(0);
  for (size_t c = 0; c < d; c += LANES) {
    Lanes size = (Lanes)((Mask)loadSome(y + c, d - c) & INT64_MAX);
    most = choose((Mask)(size > most), size, most);
  }
  double largest = 0;
  UNROLLED for (size_t i = 0; i < LANES; i++) largest = most[i] > largest ? most[i] : largest;
  return largest;
}

/** Writes the nearest multiples of `step` as codes, and leaves in y what they miss. */
static void encodeRow(double *y, size_t d, double step, int8_t *codes) {
  const double rounder = 6755399441055744.0, inverse = 1 / step;
  for (size_t c = 0; c < d; c += LANES) {
    Lanes ys = loadSome(y + c, d - c), rounded = rounder + ys * inverse;
    storeSome(y + c, ys - (rounded - rounder) * step, d - c);
    int8_t *out = codes + c / 4 * QUAD_BYTES + c % 4;
#if LANES == 8
    int64_t bytes = _mm_cvtsi128_si64(_mm512_cvtepi64_epi8((__m512i)rounded));
    memcpy(out, &bytes, 4);
    if (c + 4 < d) memcpy(out + QUAD_BYTES, (char *)&bytes + 4, 4);
#else
    UNROLLED for (size_t i = 0; i < LANES; i++) out[i] = (int8_t)((Mask)rounded)[i];
#endif
  }
}

static void sketchRows(const float *source, size_t rows, size_t d, const double *centre, int8_t *bands, double *y) {
  size_t codeBytes = (d + 3) / 4 * QUAD_BYTES;
  for (size_t r = 0; r < rows; r++, source += d) {
    int8_t *band = bands + r / BAND * (codeBytes + 16 * BAND);
    float *figures = (float *)(band + codeBytes) + r % BAND;
    const float *later = source + least(rowsAhead(d), rows - 1 - r) * d;
    double norm = __builtin_sqrt(widenRow(source, d, NULL, y, later));
    double length = __builtin_sqrt(widenRow(source, d, centre, y, later));
    double unrounded = largestMagnitude(y, d) / 127;
    float step = (float)(unrounded > 1e-30 ? unrounded : 1e-30);
    encodeRow(y, d, step, band + r % BAND * 4);
    bool inRange = norm == 0 || (norm > 1e-30 && norm < 1e30);
    figures[0] = step;
    figures[BAND] = inRange ? (float)(__builtin_sqrt(dot(y, y, d)) + 1e-30) : __builtin_inff();
    figures[2 * BAND] = (float)length;
    figures[3 * BAND] = norm == 0 ? 0 : (float)(1 / norm);
  }
}

/** Adds to each row's sum its four codes times the query's four. AVX-512 takes the codes as unsigned, 128 too high. */
INLINE Integers addQuad(Integers sums, Integers codes, int32_t quad) {
#if LANES == 8
  return (Integers)_mm512_dpbusd_epi32((__m512i)sums, (__m512i)codes ^ _mm512_set1_epi8(-128), _mm512_set1_epi32(quad));
#elif LANES == 4
  __m256i zs = (__m256i)codes, signedQuad = _mm256_sign_epi8(_mm256_set1_epi32(quad), zs);
  return sums + (Integers)_mm256_madd_epi16(_mm256_maddubs_epi16(_mm256_abs_epi8(zs), signedQuad), _mm256_set1_epi16(1));
#else
  int8x16_t zs = (int8x16_t)codes, ws = (int8x16_t)vdupq_n_s32(quad);
  int16x8_t pairs = vpaddq_s16(vmull_s8(vget_low_s8(zs), vget_low_s8(ws)), vmull_high_s8(zs, ws));
  return (Integers)vpadalq_s16((int32x4_t)sums, pairs);
#endif
}

/** Four registers of rows against `count` queries, a constant. */
INLINE void codeTile(const int8_t *codes, size_t quads, const int8_t *queries, size_t count, const int32_t *start,
                     int32_t *out, size_t stride) {
  Integers sums[QUERIES][4];
  UNROLLED for (size_t q = 0; q < count; q++) {
    UNROLLED for (size_t v = 0; v < 4; v++) sums[q][v] = start[q] + (Integers){0};
  }
  for (size_t k = 0; k < quads; k++, codes += QUAD_BYTES) {
    UNROLLED for (size_t v = 0; v < 4; v++) {
      Integers zs;
      memcpy(&zs, codes + v * sizeof zs, sizeof zs);
      if (count == 1 && v * sizeof zs % 64 == 0) __builtin_prefetch(codes + v * sizeof zs + PREFETCHED_BYTES);
      UNROLLED for (size_t q = 0; q < count; q++) {
        int32_t quad;
        memcpy(&quad, queries + 4 * (q * quads + k), 4);
        sums[q][v] = addQuad(sums[q][v], zs, quad);
      }
    }
  }
  UNROLLED for (size_t q = 0; q < count; q++) {
    UNROLLED for (size_t v = 0; v < 4; v++) {
      Integers sum = sums[q][v];
      memcpy(out + q * stride + v * 2 * LANES, &sum, sizeof sum);
    }
  }
}

static void multiplyCodes(const int8_t *bands, size_t bandCount, size_t quads, const int8_t *queries, size_t count,
                          int32_t *out) {
  size_t stride = bandCount * BAND;
  for (size_t q = 0, taken; q < count; q += taken, queries += 4 * quads * taken, out += stride * taken) {
    taken = count - q >= QUERIES ? QUERIES : 1;
    int32_t start[QUERIES] = {0};
    for (size_t i = 0; LANES == 8 && i < taken; i++) {
      for (size_t c = 0; c < 4 * quads; c++) start[i] -= 128 * queries[4 * quads * i + c];
    }
    for (size_t r = 0; r < stride; r += 8 * LANES) {
      const int8_t *codes = bands + r / BAND * (quads + 4) * QUAD_BYTES + r % BAND * 4;
      if (taken == 1) codeTile(codes, quads, queries, 1, start, out + r, stride);
      else codeTile(codes, quads, queries, QUERIES, start, out + r, stride);
    }
  }
}

INLINE Lanes widenIntegers(const int32_t *from) {
#if LANES == 8
  return _mm512_cvtepi32_pd(_mm256_loadu_si256((const void *)from));
#elif LANES == 4
  return _mm256_cvtepi32_pd(_mm_loadu_si128((const void *)from));
#else
  return vcvtq_f64_s64(vmovl_s32(vld1_s32(from)));
#endif
}

static size_t sift(const int8_t *bands, size_t rows, size_t quads, const int32_t *products, const double *terms,
                   double threshold, double *out) {
  const double unit = terms[0], offset = terms[1], bySquare = terms[2], byError = terms[3], byLength = terms[4];
  const double margin = terms[5], slack = terms[6];
  const bool normalized = terms[7] != 0;
  size_t found = 0;
  for (size_t first = 0; first < rows; first += BAND) {
    const float *figures = (const float *)(bands + (first / BAND * (quads + 4) + quads) * QUAD_BYTES);
    double middles[BAND], widths[BAND];
    uint64_t beaten = 0;
    UNROLLED for (size_t r = 0; r < BAND; r += LANES) {
      Lanes length = widenSome(figures + 2 * BAND + r, LANES);
      Lanes middle = widenIntegers(products + first + r) * widenSome(figures + r, LANES) * unit + offset;
      Lanes width = (widenSome(figures + BAND + r, LANES) * byError + length * byLength) + margin;
      if (normalized) {
        Lanes inverse = widenSome(figures + 3 * BAND + r, LANES);
        middle *= inverse;
        width = width * inverse + slack;
      } else if (bySquare != 0) {
        middle -= length * length * bySquare;
        width += length * length * slack;
      }
      store(middles + r, middle);
      store(widths + r, width);
      beaten |= (uint64_t)lanesBelow(middle + width, splat(threshold)) << r;
    }
    for (uint64_t left = ~beaten; left; left &= left - 1, found++) {
      size_t r = (size_t)__builtin_ctzll(left);
      if (first + r >= rows) break;
      out[3 * found] = (double)(first + r);
      out[3 * found + 1] = middles[r] - widths[r];
      out[3 * found + 2] = middles[r] + widths[r];
    }
  }
  return found;
}
