#include "tree/moments.h"

#include "simd/dispatch.h"

namespace spssx {

void add_sums(const Moments& samples, Span<const std::int64_t> group, const MomentsOf<double>& out) {
  const Index size = out.mean.cols;
  vectorised([&] {
    for (Index i = 0; i < group.size; ++i) {
      const float *count = samples.count[i], *mean = samples.mean[i], *variance = samples.variance[i];
      double *sum = out.mean[group[i]], *squares = out.variance[group[i]];
      const auto add = [&](Index d, double weight) {
        sum[d] += weight * mean[d];
        squares[d] += weight * (variance[d] + double(mean[d]) * mean[d]);
      };
      for (Index c = 0; c < out.count.cols; ++c) out.count[group[i]][c] += count[c];
      if (out.count.cols == 1) {
        for (Index d = 0; d < size; ++d) add(d, count[0]);
      } else {
        for (Index d = 0; d < size; ++d) add(d, count[d]);
      }
    }
  });
}

}  // namespace spssx
