#include <random>
#include <vector>

#include "paths.h"
#include "tree/hard_growth.h"

using namespace spssx;

// One state of spectrum in 100 sentences, with 1,536 questions of which an eighth are answered yes.
static void grow(benchmark::State& state, double least_gain) {
  constexpr Index kSamples = 3500, kColumns = 75, kWords = 24;
  std::mt19937_64 random;
  std::normal_distribution<float> normal;
  std::vector<Word> answers(kSamples * kWords);
  for (Word& word : answers) word = random() & random() & random();
  std::vector<float> count(kSamples, 3), mean, variance(kSamples * kColumns, 1);
  for (Index i = 0; i < kSamples; ++i)
    for (Index d = 0; d < kColumns; ++d)
      mean.push_back(normal(random) + 4 * test_bit(&answers[i * kWords], d % 8));
  const std::vector<double> floor(kColumns, 0.01);
  const Moments moments{
      {count.data(), kSamples, 1}, {mean.data(), kSamples, kColumns}, {variance.data(), kSamples, kColumns}};
  for (auto _ : state)
    benchmark::DoNotOptimize(grow_hard_tree({answers.data(), kSamples, kWords}, kWords * kWordBits, moments,
                                            {}, {floor, false, least_gain, 10}));
}

static void score_splits_of_root(benchmark::State& state) { grow(state, 1e30); }
SPSSX_BENCHMARK(score_splits_of_root);

static void grow_whole_hard_tree(benchmark::State& state) { grow(state, 700); }
SPSSX_BENCHMARK(grow_whole_hard_tree);
