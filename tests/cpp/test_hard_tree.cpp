#include <cmath>
#include <numeric>
#include <vector>

#include "paths.h"
#include "tree/hard_growth.h"
#include "tree/split_sums.h"

using namespace spssx;

namespace {

constexpr Index kSamples = 128;

// Question q asks for bit q of the sample's number. Bit 4 moves the mean by 10, and bit 1 by 2.
struct Samples {
  explicit Samples(Index dimensions) : size(dimensions), variance(kSamples * size, 1) {
    std::iota(answers.begin(), answers.end(), 0);
    for (Word i : answers) mean.insert(mean.end(), size, float(10 * (i >> 4 & 1) + 2 * (i >> 1 & 1)));
  }
  Matrix<const Word> bits() const { return {answers.data(), kSamples, 1}; }
  Moments moments() const {
    return {{count.data(), kSamples, 1}, {mean.data(), kSamples, size}, {variance.data(), kSamples, size}};
  }

  Index size;
  std::vector<Word> answers = std::vector<Word>(kSamples);
  std::vector<float> count = std::vector<float>(kSamples, 3), mean, variance;
};

}  // namespace

SPSSX_TEST(SplitSums, EqualPlainSumsAtEveryWidth) {
  std::vector<std::int32_t> chosen(101);
  std::iota(chosen.begin(), chosen.end(), 5);
  for (Index size = 1; size < 70; ++size) {
    const Samples samples(size);
    SplitSummer summer(samples.bits(), 7, samples.moments(), {});
    NodeSums sums;
    summer.sum(chosen, {0, 4, 6}, sums);
    for (int q : {0, 4, 6}) {
      double sum = 0, squares = 0;
      for (auto i : chosen) {
        const double mean = samples.mean[i * size], frames = 3 * (i >> q & 1);
        sum += frames * mean;
        squares += frames * (mean * mean + 1);
      }
      const double* row = &sums.yes[q * summer.layout().width()];
      for (Index d = 0; d < size; ++d) {
        ASSERT_EQ(row[summer.layout().sums() + d], sum);
        ASSERT_EQ(row[summer.layout().squares() + d], squares);
      }
    }
  }
}

SPSSX_TEST(HardTree, AsksWhatMattersMostFirstAndNothingElse) {
  const Samples samples(3);
  const std::vector<double> floor(3, 0.01);
  const auto tree = grow_hard_tree(samples.bits(), 7, samples.moments(), {}, {floor, false, 1, 0});
  ASSERT_EQ(tree.question, (std::vector<std::int32_t>{4, 1, 1}));
  EXPECT_NEAR(tree.gain[0], 3 * kSamples * 1.5 * std::log(27.0 / 2), 1e-6);

  std::vector<std::int64_t> leaves(kSamples);
  std::vector<double> count(4), sums(12), squares(12);
  find_leaves(tree.question, tree.no, tree.yes, samples.bits(), leaves);
  add_sums(samples.moments(), leaves, {{count.data(), 4, 1}, {sums.data(), 4, 3}, {squares.data(), 4, 3}});
  EXPECT_EQ(count, std::vector<double>(4, 96));
  EXPECT_NEAR(sums[3 * leaves[18]] / 96, 12, 1e-12);
  for (int i = 0; i < 12; ++i) EXPECT_NEAR(squares[i] / 96 - std::pow(sums[i] / 96, 2), 1, 1e-10);
}
