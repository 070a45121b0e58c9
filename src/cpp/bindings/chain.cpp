#include "band/chain.h"

#include "band/chain_prior.h"
#include "bindings/arrays.h"
#include "bindings/chain_search.h"
#include "bindings/submodule.h"

namespace spssx {
namespace {

using Doubles = Array<double>;
using Longs = Array<std::int64_t>;

// Holds the arrays of a Python `Runs` for as long as a kernel looks at them.
struct Runs {
  Longs starts, run_starts, sequence_starts;
  Array<std::int32_t> regions;
  Array<float> weights;

  explicit Runs(const py::object& runs)
      : starts(runs.attr("memberships").attr("starts")),
        run_starts(runs.attr("run_starts")),
        sequence_starts(runs.attr("sequence_starts")),
        regions(runs.attr("memberships").attr("regions")),
        weights(runs.attr("memberships").attr("weights")) {}

  Index positions() const {
    const auto view = span(run_starts, "run_starts");
    require(view.size > 0, "run_starts must not be empty");
    return view[view.size - 1];
  }

  Chain chain(const Doubles& potentials) const {
    const auto view = potentials_view(potentials);
    const auto members = span(regions, "regions");
    require_each(regions, "regions", "the number of a region",
                 [&](auto r) { return r >= 0 && r < view.rows; });
    const Memberships memberships{offsets(starts, "starts", members.size), members,
                                  span(weights, "weights", members.size)};
    const Index runs = memberships.starts.size - 1;
    return {potentials.shape(2), view, memberships, offsets(run_starts, "run_starts", positions(), runs + 1),
            offsets(sequence_starts, "sequence_starts", runs)};
  }
};

Doubles run_potentials(const Doubles& potentials, const py::object& python_runs) {
  const Runs runs(python_runs);
  const Chain chain = runs.chain(potentials);
  const Index count = chain.run_starts.size - 1, size = chain.potentials.cols * chain.potentials.depth;
  Doubles sums({count, chain.span + 1, chain.span, chain.potentials.depth});
  double* out = sums.mutable_data();
  py::gil_scoped_release unlocked;
  for (Index run = 0; run < count; ++run)
    sum_potentials(chain.potentials, chain.memberships, run, out + run * size);
  return sums;
}

std::pair<Doubles, Doubles> assembled(const Doubles& potentials, const py::object& python_runs) {
  const Runs runs(python_runs);
  const Chain chain = runs.chain(potentials);
  Doubles band({runs.positions(), chain.span, chain.potentials.depth}),
      linear({band.shape(0), band.shape(2)});
  {
    const auto band_out = out_cube(band);
    const auto linear_out = out_matrix(linear);
    py::gil_scoped_release unlocked;
    assemble_chain(chain, band_out, linear_out);
  }
  return {band, linear};
}

std::pair<Doubles, Doubles> run_moments(const Doubles& potentials, const py::object& python_runs) {
  const Runs runs(python_runs);
  const Chain chain = runs.chain(potentials);
  Doubles mean({chain.run_starts.size - 1, chain.potentials.depth}), variance({mean.shape(0), mean.shape(1)});
  {
    const auto mean_out = out_matrix(mean), variance_out = out_matrix(variance);
    py::gil_scoped_release unlocked;
    chain_moments(chain, mean_out, variance_out);
  }
  return {mean, variance};
}

template <class T>
std::pair<Doubles, Doubles> likelihood(const Doubles& potentials, const py::object& python_runs,
                                       const Array<T>& x, bool with_gradient) {
  const Runs runs(python_runs);
  const Chain chain = runs.chain(potentials);
  const Index lanes = chain.potentials.depth, regions = with_gradient ? chain.potentials.rows : 0;
  const auto values = matrix(x, "x", runs.positions(), lanes);
  Doubles result({chain.sequence_starts.size - 1, lanes}),
      gradient({regions, chain.span + 1, chain.span, lanes});
  {
    const auto out = out_matrix(result);
    const Cube<double> gradient_out{gradient.mutable_data(), regions, chain.potentials.cols, lanes};
    py::gil_scoped_release unlocked;
    chain_likelihood(chain, values, out, gradient_out);
  }
  return {result, gradient};
}

Span<const std::int64_t> parents_view(const Longs& parent) {
  const auto view = span(parent, "parent");
  for (Index n = 0; n < view.size; ++n)
    require(view[n] == -1 || (view[n] > n && view[n] < view.size), "parents must come after their children");
  return view;
}

Doubles pull(const Longs& parent, const Doubles& stiffness, const Doubles& values) {
  const auto family = parents_view(parent);
  const auto lanes = span(stiffness, "stiffness");
  const auto view = matrix(values, "values", family.size, lanes.size);
  Doubles result({view.rows, view.cols});
  const auto out = out_matrix(result);
  py::gil_scoped_release unlocked;
  family_pull(family, lanes, view, out);
  return result;
}

Doubles shrink(const Longs& parent, const Doubles& stiffness, const Doubles& count, const Doubles& b) {
  const auto family = parents_view(parent);
  const auto lanes = span(stiffness, "stiffness"), counts = span(count, "count", family.size);
  Doubles result({family.size, lanes.size}, matrix(b, "b", family.size, lanes.size).data);
  const auto out = out_matrix(result);
  py::gil_scoped_release unlocked;
  family_solve(family, lanes, counts, out);
  return result;
}

}  // namespace

SPSSX_SUBMODULE(chain, m) {
  m.def("run_potentials", run_potentials);
  m.def("assemble", assembled);
  m.def("likelihood", likelihood<double>);
  m.def("likelihood_single", likelihood<float>);
  m.def("run_moments", run_moments);
  m.def("family_pull", pull);
  m.def("family_solve", shrink);
  bind_chain_search(m);
}

}  // namespace spssx
