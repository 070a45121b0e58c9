// What WORLD's analyses share: windows of a few pitch periods, and smoothing that removes the harmonics.
#pragma once

#include <algorithm>
#include <cmath>

#include "simd/elementary.h"

namespace spssx {

// Steps round the unit circle, far faster than a cosine for each step.
struct Rotor {
  double step_cos, step_sin, cos = 1, sin = 0;

  explicit Rotor(double angle) : step_cos(std::cos(angle)), step_sin(std::sin(angle)) {}
  void turn() {
    const double turned = cos * step_cos - sin * step_sin;
    sin = cos * step_sin + sin * step_cos;
    cos = turned;
  }
};

// Windows, from the cosine of an angle that is 0 in their middle and half a turn at their ends.
inline double hann(double cos) { return 0.5 + 0.5 * cos; }
inline double blackman(double cos) { return 0.34 + cos * (0.5 + 0.16 * cos); }

// Writes the samples within `reach` of `centre` under a window, less their weighted mean. Returns how many,
// and leaves the window in `weights`.
template <class Shape>
Index cut_out(Span<const double> samples, Index centre, double reach, Shape shape, double* weights,
              double* out) {
  const Index half = std::lround(reach), count = 2 * half + 1;
  Rotor rotor(kHalfTurn / reach);
  for (Index n = 0; n <= half; ++n, rotor.turn()) weights[half - n] = weights[half + n] = shape(rotor.cos);
  double area = 0, total = 0;
  for (Index n = 0; n < count; ++n) {
    out[n] = samples[std::clamp<Index>(centre - half + n, 0, samples.size - 1)];
    area += weights[n], total += weights[n] * out[n];
  }
  for (Index n = 0; n < count; ++n) out[n] = weights[n] * (out[n] - total / area);
  return count;
}

inline double between(const double* values, double position) {
  const auto below = Index(position);
  return values[below] + (position - below) * (values[below + 1] - values[below]);
}

// Adds to each bin below `f0` its mirror image about f0 / 2.
inline void fold_below(double f0, double* bins, double* scratch) {
  for (Index k = 0; k <= Index(f0); ++k) scratch[k] = bins[k] + between(bins, f0 - k);
  std::copy_n(scratch, Index(f0) + 1, bins);
}

// The mean of bins 0 to `last` over `width` of them, mirrored at each end. `out` may be `bins`. `sums` has
// room for last + 2 width + 4 values.
inline void average_over(double width, const double* bins, Index last, double* sums, double* out) {
  const Index margin = Index(width) + 1;
  sums[0] = 0;
  for (Index k = -margin; k <= last + margin; ++k)
    sums[k + margin + 1] = sums[k + margin] + bins[last - std::abs(last - std::abs(k))];
  const double low = margin + 0.5 - width / 2, scale = 1 / width;
  each_lane(last + 1,
            [=](Index k) { out[k] = (between(sums + k, low + width) - between(sums + k, low)) * scale; });
}

}  // namespace spssx
