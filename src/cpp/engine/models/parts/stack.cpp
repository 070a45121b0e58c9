#include "engine/models/parts/stack.h"

#include <algorithm>

#include "interrupt.h"
#include "network/byte_matrix.h"
#include "network/layers.h"
#include "simd/codes.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

using In = Matrix<const float>;
using Out = Matrix<float>;

constexpr Index kWidestLayer = 1 << 17, kMostLayers = 256, kFarthestReach = 1024, kDeepestGroup = 80;
constexpr Index kRowsAtOnce =
    16;  // go through a run of layers together, so that they stay in the nearest cache

// Room for rows that are written before they are read.
class Scratch {
 public:
  Out rows(Index count, Index width) {
    if (count * width > size_) {
      size_ = count * width;
      values_.reset(new float[size_]);
    }
    return {values_.get(), count, width};
  }

 private:
  std::unique_ptr<float[]> values_;
  Index size_ = 0;
};

void multiply_in_floats(In in, Matrix<const std::int8_t> codes, const float* scale, const float* bias,
                        Out out) {
  std::vector<Lanes<float>> given(in.cols);
  TableOf<float> sums(kLanes, padded(out.cols));
  vectorised([&] {
    for (Index first = 0; first < in.rows; first += kLanes) {
      const Index count = std::min<Index>(kLanes, in.rows - first);
      for (Index l = 0; l < count; ++l)
        for (Index i = 0; i < in.cols; ++i) given[i][l] = in[first + l][i];
      multiply_codes(given.data(), codes, sums.view());
      for (Index l = 0; l < count; ++l)
        each_lane(out.cols,
                  [=, sum = sums[l], y = out[first + l]](Index k) { y[k] = sum[k] * scale[k] + bias[k]; });
    }
  });
}

}  // namespace

Stack::Stack(Index inputs) : inputs_(inputs), outputs_(inputs) {}

Stack::Stack(const Group& stored, Index inputs) : Stack(inputs) {
  expect(stored.depth() <= kDeepestGroup, "its networks are nested too deeply");
  expect(inputs > 0 && inputs <= kWidestLayer, "a network has no inputs, or too many");
  for (Index i = 0; stored.numbered("layer", i).exists(); ++i) add_stored(stored.numbered("layer", i));
  expect(!steps_.empty(), "a network has no layers");
}

void Stack::add(Apply apply, Index outputs, Index reach) {
  steps_.push_back({std::move(apply), outputs, reach});
  outputs_ = outputs;
  reach_ += reach;
  expect(outputs > 0 && outputs <= kWidestLayer, "a layer of a network is empty or too wide");
  expect(Index(steps_.size()) <= kMostLayers && reach_ <= kFarthestReach, "a network is too deep");
}

void Stack::add_stored(const Group& layer) {
  const std::string_view kind = layer.text("kind");
  if (kind == "dense") {
    const auto codes = layer.array<std::int8_t>("codes", {outputs_, kAnySize});
    const Index outputs = codes.shape[1];
    const auto scale = layer.array<float>("scale", {outputs}), bias = layer.array<float>("bias", {outputs});
    const auto matrix = std::make_shared<const ByteMatrix>(
        Matrix<const std::int8_t>(codes.data, outputs_, outputs), scale.data, bias.data);
    weights_ += codes.size;
    add([matrix](In in, Out out) { matrix->multiply(in, out); }, outputs);
  } else if (kind == "depthwise") {
    const auto taps = layer.array<float>("taps", {kAnySize, outputs_});
    expect(taps.shape[0] % 2 == 1, "a convolution has no middle tap");
    weights_ += taps.size;
    const auto convolve = [taps](In in, Out out) { depthwise(in, {taps.data, taps.shape[0], in.cols}, out); };
    add(convolve, outputs_, taps.shape[0] / 2);
  } else if (kind == "normalisation") {
    add([](In in, Out out) { normalise(in, out, {}); }, outputs_);
  } else if (kind == "rectifier") {
    add_rectifier();
  } else if (kind == "residual") {
    add_residual(Stack(layer, outputs_));
  } else {
    throw NeedsNewer{"it has a layer of the kind " + cited(kind)};
  }
}

