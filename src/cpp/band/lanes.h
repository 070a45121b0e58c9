// Arithmetic across the lanes of a band system.
#pragma once

#include "simd/lanes.h"

namespace spssx {

// out -= a b
inline void subtract_product(double* out, const double* a, const double* b, Index lanes) {
  each_lane(lanes, [=](Index d) { out[d] -= a[d] * b[d]; });
}

// Writes 1 / variance and mean / variance. Returns false unless each variance is positive and each result
// finite.
inline bool weigh(const double* mean, const double* variance, Index lanes, double* precision,
                  double* weighted_mean) {
  double faults = 0;  // a sum vectorises where a flag does not; x - x is NaN unless x is finite
#pragma omp simd reduction(+ : faults)
  for (Index d = 0; d < lanes; ++d) {
    const double v = variance[d], p = 1 / v, u = p * mean[d];
    precision[d] = p;
    weighted_mean[d] = u;
    faults += v > 0 ? u - u : 1;
  }
  return faults == 0;
}

}  // namespace spssx
