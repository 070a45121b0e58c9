#include "band/chain_prior.h"

#include <algorithm>
#include <vector>

#include "band/lanes.h"
#include "simd/dispatch.h"

namespace spssx {

void family_pull(Span<const std::int64_t> parent, Span<const double> stiffness, Matrix<const double> values,
                 Matrix<double> out) {
  const Index lanes = values.cols;
  std::vector<double> zero(lanes), unused(lanes);
  std::fill(out.data, out[out.rows], 0.0);
  vectorised([&] {
    for (Index n = 0; n < parent.size; ++n) {
      const double *own = values[n], *above = parent[n] < 0 ? zero.data() : values[parent[n]];
      double *pull = out[n], *pull_above = parent[n] < 0 ? unused.data() : out[parent[n]];
      each_lane(lanes, [=](Index d) {
        const double force = stiffness[d] * (own[d] - above[d]);
        pull[d] += force;
        pull_above[d] -= force;
      });
    }
  });
}

void family_solve(Span<const std::int64_t> parent, Span<const double> stiffness, Span<const double> count,
                  Matrix<double> b) {
  const Index lanes = b.cols;
  std::vector<double> storage(b.rows * lanes), zero(lanes);
  const Matrix<double> evidence{storage.data(), b.rows, lanes};
  vectorised([&] {
    // Eliminating a child leaves its parent a share of its evidence, and fills nothing in.
    for (Index n = 0; n < parent.size; ++n) {
      double *own = evidence[n], *sum = b[n];
      each_lane(lanes, [=](Index d) { own[d] += count[n]; });
      if (parent[n] < 0) continue;
      each_lane(lanes, [=, above = evidence[parent[n]], sum_above = b[parent[n]]](Index d) {
        const double share = stiffness[d] / (stiffness[d] + own[d]);
        above[d] += share * own[d];
        sum_above[d] += share * sum[d];
      });
    }
    for (Index n = parent.size - 1; n >= 0; --n)
      each_lane(lanes, [=, x = b[n], own = evidence[n], above = parent[n] < 0 ? zero.data() : b[parent[n]]](
                           Index d) { x[d] = (x[d] + stiffness[d] * above[d]) / (stiffness[d] + own[d]); });
  });
}

}  // namespace spssx
