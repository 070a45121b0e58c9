#include "align/hsmm.h"
#include "align/state_moments.h"
#include "bindings/arrays.h"
#include "bindings/submodule.h"

namespace spssx {
namespace {

using Floats = Array<float>;
using Longs = Array<std::int64_t>;

bool all_between(const Floats& values, float low, float high) {
  return spssx::all_between({values.data(), values.size()}, low, high);
}

// Each utterance tries the beams in turn, until one keeps a path that is not hurried.
py::tuple align_utterances(const Floats& frames, const Longs& frame_offsets, const Longs& phone_offsets,
                           const Floats& mean, const Floats& variance, const Floats& presence,
                           const Floats& duration_mean, const Floats& duration_variance,
                           const Array<bool>& optional, double optional_cost, const Array<double>& beams,
                           bool best_path) {
  const auto x = matrix(frames, "frames");
  const auto durations = matrix(duration_mean, "duration_mean");
  const Index phones = durations.rows, step = durations.cols, states = phones * step;
  matrix(duration_variance, "duration_variance", phones, step);
  const StateDensities densities{matrix(mean, "mean", states, x.cols),
                                 matrix(variance, "variance", states, x.cols),
                                 matrix(presence, "presence", states)};
  const auto frame_cuts = offsets(frame_offsets, "frame_offsets", x.rows);
  const auto phone_cuts = offsets(phone_offsets, "phone_offsets", phones, frame_cuts.size);
  const auto skippable = span(optional, "optional", phones);
  const auto widths = span(beams, "beams");
  require(step > 0 && widths.size > 0 && densities.presence.cols <= x.cols && x.rows < (1 << 24),
          "there must be a state, a beam, a column for each presence, and fewer than 2^24 frames");
  for (Index u = 0; u + 1 < phone_cuts.size; ++u)
    for (Index p = phone_cuts[u] + 1; p < phone_cuts[u + 1]; ++p)
      require(!(skippable[p - 1] && skippable[p]), "two optional phones must not follow each other");

  Occupancy occupancy;
  std::vector<double> likelihoods;
  {
    py::gil_scoped_release unlocked;
    const auto positive = [](float value) { return value > 0 && value < HUGE_VALF; };
    if (!all_between(variance, 0, HUGE_VALF)) require_each(variance, "variance", "positive", positive);
    require_each(duration_variance, "duration_variance", "positive", positive);
    require_each(presence, "presence", "between 0 and 1", [](float value) { return value > 0 && value < 1; });
    if (!all_between(mean, -HUGE_VALF, HUGE_VALF)) require_finite(mean, "mean");
    require_finite(duration_mean, "duration_mean");
    HsmmAligner aligner;
    for (Index u = 0; u + 1 < frame_cuts.size; ++u) {
      const Index first = phone_cuts[u] * step, last = phone_cuts[u + 1] * step;
      const HsmmChain chain{densities.slice(first, last),
                            {duration_mean.data() + first, last - first},
                            {duration_variance.data() + first, last - first},
                            skippable.slice(phone_cuts[u], phone_cuts[u + 1]),
                            step,
                            optional_cost};
      double likelihood = -HUGE_VAL;
      for (Index b = 0; b < widths.size && (likelihood == -HUGE_VAL || aligner.hurried()); ++b)
        likelihood = aligner.forward(x.slice(frame_cuts[u], frame_cuts[u + 1]), chain, widths[b], best_path);
      likelihoods.push_back(likelihood);
      aligner.backward(frame_cuts[u], occupancy);
    }
  }
  return py::make_tuple(to_array(likelihoods), to_array(occupancy.first), to_array(occupancy.offsets),
                        to_array(occupancy.weights), to_array(occupancy.visits),
                        to_array(occupancy.duration_mean), to_array(occupancy.duration_variance));
}

py::tuple moments(const Floats& frames, const Longs& first, const Longs& weight_offsets,
                  const Floats& weights, bool gaps) {
  const auto x = matrix(frames, "frames");
  const auto starts = span(first, "first");
  const auto shares = span(weights, "weights");
  const auto cuts = offsets(weight_offsets, "offsets", shares.size, starts.size + 1);
  for (Index s = 0; s < starts.size; ++s)
    require(starts[s] >= 0 && starts[s] <= x.rows - (cuts[s + 1] - cuts[s]),
            "a state lies beyond the frames");
  Floats count({starts.size, gaps ? x.cols : 1}), mean({starts.size, x.cols}),
      variance({starts.size, x.cols});
  const MomentsOf<float> out{out_matrix(count), out_matrix(mean), out_matrix(variance)};
  {
    py::gil_scoped_release unlocked;
    state_moments(x, starts, cuts, shares, out);
  }
  return py::make_tuple(count, mean, variance);
}

}  // namespace

SPSSX_SUBMODULE(align, m) {
  m.def("align", align_utterances);
  m.def("moments", moments);
}

}  // namespace spssx
