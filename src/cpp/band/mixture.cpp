#include "band/mixture.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "interrupt.h"
#include "simd.h"

namespace spssx {
namespace {

// A component this far below the best adds less than a rounding error.
constexpr double kNegligible = -40;

void score_components(Matrix<const float> components, const double* point, const double* weight,
                      double* scores) {
  for (Index m = 0; m < components.rows; ++m) {
    const float* mean = components[m];
    double distance = 0;
#pragma omp simd reduction(+ : distance)
    for (Index k = 0; k < components.cols; ++k) {
      const double gap = point[k] - mean[k];
      distance += weight[k] * gap * gap;
    }
    scores[m] = -0.5 * distance;
  }
}

// Returns log(sum_m exp(scores[m] - best)).
double posterior_mean(Matrix<const float> components, const double* scores, double best, double* blended) {
  std::fill_n(blended, components.cols, 0.0);
  double total = 0;
  for (Index m = 0; m < components.rows; ++m) {
    if (scores[m] - best < kNegligible) continue;
    const double share = std::exp(scores[m] - best);
    const float* mean = components[m];
    total += share;
#pragma omp simd
    for (Index k = 0; k < components.cols; ++k) blended[k] += share * mean[k];
  }
  for (Index k = 0; k < components.cols; ++k) blended[k] /= total;
  return std::log(total);
}

}  // namespace

void choose_components(const TiedMixtures& mixtures, Matrix<const double> points,
                       Matrix<const double> weights, Span<const std::int64_t> leaves, bool blend,
                       Matrix<double> means, Span<double> scores) {
  Index most = 0;
  for (const auto leaf : leaves)
    most = std::max<Index>(most, mixtures.offsets[leaf + 1] - mixtures.offsets[leaf]);
  std::vector<double> scratch(most);
  double* const each = scratch.data();
  vectorised([&] {
    for (Index u = 0; u < points.rows; ++u) {
      if (u % 256 == 0) check_interrupt();
      const auto components =
          mixtures.means.slice(mixtures.offsets[leaves[u]], mixtures.offsets[leaves[u] + 1]);
      score_components(components, points[u], weights[u], each);
      const Index best = std::max_element(each, each + components.rows) - each;
      scores[u] = each[best] - std::log(double(components.rows));
      if (blend)
        scores[u] += posterior_mean(components, each, each[best], means[u]);
      else
        std::copy_n(components[best], components.cols, means[u]);
    }
  });
}

}  // namespace spssx
