// Lanes run across the columns of the result, so each entry is summed in the same order at any width.
// Only b is packed: the entries of a are broadcast from where they lie.
#pragma once
#include "transpose.h"

/** A tile's sums fill three quarters of the registers. */
#define TILE_ROWS 6
#define TILE_VECTORS (LANES == 4 ? 2 : 4)
#define TILE_COLS (TILE_VECTORS * LANES)

enum { SUBTRACT = 1, SYMMETRIC = 2, FLIPPED = 4 };

/** Up to TILE_ROWS rows of a and of c, over one slice of the inner dimension. */
typedef struct {
  const double *a;
  double *c;
  size_t aStride, cStride, rows, depth;
  /** The product times this is added to c. Sign 0 overwrites c. */
  int sign;
} Strip;

/** The entries in each row of a packed panel. */
INLINE size_t panelWidth(size_t cols) { return least((cols + LANES - 1) / LANES * LANES, TILE_COLS); }

static void pack(const double *b, size_t stride, size_t cols, size_t depth, bool flipped, double *panel) {
  size_t width = panelWidth(cols);
  for (size_t j = 0; j < width; j += LANES) {
    if (!flipped) copyStrip(b + j * stride, stride, cols - j, depth, panel + j, width, LANES);
    else for (size_t k = 0; k < depth; k++) store(panel + k * width + j, loadSome(b + k * stride + j, cols - j));
  }
}

/** `height` and `vectors` are constants. The strip's last row stands in for any that are missing. */
INLINE void tile(const Strip *strip, const double *panel, size_t width, double *c, size_t cols, size_t height,
                 size_t vectors) {
  const size_t rows = strip->rows, depth = strip->depth, stride = strip->cStride;
  const double sign = strip->sign;
  const double *a[TILE_ROWS];
  Lanes sums[TILE_ROWS][TILE_VECTORS];
  UNROLLED for (size_t r = 0; r < height; r++) {
    a[r] = strip->a + least(r, rows - 1) * strip->aStride;
    UNROLLED for (size_t v = 0; v < vectors; v++) sums[r][v] = splat(0);
  }
  for (size_t k = 0; k < depth; k++, panel += width) {
    Lanes b[TILE_VECTORS];
    UNROLLED for (size_t v = 0; v < vectors; v++) b[v] = load(panel + v * LANES);
    UNROLLED for (size_t r = 0; r < height; r++) {
      Lanes entry = splat(a[r][k]);
      UNROLLED for (size_t v = 0; v < vectors; v++) sums[r][v] += entry * b[v];
    }
  }
  UNROLLED for (size_t r = 0; r < height; r++) {
    if (r >= rows) break;
    UNROLLED for (size_t v = 0; v < vectors; v++) {
      double *out = c + r * stride + v * LANES;
      size_t count = v + 1 < vectors ? LANES : cols - v * LANES;
      storeSome(out, sign != 0 ? loadSome(out, count) + sign * sums[r][v] : sums[r][v], count);
    }
  }
}

/** A strip against the first `cols` of the block's `packed` rows of b. */
INLINE void tiles(const Strip *strip, const double *block, size_t packed, size_t cols, size_t height) {
  for (size_t j = 0; j < cols; j += TILE_COLS) {
    const double *panel = block + j * strip->depth;
    size_t width = panelWidth(packed - j), vectors = panelWidth(cols - j) / LANES;
    if (vectors == TILE_VECTORS) tile(strip, panel, width, strip->c + j, cols - j, height, TILE_VECTORS);
    else if (vectors == 1) tile(strip, panel, width, strip->c + j, cols - j, height, 1);
#if TILE_VECTORS > 2
    else if (vectors == 2) tile(strip, panel, width, strip->c + j, cols - j, height, 2);
    else tile(strip, panel, width, strip->c + j, cols - j, height, 3);
#endif
  }
}

/** c = a·bᵀ, or as the flags say; see assembly/products.ts, whose slices these must be. Strides count entries. */
static void product(const double *a, size_t aStride, const double *b, size_t bStride, double *c, size_t cStride,
                    size_t rows, size_t cols, size_t inner, int flags, double *block) {
  size_t slices = (inner + DEPTH - 1) / DEPTH;
  size_t sliceDepth = (inner + slices - 1) / slices;
  for (size_t j = 0; j < cols; j += BLOCK_ROWS) {
    size_t width = least(BLOCK_ROWS, cols - j);
    for (size_t k = 0; k < inner; k += sliceDepth) {
      size_t depth = least(sliceDepth, inner - k);
      int sign = flags & SUBTRACT ? -1 : k > 0;
      for (size_t p = 0; p < width; p += TILE_COLS) {
        const double *from = flags & FLIPPED ? b + k * bStride + j + p : b + (j + p) * bStride + k;
        pack(from, bStride, width - p, depth, flags & FLIPPED, block + p * depth);
      }
      for (size_t i = flags & SYMMETRIC ? j : 0; i < rows; i += TILE_ROWS) {
        Strip strip = {a + i * aStride + k, c + i * cStride + j, aStride, cStride, rows - i, depth, sign};
        size_t wanted = flags & SYMMETRIC ? least(width, i - j + TILE_ROWS) : width;
        if (strip.rows > 2) tiles(&strip, block, width, wanted, TILE_ROWS);
        else tiles(&strip, block, width, wanted, 2);
      }
    }
  }
}

static void multiplyTransposed(const double *a, const double *b, double *c, size_t rows, size_t cols, size_t inner,
                               double *block) {
  if (inner == 0) memset(c, 0, sizeof *c * rows * cols);
  else product(a, inner, b, inner, c, cols, rows, cols, inner, 0, block);
}

static void gram(const double *a, double *c, size_t rows, size_t inner, double *block) {
  if (inner == 0) memset(c, 0, sizeof *c * rows * rows);
  else product(a, inner, a, inner, c, rows, rows, rows, inner, SYMMETRIC, block);
  mirror(c, rows);
}
