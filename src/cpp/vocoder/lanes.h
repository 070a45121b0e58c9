// Eight independent problems side by side, and elementary functions that vectorise across them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "view.h"

namespace spssx {

constexpr int kVocoderLanes = 8;
constexpr double kHalfTurn = 3.14159265358979323846;

template <class T>
struct alignas(32) Lanes {
  T values[kVocoderLanes];

  T& operator[](Index lane) { return values[lane]; }
  const T& operator[](Index lane) const { return values[lane]; }
};

template <class Body>
inline void in_lanes(Body body) {
#pragma omp simd
  for (int lane = 0; lane < kVocoderLanes; ++lane) body(lane);
}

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
