#include "network/layers.h"

#include <algorithm>
#include <cmath>

#include "simd/dispatch.h"
#include "simd/lanes.h"

namespace spssx {
namespace {

constexpr float kLeastMeanSquare = 1e-5f;

// Sums lane by lane and then across, so that the order does not depend on the processor.
float mean_product(const float* a, const float* b, Index size) {
  Lanes<float> sums{};
  Index k = 0;
  for (; k + kLanes <= size; k += kLanes) in_lanes([&](int l) { sums[l] += a[k + l] * b[k + l]; });
  for (; k < size; ++k) sums[k % kLanes] += a[k] * b[k];
  return lane_sum(sums.values) / float(size);
}

void add_product(const float* a, const float* b, Index size, float* sum) {
  each_lane(size, [=](Index c) { sum[c] += a[c] * b[c]; });
}

}  // namespace

void depthwise(Matrix<const float> x, Matrix<const float> taps, Matrix<float> y) {
  const Index reach = taps.rows / 2;
  vectorised([&] {
    for (Index t = 0; t < x.rows; ++t) {
      std::fill_n(y[t], x.cols, 0.0f);
      const Index end = std::min(taps.rows, x.rows + reach - t);
      for (Index k = std::max<Index>(reach - t, 0); k < end; ++k)
        add_product(taps[k], x[t + k - reach], x.cols, y[t]);
    }
  });
}

void depthwise_backward(Matrix<const float> x, Matrix<const float> taps, Matrix<const float> by_y,
                        Matrix<float> by_x, Matrix<float> by_taps) {
  const Index reach = taps.rows / 2;
  std::fill(by_x.data, by_x[by_x.rows], 0.0f);
  vectorised([&] {
    for (Index t = 0; t < x.rows; ++t) {
      const Index end = std::min(taps.rows, x.rows + reach - t);
      for (Index k = std::max<Index>(reach - t, 0); k < end; ++k) {
        add_product(taps[k], by_y[t], x.cols, by_x[t + k - reach]);
        add_product(x[t + k - reach], by_y[t], x.cols, by_taps[k]);
      }
    }
  });
}

void normalise(Matrix<const float> x, Matrix<float> y, Span<float> gain) {
  vectorised([&] {
    for (Index t = 0; t < x.rows; ++t) {
      const float* in = x[t];
      float* out = y[t];
      const float factor = 1 / std::sqrt(mean_product(in, in, x.cols) + kLeastMeanSquare);
      each_lane(x.cols, [=](Index c) { out[c] = factor * in[c]; });
      if (gain.size) gain[t] = factor;
    }
  });
}

void normalise_backward(Matrix<const float> y, Span<const float> gain, Matrix<const float> by_y,
                        Matrix<float> by_x) {
  vectorised([&] {
    for (Index t = 0; t < y.rows; ++t) {
      const float *normalised = y[t], *given = by_y[t];
      float* out = by_x[t];
      const float along = mean_product(normalised, given, y.cols), factor = gain[t];
      each_lane(y.cols, [=](Index c) { out[c] = factor * (given[c] - along * normalised[c]); });
    }
  });
}

}  // namespace spssx
