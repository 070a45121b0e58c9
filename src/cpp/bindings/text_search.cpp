#include "align/text_search.h"

#include "bindings/arrays.h"
#include "bindings/submodule.h"

using namespace spssx;

namespace {

TextChain chain(const Array<float>& scores, const Array<std::int32_t>& columns, const Array<float>& costs) {
  const Index width = matrix(scores, "scores").cols;
  require(columns.size() > 0, "the text has no states");
  require_finite(scores, "scores");
  require_each(columns, "columns", "a column of scores", [=](std::int32_t c) { return c >= 0 && c < width; });
  return {span(columns, "columns"), span(costs, "jump_costs", columns.size())};
}

}  // namespace

SPSSX_SUBMODULE(text_search, m) {
  m.def("locate",
        [](const Array<float>& scores, const Array<std::int32_t>& columns, const Array<float>& costs) {
          const auto text = chain(scores, columns, costs);
          const auto frames = matrix(scores, "scores");
          py::gil_scoped_release released;
          return locate_in_text(frames, text);
        });
  m.def("follow", [](const Array<float>& scores, const Array<std::int32_t>& columns,
                     const Array<float>& costs, const Array<float>& frame_costs, Index start) {
    const auto text = chain(scores, columns, costs);
    const auto frames = matrix(scores, "scores");
    const auto by_frame = span(frame_costs, "frame_costs", frames.rows);
    require(start >= kAnyState && start < text.columns.size, "start is no state");
    Array<std::int32_t> path(frames.rows);
    const auto states = out_span(path);
    {
      py::gil_scoped_release released;
      follow_text(frames, text, by_frame, start, states);
    }
    return path;
  });
}
