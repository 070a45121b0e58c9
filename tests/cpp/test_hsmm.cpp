#include <cmath>
#include <numeric>
#include <vector>

#include "align/hsmm.h"
#include "align/state_moments.h"
#include "paths.h"

using namespace spssx;

namespace {

// Three phones of one state, of which the second is optional. The second column is multi-space.
const std::vector<float> kMean{0, 0, 0.5, 0, 1, 0}, kVariance(6, 1), kPresence{0.3f, 0.5f, 0.8f};
const std::vector<float> kLength{8, 3, 12}, kSpread{30, 4, 30};
const bool kOptional[]{false, true, false};
const HsmmChain kChain{{{kMean.data(), 3, 2}, {kVariance.data(), 3, 2}, {kPresence.data(), 3, 1}},
                       kLength,
                       kSpread,
                       {kOptional, 3},
                       1,
                       0.25};
constexpr Index kFrames = 70;

double log_normal(double x, double variance) {
  return -0.5 * (x * x / variance + std::log(6.283185307179586 * variance));
}

double stay(const std::vector<float>& x, Index s, Index first, Index end) {
  if (first == end) return 0;
  double total = log_normal(double(end - first) - kLength[s], kSpread[s]) - 0.25 * kOptional[s];
  for (Index t = first; t < end; ++t) {
    total += log_normal(x[2 * t] - kMean[2 * s], 1);
    total += std::isnan(x[2 * t + 1]) ? std::log(1 - kPresence[s])
                                      : std::log(kPresence[s]) + log_normal(x[2 * t + 1], 1);
  }
  return total;
}

}  // namespace

SPSSX_TEST(Hsmm, EqualsTheSumAndTheBestOfAllSegmentations) {
  std::vector<float> x;
  for (Index t = 0; t < kFrames; ++t)
    x.insert(x.end(), {float(t) / kFrames, t % 3 ? float(std::sin(t)) : NAN});
  double sum = 0, first_length = 0, best = -HUGE_VAL, best_length = 0;
  for (Index a = 1; a < kFrames; ++a) {
    for (Index b = a; b < kFrames; ++b) {
      const double score = stay(x, 0, 0, a) + stay(x, 1, a, b) + stay(x, 2, b, kFrames);
      sum += std::exp(score);
      first_length += std::exp(score) * a;
      if (score > best) best = score, best_length = double(a);
    }
  }
  HsmmAligner aligner;
  for (bool best_path : {false, true}) {
    Occupancy found;
    EXPECT_NEAR(aligner.forward({x.data(), kFrames, 2}, kChain, 600, best_path),
                best_path ? best : std::log(sum), 1e-3);
    aligner.backward(0, found);
    EXPECT_NEAR(found.duration_mean[0], best_path ? best_length : first_length / sum, 1e-2);
    EXPECT_NEAR(std::accumulate(found.weights.begin(), found.weights.end(), 0.0), kFrames, 1e-2);
  }
}

SPSSX_TEST(Hsmm, TooFewFramesOrANanLeaveNoPath) {
  const std::vector<float> x{0, 0, 0, 0, NAN, 0, 0, 0};
  HsmmAligner aligner;
  for (Index frames : {0, 1, 4}) {
    Occupancy found;
    EXPECT_EQ(aligner.forward({x.data(), frames, 2}, kChain, 600, false), -HUGE_VAL);
    aligner.backward(0, found);
    EXPECT_EQ(found.offsets, std::vector<std::int64_t>(4, 0));
  }
}

SPSSX_TEST(StateMoments, WeighFramesAndPassOverGaps) {
  const std::vector<float> weights{1, 3};
  const std::vector<std::int64_t> first{1}, offsets{0, 2};
  for (bool gaps : {false, true}) {
    const std::vector<float> x{9, 9, 0, gaps ? NAN : 5, 4, 5};
    std::vector<float> count(1 + gaps), mean(2), variance(2);
    state_moments({x.data(), 3, 2}, first, offsets, weights,
                  {{count.data(), 1, 1 + gaps}, {mean.data(), 1, 2}, {variance.data(), 1, 2}});
    EXPECT_EQ(count.back(), gaps ? 3 : 4);
    EXPECT_EQ(mean, (std::vector<float>{3, 5}));
    EXPECT_EQ(variance, (std::vector<float>{3, 0}));
  }
}
