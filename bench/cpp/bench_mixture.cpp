#include <cmath>
#include <vector>

#include "band/mixture.h"
#include "paths.h"

using namespace spssx;

// Three seconds of spectrum against leaves of 100 components.
static void choose_by_frame(benchmark::State& state) {
  constexpr Index kFrames = 600, kColumns = 75, kLeaves = 150, kEach = 100;
  std::vector<float> components(kLeaves * kEach * kColumns);
  for (std::size_t i = 0; i < components.size(); ++i) components[i] = float(std::sin(double(i)));
  std::vector<std::int64_t> offsets, leaves;
  for (Index leaf = 0; leaf <= kLeaves; ++leaf) offsets.push_back(leaf * kEach);
  for (Index t = 0; t < kFrames; ++t) leaves.push_back(t * kLeaves / kFrames);
  std::vector<double> points(kFrames * kColumns, 0.1), weights(points.size(), 1), means(points.size()),
      scores(kFrames);
  for (auto _ : state)
    choose_components({{components.data(), kLeaves * kEach, kColumns}, offsets},
                      {points.data(), kFrames, kColumns}, {weights.data(), kFrames, kColumns}, leaves, false,
                      {means.data(), kFrames, kColumns}, scores);
}
SPSSX_BENCHMARK(choose_by_frame);