void Stack::add_dense(Matrix<const std::int8_t> codes, std::shared_ptr<const void> owner,
                      std::vector<float> scale, std::vector<float> bias) {
  expect(codes.rows == outputs_, "the layers of a network do not fit together");
  weights_ += codes.rows * codes.cols;
  const auto multiply = [codes, owner, scale = std::move(scale), bias = std::move(bias)](In in, Out out) {
    multiply_in_floats(in, codes, scale.data(), bias.data(), out);
  };
  add(multiply, codes.cols);
}

void Stack::add_rectifier() {
  const auto rectify = [](In in, Out out) {
    vectorised([=] { each_lane(in.rows * in.cols, [=](Index i) { out.data[i] = larger(in.data[i], 0); }); });
  };
  add(rectify, outputs_);
}

void Stack::add_neighbours(Index distance) {
  const auto gather = [distance](In in, Out out) {
    for (Index t = 0; t < in.rows; ++t) {
      float* next = out[t];
      for (const Index row : {t, t - distance, t + distance})
        next = row >= 0 && row < in.rows ? std::copy_n(in[row], in.cols, next)
                                         : std::fill_n(next, in.cols, 0.0f);
    }
  };
  add(gather, 3 * outputs_, distance);
}

void Stack::add_residual(Stack inner) {
  expect(inner.inputs_ == outputs_ && inner.outputs_ == outputs_,
         "the layers of a network do not fit together");
  const auto held = std::make_shared<const Stack>(std::move(inner));
  const auto add_to_input = [held](In in, Out out) {
    held->run(in, out);
    vectorised([=] { each_lane(in.rows * in.cols, [=](Index i) { out.data[i] += in.data[i]; }); });
  };
  weights_ += held->weights_;
  add(add_to_input, outputs_, held->reach_);
}

void Stack::add_beside(Stack inner, Index kept) {
  expect(inner.inputs_ == outputs_ && kept >= 0 && kept <= outputs_,
         "the layers of a network do not fit together");
  const auto held = std::make_shared<const Stack>(std::move(inner));
  const auto join = [held, kept](In in, Out out) {
    Scratch scratch;
    const Out given = scratch.rows(in.rows, held->outputs_);
    held->run(in, given);
    for (Index t = 0; t < in.rows; ++t) std::copy_n(in[t], kept, std::copy_n(given[t], given.cols, out[t]));
  };
  weights_ += held->weights_;
  add(join, held->outputs_ + kept, held->reach_);
}

Stack::Rows Stack::run(const Rows& rows) const {
  Rows result(rows.rows, outputs_);
  run(rows.view(), result.view());
  return result;
}

void Stack::run(In in, Out out) const {
  Scratch whole[2], piece[2];
  for (std::size_t first = 0, end = 0, turn = 0; first < steps_.size(); first = end, ++turn) {
    check_interrupt();
    // Either one step that looks at other rows, or a run of steps that do not.
    const bool rowwise = steps_[first].reach == 0;
    end = first + 1;
    while (rowwise && end < steps_.size() && steps_[end].reach == 0) ++end;
    const Out to = end == steps_.size() ? out : whole[turn % 2].rows(in.rows, steps_[end - 1].outputs);
    const Index stride = rowwise ? kRowsAtOnce : in.rows;
    for (Index row = 0; row < in.rows; row += stride) {
      const Index last = std::min(row + stride, in.rows);
      In given = in.slice(row, last);
      for (std::size_t s = first; s < end; ++s) {
        const Out made =
            s + 1 == end ? to.slice(row, last) : piece[s % 2].rows(given.rows, steps_[s].outputs);
        steps_[s].apply(given, made);
        given = made;
      }
    }
    in = to;
  }
}

}  // namespace spssx
