#include "simd/dispatch.h"

#include <atomic>

namespace spssx {
namespace {

bool supported() {
#ifdef SPSSX_HAS_AVX2_PATH
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi");
#elif defined(__aarch64__)
  return true;
#else
  return false;
#endif
}

bool byte_dots_supported() {
#ifdef SPSSX_HAS_AVX2_PATH
  return supported() && __builtin_cpu_supports("avx512vnni");
#else
  return false;
#endif
}

std::atomic<bool> chosen{supported()}, byte_dots_chosen{byte_dots_supported()};

}  // namespace

bool vector_path() { return chosen.load(std::memory_order_relaxed); }

void set_vector_path(bool enabled) { chosen = enabled && supported(); }

bool byte_dot_path() { return vector_path() && byte_dots_chosen.load(std::memory_order_relaxed); }

void set_byte_dot_path(bool enabled) { byte_dots_chosen = enabled && byte_dots_supported(); }

}  // namespace spssx
