#include <algorithm>
#include <memory>

#include "band/cholesky.h"
#include "band/lanes.h"
#include "band/windows.h"
#include "simd/aligned.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

constexpr Index kBlock = 4;  // lanes are padded to whole vectors

// A state's precisions and weighted means, window by window.
struct Terms {
  static constexpr Index kRows = 6;
  double* values;
  Index stride;

  bool fill(const double* mean, const double* variance, Index lanes) const {
    bool usable = true;
    for (Index w = 0; w < 3; ++w)
      usable &= weigh(mean + w * lanes, variance + w * lanes, lanes, values + 2 * w * stride,
                      values + (2 * w + 1) * stride);
    return usable;
  }
};

}  // namespace

bool generate_usual(const StateSequence& states, Span<const bool> present, Matrix<double> out) {
  const Index frames = out.rows, lanes = out.cols, n = (lanes + kBlock - 1) / kBlock * kBlock;
  // Row t + 2 holds 1 / D[t], L[t, t - 1], L[t, t - 2] and the solution so far; two rows of zeros lie at each
  // end.
  const Index size = (frames + 4) * 4 * n;
  const auto release = [size](double* data) { LineAllocator<double>().deallocate(data, size); };
  const std::unique_ptr<double, decltype(release)> storage(LineAllocator<double>().allocate(size), release);
  const Cube<double> rows{storage.get(), frames + 4, 4, n};
  std::fill(rows(0, 0), rows(2, 0), 0.0);
  std::fill(rows(frames + 2, 0), rows(frames + 4, 0), 0.0);
  AlignedVector<double> ring(4 * Terms::kRows * n, 1.0), zeros(Terms::kRows * n), failures(n);

  return vectorised([&] {
    Index state = 0, left = 0, slot = 0;
    bool usable = true;
    // Gives the terms of each frame in turn.
    const auto next = [&] {
      if (left == 0) slot = (slot + 1) % 4;
      const Terms terms{ring.data() + slot * Terms::kRows * n, n};
      for (; left == 0 && state < states.durations.size; left = states.durations[state++])
        usable &= terms.fill(states.mean[state], states.variance[state], lanes);
      --left;
      return terms.values;
    };
    const auto dynamic = [&](Index t, const double* terms) {
      const bool inside = t > 0 && t + 1 < frames;
      return (inside && (!present.size || (present[t - 1] && present[t] && present[t + 1])) ? terms
                                                                                            : zeros.data()) +
             2 * n;
    };
    const double *own = next(), *before = zeros.data();
    for (Index t = 0; t < frames; ++t) {
      const double *following = next(), *here = dynamic(t, own), *after = dynamic(t + 1, following);
      const double *back1 = rows(t + 1, 0), *back2 = rows(t, 0);
      double *row = rows(t + 2, 0), *failed = failures.data();
      each_lane(n, [=](Index d) {
        const Index p = d, u = n + d, q = 2 * n + d, v = 3 * n + d;  // of the delta, then the second delta
        const double diagonal = own[p] + 0.25 * (before[p] + after[p]) + (before[q] + after[q]) + 4 * here[q];
        const double linear = own[u] + 0.5 * (before[u] - after[u]) + (before[v] + after[v]) - 2 * here[v];
        const double u2 = before[q] - 0.25 * before[p], u1 = -2 * (before[q] + here[q]) - u2 * back1[n + d];
        const double l1 = u1 * back1[d], l2 = u2 * back2[d], inverse = 1 / (diagonal - l2 * u2 - l1 * u1);
        row[d] = inverse;
        row[n + d] = l1;
        row[2 * n + d] = l2;
        row[3 * n + d] = linear - l2 * back2[3 * n + d] - l1 * back1[3 * n + d];
        failed[d] += inverse > 0 ? inverse - inverse : 1;
      });
      before = here;
      own = following;
    }
    for (Index t = frames - 1; t >= 0; --t) {
      double *row = rows(t + 2, 0), *x = row + 3 * n;
      const double *on1 = rows(t + 3, 0), *on2 = rows(t + 4, 0);
      each_lane(n, [=](Index d) {
        x[d] = x[d] * row[d] - on2[2 * n + d] * on2[3 * n + d] - on1[n + d] * on1[3 * n + d];
      });
      std::copy_n(x, lanes, out[t]);
    }
    return usable && std::all_of(failures.begin(), failures.end(), [](double each) { return each == 0; });
  });
}

bool generate_statics(const StateSequence& states, Matrix<const double> windows, Span<const bool> present,
                      Matrix<double> out) {
  const bool usual =
      windows.rows == 3 && windows.cols == 3 && std::equal(windows.data, windows[3], kUsualTaps);
  if (usual && out.rows > 0 && generate_usual(states, present, out)) return true;
  std::vector<double> storage(out.rows * windows.cols * out.cols);
  const Cube<double> band{storage.data(), out.rows, windows.cols, out.cols};
  if (!assemble(states, windows, present, band, out)) return false;
  factorise(band);
  solve(band, out);
  return true;
}

}  // namespace spssx
