// The log-likelihood of a node's frames under their own Gaussian, less the terms that no split changes.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "tree/split_sums.h"

namespace spssx {

class NodeLikelihood {
 public:
  NodeLikelihood(const SumLayout& layout, Span<const double> variance, bool tied, bool multi_space)
      : layout_(layout), tied_(tied), multi_space_(multi_space) {
    for (double value : variance) scale_.push_back(1 / value);
  }

  double operator()(const double* row) const {
    const double* counts = row + SumLayout::kCounts;
    double total = 0;
    if (layout_.counts == 1) {
      for (Index d = 0; d < layout_.size; d += kRun)
        total += gaussian(row, counts[0], d, std::min(d + kRun, layout_.size));
    } else {
      for (Index d = 0; d < layout_.size; ++d) total += gaussian(row, counts[d], d, d + 1);
    }
    if (multi_space_)
      for (Index c = 0; c < layout_.counts; ++c)
        total += share(counts[c], row[SumLayout::kFrames]) +
                 share(row[SumLayout::kFrames] - counts[c], row[SumLayout::kFrames]);
    return total;
  }

 private:
  static constexpr Index kRun = 32;  // variances multiplied before one logarithm; few enough not to overflow
  static constexpr double kEmpty = 1e-6;  // a count below this is what rounding leaves of a subtraction

  static double share(double part, double whole) { return part > kEmpty ? part * std::log(part / whole) : 0; }

  // With r the variance over its floor: -n/2 Σ (log max(r, 1) + min(r, 1)). With a tied variance: -n/2 Σ r.
  double gaussian(const double* row, double count, Index first, Index last) const {
    if (count < kEmpty) return 0;
    const double *sums = row + layout_.sums(), *squares = row + layout_.squares(), *scale = scale_.data();
    const double inverse = 1 / count, cap = tied_ ? HUGE_VAL : 1;
    double product = 1, spread = 0;
#pragma omp simd reduction(* : product) reduction(+ : spread)
    for (Index d = first; d < last; ++d) {
      const double ratio = (squares[d] - sums[d] * sums[d] * inverse) * inverse * scale[d];
      product *= ratio > 1 ? ratio : 1;
      spread += ratio < cap ? ratio : cap;
    }
    return -0.5 * count * (tied_ ? spread : spread + std::log(product));
  }

  SumLayout layout_;
  bool tied_, multi_space_;
  std::vector<double> scale_;
};

}  // namespace spssx
