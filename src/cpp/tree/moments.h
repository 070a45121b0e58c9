// The count, mean and variance of the frames in each of many samples.
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

// `count` has one column, or one for each dimension if dimensions can be missing.
template <class Real>
struct MomentsOf {
  Matrix<Real> count, mean, variance;

  Real count_of(Index sample, Index d) const { return count[sample][count.cols == 1 ? 0 : d]; }
};

using Moments = MomentsOf<const float>;

// Adds sample i to row group[i] of `out`, whose `mean` and `variance` hold Σ x and Σ x².
void add_sums(const Moments& samples, Span<const std::int64_t> group, const MomentsOf<double>& out);

}  // namespace spssx
