#include <random>

#include "paths.h"
#include "tree/packed_forest.h"
#include "tree/random_growth.h"

namespace spssx {
namespace {

// One state of 100 sentences: 3,300 phones and 1,536 questions, of which one in eight says yes.
struct Problem {
  static constexpr Index kRows = 3300, kWords = 24, kOutputs = 31;
  std::vector<Word> words = std::vector<Word>(kRows * kWords);
  std::vector<float> values = std::vector<float>(kRows * kOutputs), weight = std::vector<float>(kRows, 1),
                     out = values;
  Matrix<const Word> answers{words.data(), kRows, kWords};
  Matrix<const float> targets{values.data(), kRows, kOutputs};
  GrownTree tree;
  std::vector<std::int64_t> leaf = std::vector<std::int64_t>(kRows);
  std::vector<float> scale;
  std::vector<std::int8_t> code;

  Problem() {
    std::mt19937_64 random(0);
    for (Word& word : words) word = random() & random() & random();
    for (float& value : values) value = std::normal_distribution<float>()(random);
    grow();
    find_leaves(tree.question, tree.no, tree.yes, answers, leaf);
    scale.resize(2 * splits());
    code.resize(splits() * kOutputs);
    fit();
  }
  Index splits() const { return Index(tree.question.size()); }
  void grow() { tree = grow_random_tree(answers, targets, weight, {0.2, 3, 0, 0}); }
  void fit() {
    fit_contrasts({tree.question, tree.no, tree.yes}, leaf, weight, {2, 1}, targets,
                  {{scale.data(), splits(), 2}, {code.data(), splits(), kOutputs}},
                  {out.data(), kRows, kOutputs});
  }
};

void random_tree_growth(benchmark::State& state) {
  Problem problem;
  for (auto _ : state) problem.grow();
}

void contrast_fit(benchmark::State& state) {
  Problem problem;
  for (auto _ : state) problem.fit();
}

void contrast_sum(benchmark::State& state) {
  Problem p;
  const std::vector<std::int64_t> offsets{0, p.splits()};
  const std::vector<std::uint16_t> halves(p.scale.size(), 0x3C00);
  std::vector<std::uint8_t> records;
  std::vector<std::int64_t> roots;
  const PackedForest forest =
      pack_forest({p.tree.question, p.tree.no, p.tree.yes}, offsets,
                  {{halves.data(), p.splits(), 2}, {p.code.data(), p.splits(), p.kOutputs}}, records, roots);
  for (auto _ : state) sum_forest(forest, p.answers, {p.out.data(), p.kRows, p.kOutputs});
}

SPSSX_BENCHMARK(random_tree_growth);
SPSSX_BENCHMARK(contrast_fit);
SPSSX_BENCHMARK(contrast_sum);

}  // namespace
}  // namespace spssx
