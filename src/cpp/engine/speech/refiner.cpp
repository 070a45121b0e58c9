#include "engine/speech/refiner.h"

#include <algorithm>
#include <cmath>

#include "engine/speech/spectrum.h"
#include "interrupt.h"
#include "simd/codes.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

constexpr Index kFarthestTap = 40, kWidest = 1024, kMostNetworks = 256;
constexpr double kLargestInput = 4;  // so that an edit far from what was learnt gets a bounded answer
constexpr float kLargestOutput = 100;

}  // namespace

Refiner::Layer::Layer(const Group& stored, Index inputs, Index outputs)
    : codes(stored.array<std::int8_t>("codes", {inputs, outputs})),
      scale(stored.array<float>("scale", {codes.shape[1]})),
      bias(stored.array<float>("bias", {codes.shape[1]})) {
  expect(codes.size > 0 && std::max(codes.shape[0], codes.shape[1]) <= kWidest,
         "a layer of its refiner is empty or too wide");
}

Refiner::Network::Network(const Group& stored, Index columns, Index outputs)
    : taps(stored.array<std::int32_t>("taps", {kAnySize, 2})),
      first(stored / "layer0", taps.shape[0], kAnySize),
      second(stored / "layer1", first.bias.size, kAnySize),
      last(stored / "layer2", kAnySize, outputs) {
  const Index direct = last.codes.shape[0] - second.bias.size;
  expect(direct >= 0 && direct <= taps.shape[0], "the layers of its refiner do not fit together");
  for (Index i = 0; i < taps.shape[0]; ++i)
    expect(std::abs(Index(taps.row(i)[0])) <= kFarthestTap && taps.row(i)[1] >= 0 && taps.row(i)[1] < columns,
           "its refiner looks outside the frames");
}

void Refiner::Network::add(Matrix<const float> frames, Matrix<float> out) const {
  std::vector<Lanes<float>> given(taps.shape[0]), hidden(std::max(first.bias.size, last.codes.shape[0]));
  TableOf<float> sums(kLanes, padded(std::max({first.bias.size, second.bias.size, out.cols})));
  const auto rectified = [&](const Layer& layer, const std::vector<Lanes<float>>& from) {
    multiply_codes(from.data(), layer.matrix(), sums.view());
    for (Index k = 0; k < layer.bias.size; ++k)
      for (int l = 0; l < kLanes; ++l) hidden[k][l] = larger(sums[l][k] * layer.scale[k] + layer.bias[k], 0);
  };
  for (Index t = 0; t < out.rows; t += kLanes) {
    const Index count = std::min<Index>(kLanes, out.rows - t);
    for (Index l = 0; l < count; ++l) {
      const float* own = frames[kFarthestTap + t + l];
      for (Index i = 0; i < taps.shape[0]; ++i) {
        const Index offset = taps[2 * i], m = taps[2 * i + 1];
        given[i][l] = offset ? own[offset * frames.cols + m] - own[m] : own[m];
      }
    }
    rectified(first, given);
    rectified(second, hidden);
    std::copy_n(given.begin(), last.codes.shape[0] - second.bias.size, hidden.begin() + second.bias.size);
    multiply_codes(hidden.data(), last.matrix(), sums.view());
    for (Index l = 0; l < count; ++l)
      for (Index m = 0; m < out.cols; ++m) out[t + l][m] += sums[l][m] * last.scale[m] + last.bias[m];
  }
}

Refiner::Refiner(const Group& stored, const FeatureSpec& spec)
    : size_(stored.whole("size", spec.spectrum_size, 256)),
      centre_(stored.array<float>("centre", {spec.spectrum_size + 2})),
      scale_(stored.array<float>("scale", {centre_.size})) {
  expect(spec.stage == 0, "its refiner needs a mel-cepstrum");
  for (Index i = 0; i < kMostNetworks && stored.numbered("network", i).exists(); ++i)
    networks_.emplace_back(stored.numbered("network", i), centre_.size, size_);
}

// The first and the last frame stand in for those beyond them.
TableOf<float> Refiner::standardised(const Features& features, Index first, Index count) const {
  const Index size = features.spectrum.cols;
  TableOf<float> frames(count + 2 * kFarthestTap, size + 2);
  for (Index row = 0; row < frames.rows; ++row) {
    const Index t = std::clamp<Index>(first + row - kFarthestTap, 0, features.frames() - 1);
    const auto put = [&](Index m, double value) {
      frames[row][m] = float(std::clamp((value - centre_[m]) * scale_[m], -kLargestInput, kLargestInput));
    };
    // Only changes of the gain are looked at, so its level is free.
    frames[row][0] = float(features.spectrum[t][0] * scale_[0]);
    for (Index m = 1; m < size; ++m) put(m, features.spectrum[t][m]);
    const bool voiced = std::isfinite(features.log_f0[t][0]);
    put(size, voiced);
    if (voiced) put(size + 1, features.log_f0[t][0]);
  }
  return frames;
}

void Refiner::refine(const Features& features, Index first, Matrix<float> out) const {
  check_interrupt();
  const TableOf<float> frames = standardised(features, first, out.rows);
  for (Index t = 0; t < out.rows; ++t)
    std::fill(std::copy_n(features.spectrum[first + t], features.spectrum.cols, out[t]), out[t + 1], 0.0f);
  for (const Network& network : networks_) vectorised([&] { network.add(frames.view(), out); });
  for (Index t = 0; t < out.rows; ++t)
    if (!std::all_of(out[t], out[t + 1], [](float value) { return std::abs(value) <= kLargestOutput; }))
      throw too_extreme(first + t);
}

}  // namespace spssx
