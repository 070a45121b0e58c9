#include <random>

#include "paths.h"
#include "tree/packed_forest.h"
#include "tree/random_growth.h"

namespace spssx {

// The targets follow two of the questions exactly, so any fully grown tree reproduces them.
SPSSX_TEST(Forest, OneTreeReproducesNoiselessTargets) {
  const Index rows = 150, outputs = 11;
  std::mt19937_64 random(1);
  std::vector<Word> words(2 * rows);
  std::vector<float> values(rows * outputs), weight(rows, 1), fitted(values.size());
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
  std::vector<std::int64_t> leaf(rows);
  find_leaves(splits.question, splits.no, splits.yes, answers, leaf);
  std::vector<float> scale(3 * 2);
  std::vector<std::int8_t> code(3 * outputs);
  fit_contrasts(splits, leaf, weight, {0, 1e-3}, targets, {{scale.data(), 3, 2}, {code.data(), 3, outputs}},
                {fitted.data(), rows, outputs});
  for (std::size_t i = 0; i < values.size(); ++i) EXPECT_NEAR(fitted[i] + mean, values[i], 1e-3);
}

// Random trees, whose codes need every width, against a walk of each sample down the unpacked splits.
SPSSX_TEST(Forest, PackedTreesAddUpAsThePlainOnesDo) {
  std::mt19937_64 random(2);
  for (const Index outputs : {1, 5, 8, 9, 75, 300}) {
    const Index rows = 200, splits = 63, trees = 3;
    std::vector<std::int32_t> question, no, yes;
    std::vector<std::uint16_t> scale;
    std::vector<std::int8_t> code;
    for (Index s = 0; s < trees * splits; ++s) {
      const auto child = [&](Index node) { return node < splits && random() % 8 ? std::int32_t(node) : -1; };
      question.push_back(std::int32_t(random() % 128));
      no.push_back(child(2 * (s % splits) + 1)), yes.push_back(child(2 * (s % splits) + 2));
      scale.insert(scale.end(), {0xB800, 0x3400});  // -1/2 and 1/4
      for (Index k = 0, bits = 0; k < outputs; ++k) {
        if (k % 8 == 0) bits = Index(random() % (s % 7 ? 5 : 9));
        code.push_back(std::int8_t(Index(random() % (1u << bits)) - (1 << bits) / 2));
      }
    }
    std::vector<Word> words(2 * rows);
    for (Word& word : words) word = random() & random();
    const std::vector<std::int64_t> offsets{0, splits, 2 * splits, 3 * splits};
    std::vector<std::uint8_t> records;
    std::vector<std::int64_t> roots;
    const PackedForest forest = pack_forest(
        {question, no, yes}, offsets,
        {{scale.data(), trees * splits, 2}, {code.data(), trees * splits, outputs}}, records, roots);
    std::vector<float> found(rows * outputs), expected(found.size());
    sum_forest(forest, {words.data(), rows, 2}, {found.data(), rows, outputs});
    for (Index i = 0; i < rows; ++i)
      for (Index first = 0; first < trees * splits; first += splits)
        for (Index node = 0; node >= 0;) {
          const Index s = first + node;
          const bool answer = test_bit(&words[2 * i], question[s]);
          for (Index k = 0; k < outputs; ++k)
            expected[i * outputs + k] += (answer ? 0.25f : -0.5f) * code[s * outputs + k];
          node = answer ? yes[s] : no[s];
        }
    EXPECT_EQ(found, expected) << outputs;
  }
}

}  // namespace spssx
