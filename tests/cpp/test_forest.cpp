#include <random>

#include "paths.h"
#include "tree/contrasts.h"
#include "tree/random_growth.h"

namespace spssx {

// The targets follow two of the questions exactly, so any fully grown tree reproduces them.
SPSSX_TEST(Forest, OneTreeReproducesNoiselessTargets) {
  const Index rows = 150, outputs = 11;
  std::mt19937_64 random(1);
  std::vector<Word> words(2 * rows);
  std::vector<float> values(rows * outputs), weight(rows, 1), fitted(values.size()), summed(values.size());
  for (Word& word : words) word = random();
  const Matrix<const Word> answers(words.data(), rows, 2);
  double mean = 0;
  for (Index i = 0; i < rows; ++i) {
    std::fill_n(&values[i * outputs], outputs, test_bit(answers[i], 3) + 2.0f * test_bit(answers[i], 70));
    mean += values[i * outputs] / rows;
  }
  const Matrix<const float> targets(values.data(), rows, outputs);

  const GrownTree tree = grow_random_tree(answers, targets, weight, {1.0, 1.0, 1e-3, 0});
  ASSERT_EQ(tree.question.size(), 3u);
  const Splits splits{tree.question, tree.no, tree.yes};
  std::vector<std::int64_t> leaf(rows), offsets{0, 3};
  find_leaves(splits.question, splits.no, splits.yes, answers, leaf);
  std::vector<float> scale(3 * 2);
  std::vector<std::int8_t> code(3 * outputs);
  fit_contrasts(splits, leaf, weight, {0, 1e-3}, targets, {{scale.data(), 3, 2}, {code.data(), 3, outputs}},
                {fitted.data(), rows, outputs});
  sum_contrasts(splits, offsets, {{scale.data(), 3, 2}, {code.data(), 3, outputs}}, answers,
                {summed.data(), rows, outputs});
  for (std::size_t i = 0; i < values.size(); ++i) {
    EXPECT_NEAR(fitted[i] + mean, values[i], 1e-3);
    EXPECT_NEAR(summed[i], fitted[i], 1e-5);
  }
}

}  // namespace spssx
