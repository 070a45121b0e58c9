// Each benchmark handles one second of speech at 16 kHz.
#include <random>
#include <vector>

#include "paths.h"
#include "vocoder/cheaptrick.h"
#include "vocoder/excitation.h"
#include "vocoder/filter.h"
#include "vocoder/world.h"

using namespace spssx;

namespace {

constexpr Index kRate = 16000, kShift = 80, kFrames = 200, kSize = 25, kTaps = 31;
constexpr double kAlpha = 0.42;

template <class T>
std::vector<T> noise(Index count, T deviation) {
  std::mt19937 random(0);
  std::normal_distribution<T> normal(0, deviation);
  std::vector<T> values(count);
  for (T& value : values) value = normal(random);
  return values;
}

// `value` in the two thirds of the frames that are voiced.
std::vector<double> where_voiced(double value) {
  std::vector<double> values(kFrames);
  std::fill_n(values.begin(), 2 * kFrames / 3, value);
  return values;
}

void CheapTrick(benchmark::State& state) {
  const auto samples = noise(kRate, 0.1);
  const std::vector<double> periods(kFrames, 120);
  std::vector<std::int64_t> centres(kFrames);
  for (Index t = 0; t < kFrames; ++t) centres[t] = t * kShift;
  std::vector<double> log_power(kFrames * 513);
  for (auto _ : state) cheaptrick(samples, centres, periods, {log_power.data(), kFrames, 513});
}

void WorldSynthesis(benchmark::State& state) {
  const auto cepstra = noise(kFrames * kSize, 0.1f);
  const std::vector<double> f0 = where_voiced(180), knots{0, 3000, 8000};
  const std::vector<float> decibels(kFrames * 3, -10);
  std::vector<float> samples(kRate);
  for (auto _ : state)
    WorldSynthesiser({cepstra.data(), kFrames, kSize}, f0, {decibels.data(), kFrames, 3}, knots, kRate,
                     kShift, kAlpha)
        .read(samples);
}

void MixedExcitation(benchmark::State& state) {
  const auto low_pass = noise(kFrames * kTaps, 0.1f);
  const auto periods = where_voiced(90);
  std::vector<float> samples(kRate);
  for (auto _ : state) Excitation(kShift, kTaps).run(periods, {low_pass.data(), kFrames, kTaps}, samples);
}

void filter_noise(benchmark::State& state, Index stage) {
  const auto coefficients = noise(kFrames * kSize, 0.02f), source = noise(kRate, 1.0f);
  for (auto _ : state) {
    auto samples = source;
    SynthesisFilter(kSize, kShift, kAlpha, stage, 1).run({coefficients.data(), kFrames, kSize}, samples);
  }
}

void MlsaFilter(benchmark::State& state) { filter_noise(state, 0); }
void MglsaFilter(benchmark::State& state) { filter_noise(state, 3); }

}  // namespace

SPSSX_BENCHMARK(CheapTrick);
SPSSX_BENCHMARK(WorldSynthesis);
SPSSX_BENCHMARK(MixedExcitation);
SPSSX_BENCHMARK(MlsaFilter);
SPSSX_BENCHMARK(MglsaFilter);
