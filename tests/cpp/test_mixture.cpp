#include <cmath>
#include <vector>

#include "band/mixture.h"
#include "paths.h"

using namespace spssx;

namespace {

// Leaf 0 has one component at 9, and leaf 1 has two, at 0 and 2; the second column has no weight.
const std::vector<float> kMeans{9, 9, 0, 5, 2, 7};
const std::vector<std::int64_t> kOffsets{0, 1, 3}, kLeaves{1, 0};
const std::vector<double> kPoints{1.5, 5, 8, 0}, kWeights{1, 0, 2, 0};

void choose(bool blend, double* means, double* scores) {
  choose_components({{kMeans.data(), 3, 2}, kOffsets}, {kPoints.data(), 2, 2}, {kWeights.data(), 2, 2},
                    kLeaves, blend, {means, 2, 2}, {scores, 2});
}

}  // namespace

SPSSX_TEST(Mixture, PicksTheNearestComponentOfTheLeaf) {
  double means[4], scores[2];
  choose(false, means, scores);
  EXPECT_EQ(std::vector<double>(means, means + 4), (std::vector<double>{2, 7, 9, 9}));
  EXPECT_NEAR(scores[0], -0.125 - std::log(2.0), 1e-12);
  EXPECT_NEAR(scores[1], -1, 1e-12);
}

SPSSX_TEST(Mixture, BlendsByThePosterior) {
  double means[4], scores[2];
  choose(true, means, scores);
  EXPECT_NEAR(means[0], 2 / (1 + std::exp(-1.0)), 1e-12);
  EXPECT_NEAR(scores[0], std::log((std::exp(-0.125) + std::exp(-1.125)) / 2), 1e-12);
}
