#include "engine/speech/refiner.h"

#include <algorithm>
#include <cmath>

#include "engine/speech/spectrum.h"
#include "simd/dispatch.h"
#include "simd/lanes.h"

namespace spssx {
namespace {

constexpr Index kFarthestTap = 40, kMostNetworks = 256, kLongestStride = 8;
constexpr double kLargestInput = 4;  // so that an edit far from what was learnt gets a bounded answer
constexpr float kLargestOutput = 100;

void add_small_layer(Stack& stack, const Group& stored) {
  const auto codes = stored.array<std::int8_t>("codes", {stack.outputs(), kAnySize});
  const auto scale = stored.array<float>("scale", {codes.shape[1]}),
             bias = stored.array<float>("bias", {scale.size});
  stack.add_dense({codes.data, codes.shape[0], codes.shape[1]}, codes.owner, {scale.begin(), scale.end()},
                  {bias.begin(), bias.end()});
}

Stack small_network(const Group& stored, Index inputs) {
  Stack hidden(inputs), whole(inputs);
  for (const char* layer : {"layer0", "layer1"}) {
    add_small_layer(hidden, stored / layer);
    hidden.add_rectifier();
  }
  const Index given = (stored / "layer2").array<std::int8_t>("codes", {kAnySize, kAnySize}).shape[0];
  const Index direct = given - hidden.outputs();
  whole.add_beside(std::move(hidden), direct);
  add_small_layer(whole, stored / "layer2");
  return whole;
}

TableOf<float> filter_of(const Group& stored, Index columns) {
  if (!stored.has("filter")) return {};
  const auto taps = stored.array<float>("filter", {kAnySize, columns});
  expect(taps.shape[0] % 2 == 1 && taps.shape[0] / 2 <= kFarthestTap, "its refiner's filter has no middle");
  return TableOf<float>(Matrix<const float>(taps.data, taps.shape[0], columns));
}

}  // namespace

Refiner::Network::Network(const Group& stored, Index columns, Index outputs)
    : taps(stored.array<std::int32_t>("taps", {kAnySize, 2})),
      stride(stored.whole("stride", 1, kLongestStride, 1)),
      layers(stored.has("layers") ? Stack(stored / "layers", taps.shape[0])
                                  : small_network(stored, taps.shape[0])),
      filter(filter_of(stored, outputs)),
      share(float(stored.has("share") ? stored.number("share", 0, 1) : 1)) {
  expect(layers.outputs() == stride * outputs, "the layers of its refiner do not fit together");
  for (Index i = 0; i < taps.shape[0]; ++i)
    expect(std::abs(Index(taps.row(i)[0])) <= kFarthestTap && taps.row(i)[1] >= 0 && taps.row(i)[1] < columns,
           "its refiner looks outside the frames");
}

Refiner::Refiner(const Group& stored, const FeatureSpec& spec)
    : size_(stored.whole("size", spec.spectrum_size, 256)),
      centre_(stored.array<float>("centre", {spec.spectrum_size + 2})),
      scale_(stored.array<float>("scale", {centre_.size})) {
  expect(spec.stage == 0, "its refiner needs a mel-cepstrum");
  for (Index i = 0; i < kMostNetworks && stored.numbered("network", i).exists(); ++i)
    networks_.emplace_back(stored.numbered("network", i), centre_.size, size_);
}

// z of the frames from `first` up to `end`. The first and the last frame stand in for those beyond them.
TableOf<float> Refiner::standardised(const Features& features, Index first, Index end) const {
  const Index size = features.spectrum.cols;
  TableOf<float> frames(end - first, size + 2);
  const auto standard = [centre = centre_.data, scale = scale_.data](Index m, double value) {
    return float(std::min(std::max((value - centre[m]) * scale[m], -kLargestInput), kLargestInput));
  };
  vectorised([&] {
    for (Index row = 0; row < frames.rows; ++row) {
      const Index t = std::clamp<Index>(first + row, 0, features.frames() - 1);
      const double* spectrum = features.spectrum[t];
      float* z = frames[row];
      each_lane(size, [=](Index m) { z[m] = standard(m, spectrum[m]); });
      z[0] = float(spectrum[0] * scale_[0]);  // only changes of the gain are looked at, so its level is free
      const bool voiced = std::isfinite(features.log_f0[t][0]);
      z[size] = standard(size, voiced);
      if (voiced) z[size + 1] = standard(size + 1, features.log_f0[t][0]);
    }
  });
  return frames;
}

// What the layers give for the frames from `first` up to `end`.
TableOf<float> Refiner::changes(const Network& network, const Features& features, Index first,
                                Index end) const {
  // A row is `stride` frames. Those within the layers' reach are run too, and their results are dropped.
  const Index stride = network.stride, reach = network.layers.reach();
  const auto rows_for = [=](Index frames) { return (frames + stride - 1) / stride; };
  const Index first_row = std::max<Index>(first / stride - reach, 0);
  const Index end_row = std::min(rows_for(end) + reach, rows_for(features.frames()));
  const TableOf<float> frames =
      standardised(features, first_row * stride - kFarthestTap, end_row * stride + kFarthestTap);
  TableOf<float> inputs(end_row - first_row, network.taps.shape[0]);
  for (Index row = 0; row < inputs.rows; ++row) {
    const float* own = frames[kFarthestTap + row * stride];
    for (Index i = 0; i < inputs.cols; ++i) {
      const Index offset = network.taps[2 * i], m = network.taps[2 * i + 1];
      inputs[row][i] = offset ? own[offset * frames.cols + m] - own[m] : own[m];
    }
  }
  const TableOf<float> outputs = network.layers.run(inputs);
  return TableOf<float>(
      Matrix<const float>(outputs[0] + (first - first_row * stride) * size_, end - first, size_));
}

void Refiner::add(const Network& network, const Features& features, Index first, Matrix<float> out) const {
  const TableOf<float> added = changes(network, features, first, first + out.rows);
  each_lane(out.rows * size_,
            [=, change = added[0], share = network.share](Index i) { out.data[i] += share * change[i]; });
}

// The first and the last frame stand in for those beyond them.
void Refiner::add_filtered(const Network& network, const Features& features, Index first,
                           Matrix<float> out) const {
  const Index reach = network.filter.rows / 2, own = features.spectrum.cols;
  const Index from = std::max<Index>(first - reach, 0);
  TableOf<float> changed =
      changes(network, features, from, std::min(first + out.rows + reach, features.frames()));
  const float share = network.share;
  vectorised([&] {
    for (Index row = 0; row < changed.rows; ++row)
      each_lane(own, [frame = changed[row], given = features.spectrum[from + row]](Index m) {
        frame[m] += float(given[m]);
      });
    for (Index t = 0; t < out.rows; ++t) {
      float* sum = out[t];
      each_lane(own,
                [=, given = features.spectrum[first + t]](Index m) { sum[m] -= share * float(given[m]); });
      for (Index k = 0; k < network.filter.rows; ++k) {
        const float* frame = changed[std::clamp<Index>(first + t + k - reach - from, 0, changed.rows - 1)];
        each_lane(size_, [=, taps = network.filter[k]](Index m) { sum[m] += share * taps[m] * frame[m]; });
      }
    }
  });
}

void Refiner::refine(const Features& features, Index first, Matrix<float> out) const {
  for (Index t = 0; t < out.rows; ++t)
    std::fill(std::copy_n(features.spectrum[first + t], features.spectrum.cols, out[t]), out[t + 1], 0.0f);
  for (const Network& network : networks_) {
    if (network.filter.rows)
      add_filtered(network, features, first, out);
    else
      add(network, features, first, out);
  }
  for (Index t = 0; t < out.rows; ++t) {
    Index sound = 0;
    for (Index m = 0; m < size_; ++m) sound += std::abs(out[t][m]) <= kLargestOutput;
    if (sound < size_) throw too_extreme(first + t);
  }
}

}  // namespace spssx
