// What the searches over segments share.
#pragma once

#include <limits>

#include "view.h"

namespace spssx {

constexpr double kNever = -std::numeric_limits<double>::infinity();  // the log of probability zero

inline double dot(const double* a, const double* b, Index size) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (Index i = 0; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

}  // namespace spssx
