#include "band/mixture.h"

#include "bindings/arrays.h"
#include "bindings/submodule.h"

namespace spssx {
namespace {

py::tuple choose(const Array<float>& components, const Array<std::int64_t>& leaf_offsets,
                 const Array<double>& points, const Array<double>& weights, const Array<std::int64_t>& leaves,
                 bool blend) {
  const auto all = matrix(components, "components");
  const TiedMixtures mixtures{all, offsets(leaf_offsets, "offsets", all.rows)};
  const auto cuts = mixtures.offsets;
  require(std::adjacent_find(cuts.begin(), cuts.end()) == cuts.end(), "every leaf must have a component");
  const auto at = matrix(points, "points", kAny, all.cols);
  const auto weight = matrix(weights, "weights", at.rows, all.cols);
  const auto leaf = span(leaves, "leaves", at.rows);
  require_finite(points, "points");
  require_each(weights, "weights", "finite and not negative",
               [](double w) { return std::isfinite(w) && w >= 0; });
  require_each(leaves, "leaves", "the index of a leaf",
               [&](std::int64_t c) { return c >= 0 && c < cuts.size - 1; });

  Array<double> means({at.rows, at.cols}), scores(at.rows);
  const auto means_view = out_matrix(means);
  const auto scores_view = out_span(scores);
  {
    py::gil_scoped_release release;
    choose_components(mixtures, at, weight, leaf, blend, means_view, scores_view);
  }
  return py::make_tuple(means, scores);
}

}  // namespace
}  // namespace spssx

SPSSX_SUBMODULE(mixture, m) {
  using namespace pybind11::literals;
  m.def("choose", spssx::choose, "components"_a, "offsets"_a, "points"_a, "weights"_a, "leaves"_a, "blend"_a);
}
