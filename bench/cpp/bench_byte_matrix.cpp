#include <random>
#include <vector>

#include "network/byte_matrix.h"
#include "paths.h"

using namespace spssx;

// The widening layer of a block, over the states of a 20-word sentence.
static void ByteMatrixProduct(benchmark::State& state) {
  constexpr Index kRows = 400, kInputs = 160, kOutputs = 320;
  std::mt19937 random(0);
  std::normal_distribution<float> normal;
  std::vector<std::int8_t> codes(kInputs * kOutputs);
  for (std::int8_t& code : codes) code = std::int8_t(int(random() % 255) - 127);
  std::vector<float> x(kRows * kInputs), y(kRows * kOutputs), scale(kOutputs, 0.01f), bias(kOutputs);
  for (float& value : x) value = normal(random);
  const ByteMatrix matrix({codes.data(), kInputs, kOutputs}, scale.data(), bias.data());
  for (auto _ : state) {
    matrix.multiply({x.data(), kRows, kInputs}, {y.data(), kRows, kOutputs});
    benchmark::DoNotOptimize(y.data());
  }
  state.SetItemsProcessed(state.iterations() * kRows * kInputs * kOutputs);
}
SPSSX_BENCHMARK(ByteMatrixProduct);
