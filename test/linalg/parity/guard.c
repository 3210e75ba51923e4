// guard(bytes: Uint8Array, on: boolean) puts part of the workspace out of bounds for the address sanitizer.
#include <node_api.h>
#include <sanitizer/asan_interface.h>

static napi_value guard(napi_env env, napi_callback_info info) {
  napi_value values[2];
  size_t count = 2, length;
  void *start;
  bool on;
  napi_get_cb_info(env, info, &count, values, NULL, NULL);
  napi_get_typedarray_info(env, values[0], NULL, &length, &start, NULL, NULL);
  napi_get_value_bool(env, values[1], &on);
  if (on) __asan_poison_memory_region(start, length);
  else __asan_unpoison_memory_region(start, length);
  return NULL;
}

NAPI_MODULE_INIT() {
  napi_create_function(env, "guard", NAPI_AUTO_LENGTH, guard, NULL, &exports);
  return exports;
}
