// The Node-API side of the native kernels. It keeps no global state, so any number of threads may load it.
#define NAPI_VERSION 8
#include <node_api.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "routines.h"

/** A routine tied to one workspace. A shared WebAssembly memory never moves, and the caller keeps it alive. */
typedef struct {
  const Routine *routine;
  char *workspace;
  double *block;
} Binding;

static napi_value fail(napi_env env, const char *message) {
  napi_throw_error(env, NULL, message);
  return NULL;
}

static void release(napi_env env, void *data, void *hint) {
  (void)env;
  (void)hint;
  free(data);
}

static bool readArgument(napi_env env, napi_value value, char type, char *workspace, Argument *argument) {
  if (type == 'a' && napi_get_typedarray_info(env, value, NULL, NULL, &argument->p, NULL, NULL) == napi_ok) return true;
  if (type == 'f') return napi_get_value_double(env, value, &argument->f) == napi_ok;
  uint32_t number;
  if (napi_get_value_uint32(env, value, &number) != napi_ok) return false;
  if (type == 'n') argument->n = number;
  else argument->p = number ? workspace + number : NULL;
  return true;
}

static napi_value call(napi_env env, napi_callback_info info) {
  napi_value values[MOST_ARGUMENTS], result = NULL;
  size_t count = MOST_ARGUMENTS;
  void *data;
  if (napi_get_cb_info(env, info, &count, values, NULL, &data) != napi_ok) return NULL;
  const Binding *binding = data;
  const char *signature = binding->routine->signature;
  Argument arguments[MOST_ARGUMENTS];
  for (size_t i = 0; signature[i]; i++) {
    if (!readArgument(env, values[i], signature[i], binding->workspace, &arguments[i])) {
      return fail(env, "A native kernel was given an argument of the wrong type.");
    }
  }
  napi_create_double(env, binding->routine->run(arguments, binding->block), &result);
  return result;
}

/** bind(workspace: Uint8Array) returns one instruction set's routines, by name. */
static napi_value bindRoutines(napi_env env, napi_callback_info info) {
  napi_value view, routines;
  size_t count = 1;
  void *table, *workspace, *block;
  if (napi_get_cb_info(env, info, &count, &view, NULL, &table) != napi_ok ||
      napi_get_typedarray_info(env, view, NULL, NULL, &workspace, NULL, NULL) != napi_ok ||
      napi_get_instance_data(env, &block) != napi_ok || napi_create_object(env, &routines) != napi_ok) {
    return fail(env, "The native kernels need a view of the workspace.");
  }
  for (const Routine *routine = table; routine->name; routine++) {
    Binding *binding = malloc(sizeof *binding);
    napi_value function;
    if (!binding || napi_create_function(env, routine->name, NAPI_AUTO_LENGTH, call, binding, &function) != napi_ok ||
        napi_add_finalizer(env, function, binding, release, NULL, NULL) != napi_ok) {
      free(binding);
      return fail(env, "The native kernels could not be bound.");
    }
    *binding = (Binding){routine, workspace, block};
    if (napi_set_named_property(env, routines, routine->name, function) != napi_ok) return NULL;
  }
  return routines;
}

/** adviseHugePages(start: Uint8Array, bytes) is only a hint, and does nothing outside Linux. */
static napi_value adviseHugePages(napi_env env, napi_callback_info info) {
  napi_value values[2];
  size_t count = 2;
  void *start;
  int64_t bytes;
  if (napi_get_cb_info(env, info, &count, values, NULL, NULL) != napi_ok ||
      napi_get_typedarray_info(env, values[0], NULL, NULL, &start, NULL, NULL) != napi_ok ||
      napi_get_value_int64(env, values[1], &bytes) != napi_ok) {
    return fail(env, "Huge pages are asked for by a view and a size.");
  }
#ifdef MADV_HUGEPAGE
  const uintptr_t page = 1 << 21;
  uintptr_t from = ((uintptr_t)start + page - 1) / page * page, to = ((uintptr_t)start + (uintptr_t)bytes) / page * page;
  if (from < to) madvise((void *)from, to - from, MADV_HUGEPAGE);
#endif
  return NULL;
}

static void offer(napi_env env, napi_value exports, const char *name, napi_callback callback, const void *data) {
  napi_value function;
  if (napi_create_function(env, name, NAPI_AUTO_LENGTH, callback, (void *)data, &function) != napi_ok) return;
  napi_set_named_property(env, exports, name, function);
}

/** Exports a `bind` for each instruction set that this processor has, the fastest first. */
NAPI_MODULE_INIT() {
  void *block = aligned_alloc(64, sizeof(double) * DEPTH * BLOCK_ROWS);
  if (!block || napi_set_instance_data(env, block, release, NULL) != napi_ok) {
    free(block);
    return fail(env, "There is no memory for the native kernels.");
  }
  offer(env, exports, "adviseHugePages", adviseHugePages, NULL);
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vnni")) {
    offer(env, exports, "avx512", bindRoutines, avx512);
  }
  if (__builtin_cpu_supports("avx2")) offer(env, exports, "avx2", bindRoutines, avx2);
#else
  offer(env, exports, "neon", bindRoutines, neon);
#endif
  return exports;
}
