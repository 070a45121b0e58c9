#include "bindings/arrays.h"
#include "bindings/submodule.h"
#include "tree/contrasts.h"
#include "tree/hard_growth.h"
#include "tree/packed_forest.h"
#include "tree/random_growth.h"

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

py::tuple tree_arrays(const GrownTree& tree) {
  return py::make_tuple(to_array(tree.question), to_array(tree.no), to_array(tree.yes), to_array(tree.gain));
}

py::tuple grow(const Array<Word>& answers, Index questions, const Array<float>& count,
               const Array<float>& mean, const Array<float>& variance, const Array<float>& frames,
               const Array<double>& floor, bool tied, double least_gain, double least_frames) {
  const auto moments = moments_view(count, mean, variance);
  const auto bits = matrix(answers, "answers", moments.mean.rows);
  const auto all_frames = span(frames, "frames", frames.size() ? bits.rows : 0);
  const SplitRule rule{span(floor, "the variance floor", moments.mean.cols), tied, least_gain, least_frames};
  require(questions >= 0 && questions <= bits.cols * kWordBits,
          "answers has fewer bits than there are questions");
  require_each(floor, "the variance floor", "positive", [](double value) { return value > 0; });
  require_finite(count, "count");
  require_finite(mean, "mean");
  require_finite(variance, "variance");
  GrownTree tree;
  {
    py::gil_scoped_release unlocked;
    tree = grow_hard_tree(bits, questions, moments, all_frames, rule);
  }
  return tree_arrays(tree);
}

py::tuple grow_random(const Array<Word>& answers, const Array<float>& targets, const Array<float>& weight,
                      double tried, double least_weight, double least_gain, std::uint64_t seed) {
  const auto bits = matrix(answers, "answers");
  const auto values = matrix(targets, "targets", bits.rows);
  const auto weights = span(weight, "weight", bits.rows);
  require(tried > 0 && tried <= 1 && least_weight > 0, "tried must be a share, and least_weight positive");
  GrownTree tree;
  {
    py::gil_scoped_release unlocked;
    tree = grow_random_tree(bits, values, weights, {tried, least_weight, least_gain, seed});
  }
  return tree_arrays(tree);
}

Splits splits_view(const Nodes& question, const Nodes& no, const Nodes& yes) {
  const auto asks = span(question, "question");
  return {asks, span(no, "no", asks.size), span(yes, "yes", asks.size)};
}

Splits one_tree(const Nodes& question, const Nodes& no, const Nodes& yes) {
  const auto tree = splits_view(question, no, yes);
  for (Index node = 0, size = tree.no.size; node < size; ++node)
    for (const Index child : {tree.no[node], tree.yes[node]})
      require(child < 0 ? ~child <= size : child > node && child < size,
              "a tree's nodes do not fit together");
  return tree;
}

Array<std::int64_t> leaves(const Nodes& question, const Nodes& no, const Nodes& yes,
                           const Array<Word>& answers) {
  const auto tree = one_tree(question, no, yes);
  const auto bits = matrix(answers, "answers");
  require_each(question, "question", "one that exists",
               [&](Index q) { return q >= 0 && q < bits.cols * kWordBits; });
  Array<std::int64_t> result(bits.rows);
  const auto out = out_span(result);
  py::gil_scoped_release unlocked;
  find_leaves(tree.question, tree.no, tree.yes, bits, out);
  return result;
}

py::tuple fit_tree(const Nodes& question, const Nodes& no, const Nodes& yes, const Array<std::int64_t>& leaf,
                   const Array<float>& weight, const Array<float>& targets, double shrinkage, double step,
                   Array<float> predictions) {
  const auto tree = one_tree(question, no, yes);
  const auto values = matrix(targets, "targets");
  const Index rows = values.rows, splits = tree.no.size;
  matrix(predictions, "predictions", rows, values.cols);
  const auto leaves = span(leaf, "leaf", rows);
  const auto weights = span(weight, "weight", rows);
  require_each(leaf, "leaf", "one of the tree's", [=](Index l) { return l >= 0 && l <= splits; });
  Array<float> scale({splits, Index(2)});
  Array<std::int8_t> code({splits, values.cols});
  const ContrastsOf<float, std::int8_t> out{out_matrix(scale), out_matrix(code)};
  const auto sums = out_matrix(predictions);
  {
    py::gil_scoped_release unlocked;
    fit_contrasts(tree, leaves, weights, {shrinkage, step}, values, out, sums);
  }
  return py::make_tuple(scale, code);
}

py::tuple pack_trees(const Nodes& question, const Nodes& no, const Nodes& yes,
                     const Array<std::int64_t>& cuts, const Array<std::uint16_t>& scale,
                     const Array<std::int8_t>& code) {
  const auto trees = splits_view(question, no, yes);
  std::vector<std::uint8_t> records;
  std::vector<std::int64_t> roots;
  const PackedForest forest = pack_forest(
      trees, offsets(cuts, "offsets", trees.no.size),
      {matrix(scale, "scale", trees.no.size, 2), matrix(code, "code", trees.no.size)}, records, roots);
  return py::make_tuple(to_array(records), to_array(roots), forest.head_bytes, forest.question_bits);
}

// Adds to `counts`, `sums` and `squares` in place.
void accumulate(const Array<float>& count, const Array<float>& mean, const Array<float>& variance,
                const Array<std::int64_t>& group, Array<double> counts, Array<double> sums,
                Array<double> squares) {
  const auto moments = moments_view(count, mean, variance);
  const Index groups = matrix(counts, "counts", kAny, moments.count.cols).rows;
  matrix(sums, "sums", groups, moments.mean.cols);
  matrix(squares, "squares", groups, moments.mean.cols);
  const auto members = span(group, "group", moments.mean.rows);
  require_each(group, "group", "one of the groups", [=](std::int64_t g) { return g >= 0 && g < groups; });
  const MomentsOf<double> out{out_matrix(counts), out_matrix(sums), out_matrix(squares)};
  py::gil_scoped_release unlocked;
  add_sums(moments, members, out);
}

}  // namespace

SPSSX_SUBMODULE(tree, m) {
  m.def("grow", grow);
  m.def("grow_random", grow_random);
  m.def("leaves", leaves);
  m.def("accumulate", accumulate);
  m.def("fit_contrasts", fit_tree, py::arg(), py::arg(), py::arg(), py::arg(), py::arg(), py::arg(),
        py::arg(), py::arg(), py::arg().noconvert());
  m.def("pack_forest", pack_trees);
}

}  // namespace spssx
