#include "align/time_warp.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {

void warp_time(Matrix<const float> natural, Matrix<const float> generated, Index reach,
               Span<std::int64_t> path) {
  const Index frames = natural.rows, choices = generated.rows, size = natural.cols;
  if (frames == 0) return;
  const Index width = std::min(2 * reach + 1, choices);
  const auto first_of = [&](Index t) { return std::max<Index>(std::min(t, choices - 1) - reach, 0); };
  const auto end_of = [&](Index t) { return std::min(t + reach + 1, choices); };

  // Time is innermost, so that one natural frame meets its whole window in vector lanes.
  std::vector<float> by_dimension(size * choices), squares(width);
  for (Index s = 0; s < choices; ++s)
    for (Index d = 0; d < size; ++d) by_dimension[d * choices + s] = generated[s][d];
  std::vector<std::uint8_t> advances(frames * width);
  // Two unreachable cells lie before the first frame.
  std::vector<double> totals(choices + 2, std::numeric_limits<double>::infinity());
  double* total = totals.data() + 2;
  std::fill_n(total, end_of(0), 0.0);

  vectorised([&] {
    for (Index t = 0; t < frames; ++t) {
      if (t % 256 == 0) check_interrupt();
      const Index first = first_of(t), count = end_of(t) - first;
      float* square = squares.data();
      std::fill_n(square, count, 0.0f);
      for (Index d = 0; d < size; ++d) {
        const float value = natural[t][d], *other = &by_dimension[d * choices + first];
#pragma omp simd
        for (Index i = 0; i < count; ++i) square[i] += (value - other[i]) * (value - other[i]);
      }
      // Going down the window, each cell is overwritten after its last use.
      for (Index i = count - 1; i >= 0; --i) {
        double* cell = total + first + i;
        const int near = cell[-1] < cell[0], advance = cell[-2] < cell[-near] ? 2 : near;
        advances[t * width + i] = std::uint8_t(advance);
        *cell = cell[-advance] + std::sqrt(square[i]);
      }
      total[first - 1] = std::numeric_limits<double>::infinity();
    }
  });

  Index s = std::min_element(total + first_of(frames - 1), total + end_of(frames - 1)) - total;
  for (Index t = frames - 1; t >= 0; --t) {
    path[t] = s;
    s = std::min(s - advances[t * width + s - first_of(t)], end_of(t - 1) - 1);
  }
}

}  // namespace spssx
