// Arithmetic across the lanes of a band system.
#pragma once

#include "view.h"

namespace spssx {

template <class Body>
inline void each_lane(Index lanes, Body body) {
#pragma omp simd
  for (Index d = 0; d < lanes; ++d) body(d);
}

// out -= a b
inline void subtract_product(double* out, const double* a, const double* b, Index lanes) {
  each_lane(lanes, [=](Index d) { out[d] -= a[d] * b[d]; });
}

}  // namespace spssx
