#include "align/state_moments.h"

#include <algorithm>
#include <cmath>

#include "simd/dispatch.h"

namespace spssx {
namespace {

constexpr float kLeastCount = 1e-6f;

// Two passes, because single precision cannot take a variance from a sum of squares.
void dense_moments(Matrix<const float> frames, Span<const float> weights, float* count, float* mean,
                   float* variance) {
  float total = 0;
  for (float weight : weights) total += weight;
  if (total < kLeastCount) return;
  *count = total;
  for (Index t = 0; t < weights.size; ++t) {
    const float share = weights[t] / total, *x = frames[t];
#pragma omp simd
    for (Index d = 0; d < frames.cols; ++d) mean[d] += share * x[d];
  }
  for (Index t = 0; t < weights.size; ++t) {
    const float share = weights[t] / total, *x = frames[t];
#pragma omp simd
    for (Index d = 0; d < frames.cols; ++d) variance[d] += share * (x[d] - mean[d]) * (x[d] - mean[d]);
  }
}

void gapped_moments(Matrix<const float> frames, Span<const float> weights, float* count, float* mean,
                    float* variance) {
  for (Index d = 0; d < frames.cols; ++d) {
    double total = 0, sum = 0, squares = 0;
    for (Index t = 0; t < weights.size; ++t) {
      const double x = frames[t][d];
      if (std::isnan(x)) continue;
      total += weights[t];
      sum += weights[t] * x;
      squares += weights[t] * x * x;
    }
    if (total < kLeastCount) continue;
    count[d] = float(total);
    mean[d] = float(sum / total);
    variance[d] = float(std::max(0.0, (squares - sum * sum / total) / total));
  }
}

}  // namespace

void state_moments(Matrix<const float> frames, Span<const std::int64_t> first,
                   Span<const std::int64_t> offsets, Span<const float> weights, const MomentsOf<float>& out) {
  for (const auto& part : {out.count, out.mean, out.variance}) std::fill(part.data, part[part.rows], 0.0f);
  vectorised([&] {
    for (Index s = 0; s < first.size; ++s) {
      const auto own = weights.slice(offsets[s], offsets[s + 1]);
      const auto rows = frames.slice(first[s], first[s] + own.size);
      if (out.count.cols == frames.cols) {
        gapped_moments(rows, own, out.count[s], out.mean[s], out.variance[s]);
      } else {
        dense_moments(rows, own, out.count[s], out.mean[s], out.variance[s]);
      }
    }
  });
}

}  // namespace spssx
