// Eight floats at a time, in loops that compilers turn into single instructions.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "view.h"

namespace spssx::eight {

constexpr int kLanes = 8;

constexpr Index padded(Index size) { return (size + kLanes - 1) / kLanes * kLanes; }

template <class Body>
inline void each(Body body) {
#pragma omp simd
  for (int i = 0; i < kLanes; ++i) body(i);
}

inline float larger(float a, float b) { return a > b ? a : b; }

inline float sum(const float* x) { return ((x[0] + x[4]) + (x[1] + x[5])) + ((x[2] + x[6]) + (x[3] + x[7])); }

inline float largest(const float* x) {
  return larger(larger(larger(x[0], x[4]), larger(x[1], x[5])), larger(larger(x[2], x[6]), larger(x[3], x[7])));
}

// e^x for x from -80 to 0, to single precision: 2^n times the Taylor series of what is left.
inline float exp(float x) {
  const std::int32_t n = std::int32_t(x * 1.44269504f - 0.5f), bits = (n + 127) << 23;
  const float r = x - float(n) * 0.693147181f, r2 = r * r;
  float scale;
  std::memcpy(&scale, &bits, sizeof scale);
  return scale * (1 + r + r2 * (0.5f + r * (1.f / 6) + r2 * (1.f / 24 + r * (1.f / 120) + r2 * (1.f / 720))));
}

}  // namespace spssx::eight
