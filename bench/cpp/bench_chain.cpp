#include <numeric>
#include <random>
#include <vector>

#include "align/crf_viterbi.h"
#include "band/chain.h"
#include "paths.h"

using namespace spssx;

namespace {

// One sentence: 175 states of 4 frames, with potentials over two positions.
constexpr Index kStates = 175, kFrames = 4 * kStates, kLanes = 75, kChoices = 5;

struct Sentence {
  std::vector<double> potentials, x = std::vector<double>(kStates * kChoices * kChoices * kLanes);
  std::vector<std::int64_t> starts, run_starts, lowest, whole{0, kStates};
  std::vector<std::int64_t> found = std::vector<std::int64_t>(kStates + 1);
  std::vector<std::int32_t> regions = std::vector<std::int32_t>(kStates);
  std::vector<float> weights = std::vector<float>(kStates, 1);

  Sentence() {
    std::mt19937 random;
    for (double& value : x) value = std::normal_distribution<>()(random);
    std::iota(regions.begin(), regions.end(), 0);
    for (Index j = 0; j <= kStates; ++j) {
      starts.push_back(j), run_starts.push_back(4 * j), lowest.push_back(4 * j - kChoices / 2);
      for (double entry : {2.0, -1.0, -1.0, 2.0, x[j], x[j + 1]})
        potentials.insert(potentials.end(), kLanes, entry);
    }
  }
  Cube<const double> blocks() const { return {potentials.data(), kStates, 6, kLanes}; }
  Matrix<const double> frames() const { return {x.data(), kFrames, kLanes}; }
};

void ChainLikelihoodAndGradient(benchmark::State& state) {
  const Sentence s;
  std::vector<double> likelihood(kLanes), gradient(s.potentials.size());
  const Chain chain{2, s.blocks(), {s.starts, s.regions, s.weights}, s.run_starts, s.whole};
  for (auto _ : state)
    chain_likelihood(chain, s.frames(), {likelihood.data(), 1, kLanes},
                     {gradient.data(), kStates, 6, kLanes});
}
SPSSX_BENCHMARK(ChainLikelihoodAndGradient);

void ChainFrameViterbi(benchmark::State& state) {
  Sentence s;
  const std::vector<double> normaliser(kStates);
  for (auto _ : state) frame_viterbi(2, s.blocks(), normaliser, s.frames(), s.lowest, kChoices, s.found);
}
SPSSX_BENCHMARK(ChainFrameViterbi);

void ChainSegmentViterbi(benchmark::State& state) {
  Sentence s;
  const Cube<const double> features{s.x.data(), kStates, kChoices * kChoices, kLanes};
  for (auto _ : state) segment_viterbi(2, s.blocks(), features, kFrames, s.lowest, kChoices, s.found);
}
SPSSX_BENCHMARK(ChainSegmentViterbi);

}  // namespace
