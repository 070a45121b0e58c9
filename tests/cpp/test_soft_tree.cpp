#include <cmath>
#include <stdexcept>

#include "paths.h"
#include "tree/soft_growth.h"

namespace {

using namespace spssx;

// Ten samples: a hard question that is true of odd ones, and a factor of five levels asked as c and c².
struct Example {
  std::vector<Word> bits;
  std::vector<std::int32_t> levels;
  std::vector<std::int64_t> offsets{0, 5};
  std::vector<double> grades, count, mean, variance, floor{1e-9};

  Example() : count(10, 1), variance(10, 0.5) {
    for (int level = 0; level < 5; ++level) grades.insert(grades.end(), {level / 4.0, level * level / 16.0});
    for (int n = 0; n < 10; ++n) {
      bits.push_back(n % 2);
      levels.push_back(n / 2);
      mean.push_back(n / 2 + n % 2);
    }
  }

  SoftGrower grower(bool overlap) const {
    return {{{bits.data(), 10, 1}, 1, {levels.data(), 10, 1}, offsets, {grades.data(), 5, 2}},
            {{count.data(), 10, 1}, {mean.data(), 10, 1}, {variance.data(), 10, 1}},
            floor,
            {4, 0, 0, overlap, false}};
  }
};

}  // namespace

SPSSX_TEST(SoftTree, GainsAreTheRiseInLikelihood) {
  auto grower = Example().grower(true);
  // The squared error is 20 from the factor, 2.5 from the hard question and 5 within the samples.
  const auto first = grower.best();
  EXPECT_EQ(first.question, 1);
  EXPECT_NEAR(first.gain, 5 * std::log(27.5 / 7.5), 1e-9);
  grower.split(first.node, first.question);
  const auto second = grower.best();
  EXPECT_EQ(second.node, 0);
  EXPECT_EQ(second.question, 0);
  EXPECT_NEAR(second.gain, 5 * std::log(7.5 / 5), 1e-9);
  grower.split(second.node, second.question);
  EXPECT_LT(grower.best().gain, 1e-9);
}

SPSSX_TEST(SoftTree, ANodeIsSplitOnceWithoutOverlap) {
  auto grower = Example().grower(false);
  grower.split(0, 0);
  EXPECT_THROW(grower.split(0, 1), std::invalid_argument);
  EXPECT_THROW(grower.split(1, 0), std::invalid_argument);
  grower.split(1, 1);
  EXPECT_EQ(grower.nodes(), 5);
}
