#include "simd/dispatch.h"

#include <atomic>

namespace spssx {
namespace {

bool supported() {
#ifdef SPSSX_HAS_AVX2_PATH
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi");
#else
  return false;
#endif
}

std::atomic<bool> chosen{supported()};

}  // namespace

bool vector_path() { return chosen.load(std::memory_order_relaxed); }

void set_vector_path(bool enabled) { chosen = enabled && supported(); }

}  // namespace spssx
