// Independent problems side by side, in loops that compilers turn into single instructions.
#pragma once

#include "view.h"

namespace spssx {

constexpr int kLanes = 8;

constexpr Index padded(Index size) { return (size + kLanes - 1) / kLanes * kLanes; }

template <class T, int Count = kLanes>
struct alignas(32) Lanes {
  T values[Count];

  T& operator[](Index lane) { return values[lane]; }
  const T& operator[](Index lane) const { return values[lane]; }
};

template <int Count = kLanes, class Body>
inline void in_lanes(Body body) {
#pragma omp simd
  for (int lane = 0; lane < Count; ++lane) body(lane);
}

template <class Body>
inline void each_lane(Index lanes, Body body) {
#pragma omp simd
  for (Index d = 0; d < lanes; ++d) body(d);
}

inline float larger(float a, float b) { return a > b ? a : b; }

inline float lane_sum(const float* x) {
  return ((x[0] + x[4]) + (x[1] + x[5])) + ((x[2] + x[6]) + (x[3] + x[7]));
}

inline float lane_largest(const float* x) {
  return larger(larger(larger(x[0], x[4]), larger(x[1], x[5])),
                larger(larger(x[2], x[6]), larger(x[3], x[7])));
}

inline void prefetch([[maybe_unused]] const void* place) {
#if defined(__GNUC__) || defined(__clang__)
  __builtin_prefetch(place);
#endif
}

}  // namespace spssx
