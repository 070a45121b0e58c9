#include <numeric>

#include "band/cholesky.h"
#include "band/windows.h"
#include "bindings/arrays.h"
#include "bindings/submodule.h"

namespace spssx {
namespace {

using Doubles = Array<double>;

Doubles copy_of(const Doubles& array) {
  return Doubles(std::vector<Index>(array.shape(), array.shape() + array.ndim()), array.data());
}

Cube<const double> band_view(const Doubles& band) {
  const auto view = cube(band, "band");
  require(view.cols > 0, "band must hold at least the diagonal");
  return view;
}

Matrix<const double> windows_view(const Doubles& windows) {
  const auto view = matrix(windows, "windows");
  require(view.rows > 0 && view.cols % 2 == 1, "there must be a window, and windows must have an odd length");
  require_finite(windows, "windows");
  return view;
}

Doubles factorise_band(const Doubles& band) {
  band_view(band);
  auto factor = copy_of(band);
  const auto view = out_cube(factor);
  py::gil_scoped_release unlocked;
  factorise(view);
  return factor;
}

Doubles solve_band(const Doubles& factor, const Doubles& b) {
  const auto view = band_view(factor);
  matrix(b, "the right-hand side", view.rows, view.depth);
  require_finite(b, "the right-hand side");
  auto x = copy_of(b);
  const auto out = out_matrix(x);
  py::gil_scoped_release unlocked;
  solve(view, out);
  return x;
}

Doubles band_log_determinant(const Doubles& factor) {
  const auto view = band_view(factor);
  Doubles result(view.depth);
  const auto out = out_span(result);
  py::gil_scoped_release unlocked;
  log_determinant(view, out);
  return result;
}

Doubles band_of_inverse(const Doubles& factor) {
  const auto view = band_view(factor);
  Doubles result({view.rows, view.cols, view.depth});
  const auto out = out_cube(result);
  py::gil_scoped_release unlocked;
  inverse_band(view, out);
  return result;
}

template <class Real>
Array<Real> with_windows(const Array<Real>& statics, const Doubles& windows,
                         const Array<std::int64_t>& cuts) {
  const auto frames = matrix(statics, "frames");
  const auto taps = windows_view(windows);
  const auto cut = offsets(cuts, "offsets", frames.rows);
  Array<Real> result({frames.rows, frames.cols * taps.rows});
  const auto out = out_matrix(result);
  py::gil_scoped_release unlocked;
  for (Index u = 0; u + 1 < cut.size; ++u)
    apply_windows(frames.slice(cut[u], cut[u + 1]), taps, out.slice(cut[u], cut[u + 1]));
  return result;
}

// The band and the linear term; with `solved`, only the second matters, and is the trajectory.
py::tuple assemble_states(const Doubles& mean, const Doubles& variance, const Array<std::int64_t>& durations,
                          const Doubles& windows, const Array<bool>& present, bool solved) {
  const auto taps = windows_view(windows);
  const auto means = matrix(mean, "mean");
  const StateSequence states{means, matrix(variance, "variance", means.rows, means.cols),
                             span(durations, "durations", means.rows)};
  require(means.cols % taps.rows == 0, "mean must have as many columns for each window");
  require_each(durations, "durations", "from 0 to 2^31",
               [](std::int64_t n) { return n >= 0 && n >> 31 == 0; });
  const Index frames = std::accumulate(states.durations.begin(), states.durations.end(), Index(0));
  const auto mask = span(present, "present", present.size() ? frames : 0);
  Doubles linear({frames, means.cols / taps.rows});
  const auto linear_out = out_matrix(linear);
  Doubles band({solved ? 0 : frames, taps.cols, linear_out.cols});
  const auto band_out = out_cube(band);
  bool usable = false;
  {
    py::gil_scoped_release unlocked;
    usable = solved ? generate_statics(states, taps, mask, linear_out)
                    : assemble(states, taps, mask, band_out, linear_out);
  }
  if (!usable) {
    require_finite(mean, "mean");
    require_each(variance, "variance", "positive", [](double value) { return value > 0; });
    throw std::invalid_argument("a mean over its variance overflows");
  }
  return py::make_tuple(band, linear);
}

}  // namespace

SPSSX_SUBMODULE(band, m) {
  m.def("factorise", factorise_band);
  m.def("solve", solve_band);
  m.def("log_determinant", band_log_determinant);
  m.def("inverse_band", band_of_inverse);
  m.def("apply_windows", with_windows<double>);
  m.def("apply_windows_single", with_windows<float>);
  m.def("assemble", assemble_states);
}

}  // namespace spssx
