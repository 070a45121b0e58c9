// The E step of parameter generation from mixtures whose components share a covariance.
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

// Leaf c owns the components offsets[c] to offsets[c + 1], at least one, all of equal weight.
struct TiedMixtures {
  Matrix<const float> means;
  Span<const std::int64_t> offsets;
};

// Point u scores component m of its leaf with s_m = -1/2 sum_k weights[u][k] (points[u][k] - means[m][k])^2.
//
//   blend = false: `means` gets the best component, and `scores` its s_m - log M.
//   blend = true:  `means` gets the posterior mean, and `scores` log(sum_m exp(s_m) / M).
void choose_components(const TiedMixtures& mixtures, Matrix<const double> points,
                       Matrix<const double> weights, Span<const std::int64_t> leaves, bool blend,
                       Matrix<double> means, Span<double> scores);

}  // namespace spssx
