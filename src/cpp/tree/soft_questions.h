// Sums of f(n) x(n) over samples n for thousands of questions f, at the cost of a few dozen.
//
// Questions that depend on one field of the context (a phone, a count) share that field's few levels.
// So x is first summed by level, and each question then reads only the levels of its field.
#pragma once

#include <cstdint>
#include <vector>

#include "bits.h"
#include "soft_columns.h"

namespace spssx {

// Questions are numbered: first the hard ones, then factor by factor those in the columns of `grades`.
struct SoftAnswers {
  Matrix<const Word> bits;  // (samples, words)
  Index hard_questions;
  Matrix<const std::int32_t> levels;  // (samples, factors): a row of `grades`
  Span<const std::int64_t> offsets;   // cuts the rows of `grades` by factor
  Matrix<const double> grades;        // (levels, questions of a factor), in [0, 1]
};

class QuestionTable {
 public:
  explicit QuestionTable(const SoftAnswers& answers);

  Index questions() const { return Index(field_of_.size()); }
  Index levels() const { return first_level_.back(); }
  double answer(Index question, Index sample) const;

  // Sums scale(n) x(n) into `by_level`, and returns the sum over all samples.
  Quad sum_by_level(const SparseColumn& scale, const Quad* x, Quad* by_level) const;
  // From those, the sum of f(n) scale(n) x(n) for each of `questions`; with f(n)² if `squared`.
  void sum_by_question(const Quad* by_level, Span<const std::int32_t> questions, bool squared,
                       Quad* sums) const;

 private:
  Index fields() const { return Index(first_level_.size()) - 1; }

  std::vector<Index> first_level_;   // by field
  std::vector<std::int32_t> level_;  // (samples, fields), numbered through all fields
  std::vector<Index> field_of_;      // by question
  std::vector<Index> first_entry_;   // by question: the levels at which it is not zero
  std::vector<std::int32_t> entry_level_;
  std::vector<double> entry_grade_, entry_square_;
};

}  // namespace spssx
