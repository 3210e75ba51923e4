// What addon.c knows of the kernels. routines.c is compiled once for each instruction set, and gives one table each.
#pragma once
#include <stddef.h>

#define MOST_ARGUMENTS 12
/** A block of a product's second factor (256 KB) stays in the second-level cache. */
#define DEPTH 256
#define BLOCK_ROWS 128

typedef union {
  void *p;
  size_t n;
  double f;
} Argument;

typedef struct {
  /** As in kernels.ts. Null ends a table. */
  const char *name;
  /** A letter for each argument: p an address in the workspace, a that or a typed array, n a size, f a float64. */
  const char *signature;
  /** `block` is this thread's packing buffer, of DEPTH x BLOCK_ROWS entries. */
  double (*run)(const Argument *arguments, double *block);
} Routine;

extern const Routine avx512[], avx2[], neon[];
