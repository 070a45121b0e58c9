// The log-likelihood of a frame in a state: a diagonal Gaussian, and multi-space ones for what can be missing.
#pragma once

#include <cmath>
#include <vector>

#include "view.h"

namespace spssx {

// The last `presence.cols` columns are multi-space: NaN in a frame where absent, and present in a state with
// the probability that `presence` gives.
struct StateDensities {
  Matrix<const float> mean, variance, presence;

  StateDensities slice(Index first, Index last) const {
    return {mean.slice(first, last), variance.slice(first, last), presence.slice(first, last)};
  }
};

class Emissions {
 public:
  void reset(Matrix<const float> frames, const StateDensities& states) {
    frames_ = frames;
    mean_ = states.mean;
    sparse_ = states.presence.cols;
    dense_ = frames.cols - sparse_;
    half_precision_.resize(mean_.rows * frames.cols);
    constants_.resize(mean_.rows * (1 + 2 * sparse_));
    for (Index s = 0; s < mean_.rows; ++s) {
      const float* variance = states.variance[s];
      for (Index d = 0; d < frames.cols; ++d) half_precision_[s * frames.cols + d] = 0.5f / variance[d];
      float* constants = &constants_[s * (1 + 2 * sparse_)];
      constants[0] = normaliser(variance, dense_);
      for (Index m = 0; m < sparse_; ++m) {
        constants[1 + 2 * m] = std::log(1 - states.presence[s][m]);
        constants[2 + 2 * m] = std::log(states.presence[s][m]) + normaliser(variance + dense_ + m, 1);
      }
    }
  }

  float operator()(Index t, Index s) const {
    const float *x = frames_[t], *mean = mean_[s], *half_precision = &half_precision_[s * frames_.cols];
    const float* constants = &constants_[s * (1 + 2 * sparse_)];
    const auto distance = [=](Index d) { return (x[d] - mean[d]) * (x[d] - mean[d]) * half_precision[d]; };
    float lanes[kLanes] = {}, total = constants[0];
    Index d = 0;
    for (; d + kLanes <= dense_; d += kLanes) {
#pragma omp simd
      for (int i = 0; i < kLanes; ++i) lanes[i] += distance(d + i);
    }
    total -= ((lanes[0] + lanes[4]) + (lanes[1] + lanes[5])) + ((lanes[2] + lanes[6]) + (lanes[3] + lanes[7]));
    for (; d < dense_; ++d) total -= distance(d);
    for (Index m = 0; m < sparse_; ++m, ++d) total += std::isnan(x[d]) ? constants[1 + 2 * m] : constants[2 + 2 * m] - distance(d);
    return total;
  }

 private:
  static constexpr int kLanes = 8;

  // -1/2 Σ log(2π variance), with one logarithm for as many dimensions as a double can hold the product of.
  static float normaliser(const float* variance, Index size) {
    double sum = size * 1.8378770664093453, product = 1;
    for (Index d = 0; d < size; ++d) {
      product *= variance[d];
      if (product < 1e-250 || product > 1e250) {
        sum += std::log(product);
        product = 1;
      }
    }
    return float(-0.5 * (sum + std::log(product)));
  }

  Matrix<const float> frames_, mean_;
  Index dense_ = 0, sparse_ = 0;
  std::vector<float> half_precision_;
  std::vector<float> constants_;  // for each state: the Gaussian's, then (absent, present) for each multi-space column
};

}  // namespace spssx
