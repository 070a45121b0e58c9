#include "band/windows.h"

#include <algorithm>

#include "band/lanes.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

// A window without its padding of zeros: tap[i] for i from `first` to `last`, with 0 at the centre.
struct Window {
  const double* tap;
  Index first, last;
};

std::vector<Window> trimmed(Matrix<const double> windows) {
  std::vector<Window> result;
  for (Index w = 0, half = windows.cols / 2; w < windows.rows; ++w) {
    Window window{windows[w] + half, -half, half};
    while (window.first < 0 && window.tap[window.first] == 0) ++window.first;
    while (window.last > 0 && window.tap[window.last] == 0) --window.last;
    result.push_back(window);
  }
  return result;
}

// A static window and two of three taps.
bool are_usual(const std::vector<Window>& windows) {
  const auto reaches = [&](int w, Index half) {
    return windows[w].first == -half && windows[w].last == half;
  };
  return windows.size() == 3 && reaches(0, 0) && reaches(1, 1) && reaches(2, 1);
}

template <class Real>
void apply_usual_windows(const Window* windows, const Real* x, Index n, Real* out) {
  const Real s = Real(windows[0].tap[0]);
  const Real a0 = Real(windows[1].tap[-1]), a1 = Real(windows[1].tap[0]), a2 = Real(windows[1].tap[1]);
  const Real b0 = Real(windows[2].tap[-1]), b1 = Real(windows[2].tap[0]), b2 = Real(windows[2].tap[1]);
  each_lane(n, [=](Index d) {
    const Real before = x[d - n], here = x[d], after = x[d + n];
    out[d] = s * here;
    out[n + d] = a0 * before + a1 * here + a2 * after;
    out[2 * n + d] = b0 * before + b1 * here + b2 * after;
  });
}

bool counts(const Window& window, Index t, Index frames, Span<const bool> present) {
  if (window.first == window.last) return true;
  if (t + window.first < 0 || t + window.last >= frames) return false;
  return present.size == 0 ||
         std::all_of(&present[t + window.first], &present[t + window.last] + 1, [](bool is) { return is; });
}

void add_window(const Window& window, Index t, const double* precision, const double* weighted_mean,
                Cube<double> band, Matrix<double> linear) {
  const auto add = [lanes = band.depth](double* out, double scale, const double* values) {
    if (scale != 0) each_lane(lanes, [=](Index d) { out[d] += scale * values[d]; });
  };
  for (Index i = window.first; i <= window.last; ++i) {
    add(linear[t + i], window.tap[i], weighted_mean);
    for (Index j = window.first; j <= i; ++j)
      add(band(t + i, i - j), window.tap[i] * window.tap[j], precision);
  }
}

// All of frame t in one pass over the lanes.
void add_usual_windows(const Window* windows, Index t, const double* precision, const double* weighted_mean,
                       Cube<double> band, Matrix<double> linear) {
  const Index n = band.depth;
  const double s = windows[0].tap[0];
  const double a0 = windows[1].tap[-1], a1 = windows[1].tap[0], a2 = windows[1].tap[1];
  const double b0 = windows[2].tap[-1], b1 = windows[2].tap[0], b2 = windows[2].tap[1];
  double *before = band(t - 1, 0), *here = band(t, 0), *after = band(t + 1, 0), *r = linear[t - 1];
  each_lane(n, [=](Index d) {
    const double p = precision[n + d], q = precision[2 * n + d];
    const double u = weighted_mean[n + d], v = weighted_mean[2 * n + d];
    before[d] += a0 * a0 * p + b0 * b0 * q;
    here[d] += s * s * precision[d] + a1 * a1 * p + b1 * b1 * q;
    here[n + d] += a1 * a0 * p + b1 * b0 * q;
    after[d] += a2 * a2 * p + b2 * b2 * q;
    after[n + d] += a2 * a1 * p + b2 * b1 * q;
    after[2 * n + d] += a2 * a0 * p + b2 * b0 * q;
    r[d] += a0 * u + b0 * v;
    r[n + d] += s * weighted_mean[d] + a1 * u + b1 * v;
    r[2 * n + d] += a2 * u + b2 * v;
  });
}

}  // namespace

template <class Real>
void apply_windows(Matrix<const Real> statics, Matrix<const double> windows, Matrix<Real> out) {
  const auto spans = trimmed(windows);
  const Index lanes = statics.cols;
  const bool usual = are_usual(spans);
  vectorised([&] {
    for (Index t = 0; t < statics.rows; ++t) {
      if (usual && t > 0 && t + 1 < statics.rows) {
        apply_usual_windows(spans.data(), statics[t], lanes, out[t]);
        continue;
      }
      std::fill(out[t], out[t + 1], Real(0));
      for (Index w = 0; w < windows.rows; ++w) {
        Real* target = out[t] + w * lanes;
        for (Index i = spans[w].first; i <= spans[w].last; ++i) {
          const Real tap = Real(spans[w].tap[i]);
          const Real* source = statics[std::clamp<Index>(t + i, 0, statics.rows - 1)];
          each_lane(lanes, [=](Index d) { target[d] += tap * source[d]; });
        }
      }
    }
  });
}

template void apply_windows(Matrix<const float>, Matrix<const double>, Matrix<float>);
template void apply_windows(Matrix<const double>, Matrix<const double>, Matrix<double>);

bool assemble(const StateSequence& states, Matrix<const double> windows, Span<const bool> present,
              Cube<double> band, Matrix<double> linear) {
  const auto spans = trimmed(windows);
  const Index lanes = band.depth, frames = band.rows, columns = states.mean.cols;
  const bool usual = windows.cols == 3 && are_usual(spans);
  const Window three_taps{nullptr, -1, 1};
  std::vector<double> scratch(2 * columns);
  double *precision = scratch.data(), *weighted_mean = precision + columns;
  std::fill(band.data, band(frames, 0), 0.0);
  std::fill(linear.data, linear[frames], 0.0);
  return vectorised([&] {
    for (Index state = 0, t = 0; state < states.durations.size; ++state) {
      if (!weigh(states.mean[state], states.variance[state], columns, precision, weighted_mean)) return false;
      for (const Index end = t + states.durations[state]; t < end; ++t) {
        if (usual && counts(three_taps, t, frames, present)) {
          add_usual_windows(spans.data(), t, precision, weighted_mean, band, linear);
          continue;
        }
        for (Index w = 0; w < windows.rows; ++w)
          if (counts(spans[w], t, frames, present))
            add_window(spans[w], t, precision + w * lanes, weighted_mean + w * lanes, band, linear);
      }
    }
    return true;
  });
}

}  // namespace spssx
