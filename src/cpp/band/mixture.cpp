#include "band/mixture.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <type_traits>
#include <vector>

#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

// A component this far below the best adds less than a rounding error.
constexpr double kNegligible = -40;

// Scores only fall as columns are added, so a hopeless component is dropped after each run of this many.
constexpr Index kRun = 24;

template <class Size>
double partial_score(const float* mean, const double* point, const double* weight, Size size) {
  double distance = 0;
#pragma omp simd reduction(+ : distance)
  for (Index k = 0; k < Index(size); ++k) {
    const double gap = point[k] - mean[k];
    distance += weight[k] * gap * gap;
  }
  return -0.5 * distance;
}

// A score below `least` may be any value below it. `alive` has room for every component.
void score_components(Matrix<const float> components, const double* point, const double* weight, double least,
                      Index* alive, double* scores) {
  Index count = components.rows, k = 0;
  std::iota(alive, alive + count, 0);
  std::fill_n(scores, count, 0.0);
  const auto add = [&](auto size) {
    Index kept = 0;
    for (Index i = 0; i < count; ++i) {
      const Index m = alive[kept] = alive[i];
      scores[m] += partial_score(components[m] + k, point + k, weight + k, size);
      kept += scores[m] >= least;
    }
    count = kept;
    k += size;
  };
  while (k + kRun <= components.cols) add(std::integral_constant<Index, kRun>());
  if (components.cols - k == 3)
    add(std::integral_constant<Index, 3>());  // pitch, and the rest of the usual spectrum
  else
    add(components.cols - k);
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
  std::vector<Index> alive(most);
  double* const each = scratch.data();
  vectorised([&] {
    Index best = 0;
    for (Index u = 0; u < points.rows; ++u) {
      if (u % 256 == 0) check_interrupt();
      const auto components =
          mixtures.means.slice(mixtures.offsets[leaves[u]], mixtures.offsets[leaves[u] + 1]);
      // The last point's choice is likely to be good again. The factor allows for rounding.
      const float* guess = components[best < components.rows ? best : 0];
      const double least = 1.000001 * partial_score(guess, points[u], weights[u], components.cols);
      score_components(components, points[u], weights[u], least + (blend ? kNegligible : 0), alive.data(),
                       each);
      best = std::max_element(each, each + components.rows) - each;
      scores[u] = each[best] - std::log(double(components.rows));
      if (blend)
        scores[u] += posterior_mean(components, each, each[best], means[u]);
      else
        std::copy_n(components[best], components.cols, means[u]);
    }
  });
}

}  // namespace spssx
