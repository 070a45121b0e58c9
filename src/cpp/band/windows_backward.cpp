#include <algorithm>
#include <vector>

#include "band/cholesky.h"
#include "band/lanes.h"
#include "band/windows.h"
#include "simd/dispatch.h"

namespace spssx {

bool generate_backward(const StateSequence& states, Matrix<const double> windows, Span<const bool> present,
                       Matrix<const double> statics, Matrix<const double> by_statics, Matrix<double> by_mean,
                       Matrix<double> by_variance) {
  const Index frames = statics.rows, lanes = statics.cols, reach = windows.cols / 2;
  std::vector<double> band_values(frames * windows.cols * lanes), adjoint_values(frames * lanes);
  const Cube<double> band{band_values.data(), frames, windows.cols, lanes};
  const Matrix<double> adjoint{adjoint_values.data(), frames, lanes};
  if (!assemble(states, windows, present, band, adjoint)) return false;
  factorise(band);
  std::copy(by_statics.data, by_statics[frames], adjoint.data);
  solve(band, adjoint);

  const auto counts = [&](Index window, Index t) {
    if (window == 0) return true;
    if (t < reach || t + reach >= frames) return false;
    return !present.size ||
           std::all_of(&present[t - reach], &present[t + reach] + 1, [](bool p) { return p; });
  };
  std::fill(by_mean.data, by_mean[by_mean.rows], 0.0);
  std::fill(by_variance.data, by_variance[by_variance.rows], 0.0);
  std::vector<double> scratch(2 * lanes);
  double *of_adjoint = scratch.data(), *of_statics = of_adjoint + lanes;  // each through one window
  vectorised([&] {
    for (Index state = 0, t = 0; state < states.durations.size; ++state) {
      for (const Index end = t + states.durations[state]; t < end; ++t)
        for (Index w = 0; w < windows.rows; ++w) {
          if (!counts(w, t)) continue;
          std::fill(scratch.begin(), scratch.end(), 0.0);
          for (Index k = 0; k < windows.cols; ++k) {
            const double tap = windows[w][k];
            if (tap == 0) continue;
            const double *z = adjoint[t + k - reach], *c = statics[t + k - reach];
            each_lane(lanes, [=](Index d) {
              of_adjoint[d] += tap * z[d];
              of_statics[d] += tap * c[d];
            });
          }
          const double* mean = states.mean[state] + w * lanes;
          double *to_mean = by_mean[state] + w * lanes, *to_variance = by_variance[state] + w * lanes;
          each_lane(lanes, [=](Index d) {
            to_mean[d] += of_adjoint[d];
            to_variance[d] += of_adjoint[d] * (of_statics[d] - mean[d]);
          });
        }
      const double* variance = states.variance[state];
      double *to_mean = by_mean[state], *to_variance = by_variance[state];
      each_lane(by_mean.cols, [=](Index i) {
        const double precision = 1 / variance[i];
        to_mean[i] *= precision;
        to_variance[i] *= precision * precision;
      });
    }
  });
  return true;
}

}  // namespace spssx
