// The log-likelihood of a frame in a state: a diagonal Gaussian, and multi-space ones for what can be
// missing.
#pragma once

#include <cmath>
#include <vector>

#include "simd/aligned.h"
#include "simd/elementary.h"

namespace spssx {

// The last `presence.cols` columns are multi-space: NaN in a frame where absent, and present in a state with
// the probability that `presence` gives.
struct StateDensities {
  Matrix<const float> mean, variance, presence;

  StateDensities slice(Index first, Index last) const {
    return {mean.slice(first, last), variance.slice(first, last), presence.slice(first, last)};
  }
};

// Rows are padded to whole vectors. The columns after the last whole vector of dense ones are the tail, where
// each is weighted by whether the frame has it.
class Emissions {
 public:
  void reset(const StateDensities& states) {
    columns_ = states.mean.cols;
    dense_ = columns_ - states.presence.cols;
    head_ = dense_ / kLanes * kLanes;
    width_ = padded(columns_);
    frame_.assign(width_, 0);
    has_.assign(width_, 0);
    constants_.resize(states.mean.rows);
    rows_.assign(states.mean.rows * stride(), 0);
    for (Index s = 0; s < states.mean.rows; ++s) {
      const float* variance = states.variance[s];
      float *mean = &rows_[s * stride()], *half_precision = mean + width_,
            *reward = half_precision + width_ - head_;
      std::copy_n(states.mean[s], columns_, mean);
      for (Index d = 0; d < columns_; ++d) half_precision[d] = 0.5f / variance[d];
      double absent = 1;
      for (Index d = dense_; d < columns_; ++d) {
        const float presence = states.presence[s][d - dense_];
        absent *= 1 - presence;
        reward[d] = std::log(presence / (1 - presence) * std::sqrt(half_precision[d] / float(kPi)));
      }
      constants_[s] = float(normaliser(variance, dense_) + std::log(absent));
    }
  }

  void look_at(const float* frame) {
    std::copy_n(frame, columns_, frame_.data());
    for (Index d = head_; d < columns_; ++d) {
      const bool absent = d >= dense_ && std::isnan(frame[d]);
      has_[d] = !absent;
      frame_[d] = absent ? 0 : frame[d];
    }
  }

  // log b_s of the frame last looked at.
  float operator()(Index s) const {
    const float *x = frame_.data(), *has = has_.data(), *mean = rows_.data() + s * stride();
    const float *half_precision = mean + width_, *reward = half_precision + width_ - head_;
    const auto distance = [=](Index d) { return (x[d] - mean[d]) * (x[d] - mean[d]) * half_precision[d]; };
    float cost[kLanes] = {};
    for (Index d = 0; d < head_; d += kLanes) in_lanes([&](int i) { cost[i] += distance(d + i); });
    for (Index d = head_; d < width_; d += kLanes)
      in_lanes([&](int i) { cost[i] += has[d + i] * (distance(d + i) - reward[d + i]); });
    return constants_[s] - lane_sum(cost);
  }

 private:
  static constexpr double kPi = 3.141592653589793;

  // -1/2 Σ log(2π variance), with one logarithm for as many dimensions as a double can hold the product of.
  static double normaliser(const float* v, Index size) {
    double sum = size * std::log(2 * kPi), product = 1;
    Index d = 0;
    for (; d + 4 <= size; d += 4) {
      product *= (double(v[d]) * v[d + 1]) * (double(v[d + 2]) * v[d + 3]);
      if (product < 1e-120 || product > 1e120) {
        sum += std::log(product);
        product = 1;
      }
    }
    for (; d < size; ++d) product *= v[d];
    return -0.5 * (sum + std::log(product));
  }

  Index stride() const { return 3 * width_ - head_; }

  Index columns_ = 0, dense_ = 0, head_ = 0, width_ = 0;
  AlignedVector<float> frame_, has_;
  AlignedVector<float>
      rows_;  // for each state: means, half precisions, and what having each tail column adds
  std::vector<float> constants_;  // for each state, with every multi-space column absent
};

}  // namespace spssx
