#include <random>
#include <vector>

#include "align/time_warp.h"
#include "paths.h"

using namespace spssx;

// Three seconds of 24 mel-cepstra.
static void WarpTime(benchmark::State& state) {
  constexpr Index kFrames = 600, kSize = 24;
  std::mt19937 random(0);
  std::normal_distribution<float> normal;
  std::vector<float> values(2 * kFrames * kSize);
  for (float& value : values) value = normal(random);
  const Matrix<const float> both(values.data(), 2 * kFrames, kSize);
  std::vector<std::int64_t> path(kFrames);
  for (auto _ : state) {
    warp_time(both.slice(0, kFrames), both.slice(kFrames, 2 * kFrames), 100, path);
    benchmark::DoNotOptimize(path.data());
  }
}
SPSSX_BENCHMARK(WarpTime);
