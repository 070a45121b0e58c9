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
  return larger(larger(larger(x[0], x[4]), larger(x[1], x[5])),
                larger(larger(x[2], x[6]), larger(x[3], x[7])));
}

// e^x for x from -80 to 0, to single precision: 2^n times the Taylor series of what is left.
inline float exp(float x) {
  const std::int32_t n = std::int32_t(x * 1.44269504f - 0.5f), bits = (n + 127) << 23;
  const float r = x - float(n) * 0.693147181f, r2 = r * r;
  float scale;
  std::memcpy(&scale, &bits, sizeof scale);
  return scale * (1 + r + r2 * (0.5f + r * (1.f / 6) + r2 * (1.f / 24 + r * (1.f / 120) + r2 * (1.f / 720))));
}

// log x for a positive, normal x, to single precision: n log 2, and the series of 2 artanh for what is left.
inline float log(float x) {
  std::int32_t bits;
  std::memcpy(&bits, &x, sizeof bits);
  const std::int32_t n =
      ((bits + 0x4AFB0D) >> 23) - 127;  // so that x / 2^n lies within a factor of √2 from 1
  bits -= n * (1 << 23);
  std::memcpy(&x, &bits, sizeof x);
  const float z = (x - 1) / (x + 1), z2 = z * z;
  return float(n) * 0.693147181f + z * (2 + z2 * (2.f / 3 + z2 * (2.f / 5 + z2 * (2.f / 7))));
}

}  // namespace spssx::eight
