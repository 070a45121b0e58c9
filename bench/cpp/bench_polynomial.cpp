#include <cmath>
#include <vector>

#include "align/polynomial.h"
#include "paths.h"

using namespace spssx;

// One sentence of 36 phones, at order 4, with a window of 10 frames.
static void resegment_sentence(benchmark::State& state) {
  constexpr Index kPhones = 36, kEach = 17, kSize = 26, kTerms = 5;
  std::vector<float> frames(kPhones * kEach * kSize);
  for (std::size_t i = 0; i < frames.size(); ++i) frames[i] = float(std::sin(double(i)));
  const std::vector<double> coefficients(kTerms * kSize, 0.1), variances(kSize, 1);
  const std::vector<std::int64_t> model_of(kPhones), reach(kPhones + 1, 5);
  std::vector<std::int64_t> boundaries(kPhones + 1);
  for (auto _ : state) {
    for (Index j = 0; j <= kPhones; ++j) boundaries[j] = j * kEach;
    benchmark::DoNotOptimize(
        resegment({frames.data(), kPhones * kEach, kSize},
                  {{coefficients.data(), 1, kTerms, kSize}, {variances.data(), 1, kSize}}, model_of, reach,
                  boundaries));
  }
}
SPSSX_BENCHMARK(resegment_sentence);
