#include "align/time_warp.h"

#include "bindings/arrays.h"
#include "bindings/submodule.h"

using namespace spssx;

SPSSX_SUBMODULE(time_warp, m) {
  m.def("warp_time", [](const Array<float>& natural, const Array<float>& generated, Index reach) {
    const auto recorded = matrix(natural, "natural");
    const auto spoken = matrix(generated, "generated", kAny, recorded.cols);
    require(spoken.rows > 0, "generated has no frames");
    require(reach >= 0, "reach must not be negative");
    require_finite(natural, "natural");
    require_finite(generated, "generated");
    Array<std::int64_t> path(recorded.rows);
    const auto pairs = out_span(path);
    {
      py::gil_scoped_release released;
      warp_time(recorded, spoken, std::min(reach, recorded.rows + spoken.rows), pairs);
    }
    return path;
  });
}
