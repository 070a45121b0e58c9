#include <algorithm>

#include "band/chain.h"
#include "band/lanes.h"
#include "simd/dispatch.h"

namespace spssx {

void project_chain(Cube<const double> band, Matrix<const double> linear, Matrix<const double> windows,
                   Cube<double> static_band, Matrix<double> static_linear) {
  const Index rows = band.rows, lanes = static_linear.cols;
  std::fill(static_band.data, static_band(rows, 0), 0.0);
  std::fill(static_linear.data, static_linear[rows], 0.0);
  const auto frame = [&](Index t, Index tap) {
    return std::clamp<Index>(t + tap - windows.cols / 2, 0, rows - 1);
  };
  const auto add = [=](double* to, const double* from, double weight) {
    if (weight != 0) each_lane(lanes, [=](Index d) { to[d] += weight * from[d]; });
  };
  vectorised([&] {
    for (Index t = 0; t < rows; ++t)
      for (Index w = 0; w < windows.rows; ++w)
        for (Index i = 0; i < windows.cols; ++i) {
          const Index row = frame(t, i);
          add(static_linear[row], linear[t] + w * lanes, windows[w][i]);
          for (Index k = std::min(t, band.cols - 1); k >= 0; --k)
            for (Index j = 0; j < windows.cols; ++j) {
              const Index column = frame(t - k, j);
              // An entry off the diagonal of H stands for its mirror image too.
              const int copies = (row >= column) + (k > 0 && row <= column);
              add(static_band(std::max(row, column), std::abs(row - column)), band(t, k) + w * lanes,
                  copies * windows[w][i] * windows[w][j]);
            }
        }
  });
}

}  // namespace spssx
