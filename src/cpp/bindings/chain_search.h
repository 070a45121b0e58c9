// The boundary searches of spssx._core.chain.
#pragma once

#include "align/crf_viterbi.h"
#include "bindings/arrays.h"

namespace spssx {

// Python gives potentials as (regions, J + 1, J, lanes).
inline Cube<const double> potentials_view(const Array<double>& potentials) {
  require_shape(potentials, "potentials", {kAny, kAny, kAny, kAny});
  const Index span = potentials.shape(2);
  require(span > 0 && potentials.shape(1) == span + 1,
          "potentials must have shape (regions, J + 1, J, dimensions)");
  return {potentials.data(), potentials.shape(0), (span + 1) * span, potentials.shape(3)};
}

inline Span<const std::int64_t> lowest_view(const Array<std::int64_t>& lowest, Index states, Index choices) {
  constexpr Index kFar = Index(1) << 30;
  require(choices > 0 && choices < kFar, "there must be a choice of boundary");
  require_each(lowest, "lowest", "the number of a frame", [=](auto t) { return t > -kFar && t < kFar; });
  return span(lowest, "lowest", states + 1);
}

inline void bind_chain_search(py::module_& m) {
  using Doubles = Array<double>;
  using Longs = Array<std::int64_t>;
  m.def("frame_viterbi", [](const Doubles& potentials, const Doubles& normaliser, const Doubles& x,
                            const Longs& lowest, Index choices) {
    const auto view = potentials_view(potentials);
    const auto norm = span(normaliser, "normaliser", view.rows);
    const auto values = matrix(x, "x", kAny, view.depth);
    const auto low = lowest_view(lowest, view.rows, choices);
    Longs boundaries(low.size);
    const auto out = out_span(boundaries);
    const Index width = potentials.shape(2);
    py::gil_scoped_release unlocked;
    frame_viterbi(width, view, norm, values, low, choices, out);
    return boundaries;
  });
  m.def("segment_viterbi", [](const Doubles& potentials, const Doubles& features, Index frames,
                              const Longs& lowest, Index choices) {
    const auto view = potentials_view(potentials);
    const auto low = lowest_view(lowest, view.rows, choices);
    const auto values = cube(features, "features", view.rows, choices * choices, view.depth);
    const Index width = potentials.shape(2);
    require(width <= 3 && choices <= 41, "the search takes orders up to 2, and up to 41 choices of boundary");
    Longs boundaries(low.size);
    const auto out = out_span(boundaries);
    py::gil_scoped_release unlocked;
    segment_viterbi(width, view, values, frames, low, choices, out);
    return boundaries;
  });
}

}  // namespace spssx
