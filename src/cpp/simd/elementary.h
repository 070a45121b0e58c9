// Elementary functions that vectorise across lanes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "simd/lanes.h"

namespace spssx {

constexpr double kHalfTurn = 3.14159265358979323846;

// Right to float precision; x is held within +-80.
inline float lane_exp(float x) {
  const float octaves = std::min(std::max(x, -80.0f), 80.0f) * 1.44269504f;
  const auto biased = std::int32_t(octaves + 127.5f);
  const float r = (octaves - float(biased - 127)) * 0.693147181f;
  const std::int32_t bits = biased << 23;
  float power;
  std::memcpy(&power, &bits, sizeof power);
  const float tail = 1 / 6.f + r * (1 / 24.f + r * (1 / 120.f + r * (1 / 720.f)));
  return power * (1 + r * (1 + r * (0.5f + r * tail)));
}

// log x for a positive, normal x, to single precision: n log 2, and the series of 2 artanh for what is left.
inline float lane_log(float x) {
  std::int32_t bits;
  std::memcpy(&bits, &x, sizeof bits);
  const std::int32_t n =
      ((bits + 0x4AFB0D) >> 23) - 127;  // so that x / 2^n lies within a factor of √2 from 1
  bits -= n * (1 << 23);
  std::memcpy(&x, &bits, sizeof x);
  const float z = (x - 1) / (x + 1), z2 = z * z;
  return float(n) * 0.693147181f + z * (2 + z2 * (2.f / 3 + z2 * (2.f / 5 + z2 * (2.f / 7))));
}

struct Phasor {
  float real, imag;
};

// exp(i angle), by the Taylor series of half the angle; angle is held within +-6000.
inline Phasor lane_phasor(float angle) {
  const float turns = std::min(std::max(angle, -6000.0f), 6000.0f) * float(0.5 / kHalfTurn);
  const float h = (turns - float(std::int32_t(turns + 1024.5f) - 1024)) * float(kHalfTurn), q = h * h;
  const float s = h * (1 - q * (1 / 6.f - q * (1 / 120.f - q * (1 / 5040.f - q * (1 / 362880.f)))));
  const float c = 1 - q * (0.5f - q * (1 / 24.f - q * (1 / 720.f - q * (1 / 40320.f - q * (1 / 3628800.f)))));
  return {c * c - s * s, 2 * s * c};
}

}  // namespace spssx
