#include "bindings/arrays.h"
#include "bindings/submodule.h"
#include "tree/hard_growth.h"

namespace spssx {
namespace {

using Nodes = Array<std::int32_t>;

Moments moments_view(const Array<float>& count, const Array<float>& mean, const Array<float>& variance) {
  const auto means = matrix(mean, "mean");
  const auto counts = matrix(count, "count", means.rows);
  require(means.cols > 0 && (counts.cols == 1 || counts.cols == means.cols),
          "count must have one column, or one for each of at least one dimension");
  return {counts, means, matrix(variance, "variance", means.rows, means.cols)};
}

py::tuple grow(const Array<Word>& answers, Index questions, const Array<float>& count, const Array<float>& mean,
               const Array<float>& variance, const Array<float>& frames, const Array<double>& floor, bool tied,
               double least_gain, double least_frames) {
  const auto moments = moments_view(count, mean, variance);
  const auto bits = matrix(answers, "answers", moments.mean.rows);
  const auto all_frames = span(frames, "frames", frames.size() ? bits.rows : 0);
  const SplitRule rule{span(floor, "the variance floor", moments.mean.cols), tied, least_gain, least_frames};
  require(questions >= 0 && questions <= bits.cols * kWordBits, "answers has fewer bits than there are questions");
  require_each(floor, "the variance floor", "positive", [](double value) { return value > 0; });
  require_finite(count, "count");
  require_finite(mean, "mean");
  require_finite(variance, "variance");
  GrownTree tree;
  {
    py::gil_scoped_release unlocked;
    tree = grow_hard_tree(bits, questions, moments, all_frames, rule);
  }
  return py::make_tuple(to_array(tree.question), to_array(tree.no), to_array(tree.yes), to_array(tree.gain));
}

Array<std::int64_t> leaves(const Nodes& question, const Nodes& no, const Nodes& yes, const Array<Word>& answers) {
  const auto asks = span(question, "question"), left = span(no, "no", asks.size), right = span(yes, "yes", asks.size);
  const auto bits = matrix(answers, "answers");
  for (Index node = 0; node < asks.size; ++node) {
    require(asks[node] >= 0 && asks[node] < bits.cols * kWordBits, "a tree asks a question that does not exist");
    for (const auto child : {left[node], right[node]})
      require(child < 0 || (child > node && child < asks.size), "a tree's node must come after its parent");
  }
  Array<std::int64_t> result(bits.rows);
  const auto out = out_span(result);
  py::gil_scoped_release unlocked;
  find_leaves(asks, left, right, bits, out);
  return result;
}

py::tuple pool_groups(const Array<float>& count, const Array<float>& mean, const Array<float>& variance,
                      const Array<std::int64_t>& group, Index groups) {
  const auto moments = moments_view(count, mean, variance);
  const auto members = span(group, "group", moments.mean.rows);
  require_each(group, "group", "one of the groups", [=](std::int64_t g) { return g >= 0 && g < groups; });
  Array<double> counts({groups, moments.count.cols}), means({groups, moments.mean.cols}),
      variances({groups, moments.mean.cols});
  const MomentsOf<double> out{out_matrix(counts), out_matrix(means), out_matrix(variances)};
  {
    py::gil_scoped_release unlocked;
    pool(moments, members, out);
  }
  return py::make_tuple(counts, means, variances);
}

}  // namespace

SPSSX_SUBMODULE(tree, m) {
  m.def("grow", grow);
  m.def("leaves", leaves);
  m.def("pool", pool_groups);
}

}  // namespace spssx
