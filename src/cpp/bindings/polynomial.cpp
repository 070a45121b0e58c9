#include "align/polynomial.h"

#include "bindings/arrays.h"
#include "bindings/submodule.h"

namespace spssx {
namespace {

using Integers = Array<std::int64_t>;

py::tuple sums(const Array<float>& frames, const Integers& boundaries, Index order) {
  const auto values = matrix(frames, "frames");
  const auto cuts = offsets(boundaries, "boundaries", values.rows);
  require(order >= 0 && order < 100, "order must be from 0 to 99");
  const Index segments = cuts.size - 1, terms = order + 1;
  Array<double> gram({segments, terms, terms}), cross({segments, terms, values.cols});
  Array<double> squares({segments, values.cols});
  const SegmentSums views{out_cube(gram), out_cube(cross), out_matrix(squares)};
  {
    py::gil_scoped_release release;
    sum_segments(values, cuts, views);
  }
  return py::make_tuple(gram, cross, squares);
}

py::tuple search(const Array<float>& frames, const Integers& boundaries, const Integers& reach,
                 const Array<double>& coefficients, const Array<double>& variances,
                 const Integers& model_of) {
  const auto values = matrix(frames, "frames");
  const auto cuts = offsets(boundaries, "boundaries", values.rows);
  require(std::adjacent_find(cuts.begin(), cuts.end()) == cuts.end(), "every segment must have a frame");
  const auto moves = span(reach, "reach", cuts.size);
  const auto terms = cube(coefficients, "coefficients", kAny, kAny, values.cols);
  require(terms.cols > 0, "coefficients must have a constant term");
  const SegmentModels models{terms, matrix(variances, "variances", terms.rows, values.cols)};
  const auto chosen = span(model_of, "model_of", cuts.size - 1);
  require_finite(frames, "frames");
  require_finite(coefficients, "coefficients");
  require_each(variances, "variances", "finite and positive",
               [](double v) { return std::isfinite(v) && v > 0; });
  require_each(reach, "reach", "0 or more", [](std::int64_t move) { return move >= 0; });
  require_each(model_of, "model_of", "the index of a model",
               [&](std::int64_t m) { return m >= 0 && m < terms.rows; });

  Integers moved(cuts.size, cuts.data);
  const auto moved_view = out_span(moved);
  double log_likelihood;
  {
    py::gil_scoped_release release;
    log_likelihood = resegment(values, models, chosen, moves, moved_view);
  }
  return py::make_tuple(moved, log_likelihood);
}

}  // namespace
}  // namespace spssx

SPSSX_SUBMODULE(polynomial, m) {
  using namespace pybind11::literals;
  m.def("sum_segments", spssx::sums, "frames"_a, "boundaries"_a, "order"_a);
  m.def("resegment", spssx::search, "frames"_a, "boundaries"_a, "reach"_a, "coefficients"_a, "variances"_a,
        "model_of"_a);
}
