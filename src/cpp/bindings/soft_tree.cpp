#include <memory>

#include "bindings/arrays.h"
#include "bindings/submodule.h"
#include "tree/soft_growth.h"
#include "tree/soft_tree.h"

namespace spssx {
namespace {

void require_not_negative(const Array<double>& array, const char* name) {
  require_each(array, name, "finite and not negative", [](double x) { return std::isfinite(x) && x >= 0; });
}

std::unique_ptr<SoftGrower> make_grower(const Array<Word>& bits, Index hard_questions,
                                        const Array<std::int32_t>& levels,
                                        const Array<std::int64_t>& level_offsets, const Array<double>& grades,
                                        const Array<double>& count, const Array<double>& mean,
                                        const Array<double>& variance, const Array<double>& variance_floor,
                                        Index max_splits, double min_count, double ridge, bool overlap,
                                        bool fixed) {
  SoftAnswers answers{matrix(bits, "bits"), hard_questions, {}, {}, matrix(grades, "grades")};
  const Index samples = answers.bits.rows;
  require(samples > 0, "there must be at least one sample");
  require(hard_questions >= 0 && hard_questions <= answers.bits.cols * kWordBits, "bits has too few columns");
  answers.levels = matrix(levels, "levels", samples);
  answers.offsets = offsets(level_offsets, "level_offsets", answers.grades.rows, answers.levels.cols + 1);
  for (Index n = 0; n < samples; ++n)
    for (Index f = 0; f < answers.levels.cols; ++f)
      require(answers.levels[n][f] >= answers.offsets[f] && answers.levels[n][f] < answers.offsets[f + 1],
              "each level must lie within the offsets of its factor");
  require_each(grades, "grades", "from 0 to 1", [](double x) { return x >= 0 && x <= 1; });

  SoftTargets targets{matrix(count, "count", samples), matrix(mean, "mean", samples), {}};
  const Index dimensions = targets.mean.cols;
  targets.variance = matrix(variance, "variance", samples, dimensions);
  require(dimensions > 0, "there must be at least one dimension");
  require(targets.count.cols == 1 || targets.count.cols == dimensions,
          "count needs one column, or one a dimension");
  require_not_negative(count, "count");
  require_finite(mean, "mean");
  require_not_negative(variance, "variance");
  const auto floor = span(variance_floor, "variance_floor", dimensions);
  require_each(variance_floor, "variance_floor", "positive", [](double x) { return x > 0; });
  require(max_splits >= 0 && max_splits < (1 << 30), "max_splits is out of range");
  require(min_count >= 0 && ridge >= 0 && std::isfinite(ridge), "min_count and ridge must not be negative");

  const SoftRules rules{max_splits, min_count, ridge, overlap, fixed};
  py::gil_scoped_release released;
  return std::make_unique<SoftGrower>(answers, targets, floor, rules);
}

py::tuple best(const SoftGrower& grower) {
  SoftSplit split;
  {
    py::gil_scoped_release released;
    split = grower.best();
  }
  return py::make_tuple(split.node, split.question, split.gain);
}

Array<double> gains(const SoftGrower& grower) {
  Array<double> result({grower.nodes(), grower.questions()});
  grower.gains(out_matrix(result));
  return result;
}

Array<double> node_memberships(const Array<std::int32_t>& parent, const Array<std::int32_t>& factor,
                               const Array<std::int32_t>& question, const Array<double>& low,
                               const Array<double>& high, const Array<Word>& answers,
                               const Array<double>& numbers) {
  const Index splits = span(parent, "parent").size;
  const SoftSplits tree{span(parent, "parent"), span(factor, "factor", splits),
                        span(question, "question", splits), span(low, "low", splits),
                        span(high, "high", splits)};
  const auto bits = matrix(answers, "answers");
  const auto values = matrix(numbers, "numbers", bits.rows);
  tree.check(bits.cols, values.cols);
  Array<double> result({bits.rows, tree.nodes()});
  const auto out = out_matrix(result);
  py::gil_scoped_release released;
  for (Index i = 0; i < out.rows; ++i) soft_memberships(tree, bits[i], values[i], out[i]);
  return result;
}

// (values, shapes)
Array<double> grades(const Array<double>& values, double low, double high) {
  const auto given = span(values, "values");
  Array<double> result({given.size, kSoftShapes});
  const auto out = out_matrix(result);
  for (Index i = 0; i < out.rows; ++i)
    for (Index shape = 0; shape < kSoftShapes; ++shape)
      out[i][shape] = soft_grade(given[i], low, high, shape);
  return result;
}

}  // namespace

SPSSX_SUBMODULE(soft_tree, m) {
  using namespace py::literals;
  py::list shapes;
  for (Index shape = 0; shape < kSoftShapes; ++shape) {
    const SoftShape form = soft_shape(shape);
    const char* kinds[]{"late", "early", "bell"};
    shapes.append(py::make_tuple(kinds[form.kind], form.centre, form.width, form.exponent));
  }
  m.attr("SHAPES") = shapes;
  m.def("grades", grades);
  m.def("node_memberships", node_memberships);
  py::class_<SoftGrower>(m, "Grower")
      .def(py::init(&make_grower), "bits"_a, "hard_questions"_a, "levels"_a, "level_offsets"_a, "grades"_a,
           "count"_a, "mean"_a, "variance"_a, "variance_floor"_a, "max_splits"_a, "min_count"_a, "ridge"_a,
           "overlap"_a, "fixed"_a)
      .def("best", best)
      .def("gains", gains)
      .def("split", &SoftGrower::split, "node"_a, "question"_a, py::call_guard<py::gil_scoped_release>());
}

}  // namespace spssx
