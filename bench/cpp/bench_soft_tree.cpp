#include <cmath>
#include <random>

#include "paths.h"
#include "tree/soft_growth.h"

namespace {

using namespace spssx;

// 40 splits of 3,000 samples of pitch, with 64 hard questions and 25 soft ones for each of 40 factors.
void grow_soft_tree(benchmark::State& state) {
  constexpr Index samples = 3000, factors = 40, values = 12, shapes = 25, splits = 40;
  std::mt19937_64 random(0);
  std::uniform_real_distribution<double> uniform;
  std::vector<Word> bits(samples);
  std::vector<std::int32_t> levels(samples * factors);
  std::vector<std::int64_t> offsets;
  std::vector<double> grades(factors * values * shapes), mean(samples * 3), ones(samples * 3, 1),
      floor(3, 1e-9);
  for (auto& word : bits) word = random();
  for (Index i = 0; i < samples * factors; ++i)
    levels[i] = std::int32_t(i % factors * values + random() % values);
  for (Index f = 0; f <= factors; ++f) offsets.push_back(f * values);
  for (auto& grade : grades) grade = uniform(random);
  for (auto& value : mean) value = uniform(random);
  const SoftAnswers answers{{bits.data(), samples, 1},
                            64,
                            {levels.data(), samples, factors},
                            offsets,
                            {grades.data(), factors * values, shapes}};
  const SoftTargets targets{{ones.data(), samples, 3}, {mean.data(), samples, 3}, {ones.data(), samples, 3}};
  for (auto _ : state) {
    SoftGrower grower(answers, targets, floor, {splits, 1, 0, false, false});
    for (Index s = 0; s < splits; ++s) {
      const auto best = grower.best();
      grower.split(best.node, best.question);
    }
    benchmark::DoNotOptimize(grower.best());
  }
}

}  // namespace

SPSSX_BENCHMARK(grow_soft_tree);
