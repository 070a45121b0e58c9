#include <random>
#include <vector>

#include "align/hsmm.h"
#include "align/state_moments.h"
#include "paths.h"

using namespace spssx;

namespace {

constexpr Index kPhones = 40, kStates = 5 * kPhones, kEach = 3, kFrames = kEach * kStates, kColumns = 78;

// Three seconds of frames, drawn from the states that they are aligned with.
struct Utterance {
  Utterance() {
    std::mt19937 random;
    std::normal_distribution<float> normal;
    for (Index i = 0; i < kStates * kColumns; ++i) mean.push_back(0.6f * normal(random));
    for (Index t = 0; t < kFrames; ++t)
      for (Index d = 0; d < kColumns; ++d) x.push_back(mean[t / kEach * kColumns + d] + normal(random));
  }
  Matrix<const float> frames() const { return {x.data(), kFrames, kColumns}; }
  Occupancy align(bool best_path) {
    const StateDensities densities{{mean.data(), kStates, kColumns},
                                   {variance.data(), kStates, kColumns},
                                   {presence.data(), kStates, 3}};
    Occupancy found;
    aligner.forward(frames(), {densities, lengths, lengths, {optional, kPhones}, 5, 0}, 600, best_path);
    aligner.backward(0, found);
    return found;
  }

  std::vector<float> x, mean, variance = std::vector<float>(kStates * kColumns, 1);
  std::vector<float> presence = std::vector<float>(3 * kStates, 0.5),
                     lengths = std::vector<float>(kStates, kEach);
  bool optional[kPhones] = {};
  HsmmAligner aligner;
};

}  // namespace

static void forward_backward(benchmark::State& state) {
  Utterance utterance;
  for (auto _ : state) benchmark::DoNotOptimize(utterance.align(false));
}
SPSSX_BENCHMARK(forward_backward);

static void segment_viterbi(benchmark::State& state) {
  Utterance utterance;
  for (auto _ : state) benchmark::DoNotOptimize(utterance.align(true));
}
SPSSX_BENCHMARK(segment_viterbi);

static void moments_of_states(benchmark::State& state) {
  Utterance utterance;
  const Occupancy found = utterance.align(false);
  std::vector<float> count(kStates), mean(kStates * kColumns), variance(mean);
  for (auto _ : state)
    state_moments(
        utterance.frames(), found.first, found.offsets, found.weights,
        {{count.data(), kStates, 1}, {mean.data(), kStates, kColumns}, {variance.data(), kStates, kColumns}});
}
SPSSX_BENCHMARK(moments_of_states);
