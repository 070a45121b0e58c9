// Growth of a soft decision tree (Khorram, Sameti and King, 2015, Algorithm 1) by rank-1 updates.
//
// Splitting a node of membership m by a question f adds the column z = m (f - centre) to the regression,
// where the centre is the mean of f in the node. That lowers a dimension's squared error by
//     (z'Wr)² / (z'Wz + ridge - |Q'Wz|²).
// Every candidate keeps that numerator and denominator, and each accepted split changes both by one term.
#pragma once

#include <cstdint>
#include <vector>

#include "soft_fit.h"
#include "soft_questions.h"

namespace spssx {

struct SoftRules {
  Index max_splits;
  double min_count;  // in each child, in the first group
  double ridge;
  bool overlap;  // a node stays open after it is split
  bool fixed;    // the variance floor is the covariance itself, which is then not estimated
};

struct SoftSplit {
  Index node = -1, question = -1;
  double gain = 0;
};

// The root is node 0, and split s makes nodes 2 s + 1 (no) and 2 s + 2 (yes).
class SoftGrower {
 public:
  SoftGrower(const SoftAnswers& answers, const SoftTargets& targets, Span<const double> variance_floor,
             const SoftRules& rules);

  Index nodes() const { return Index(nodes_.size()); }
  Index questions() const { return table_.questions(); }

  // Of equal gains the first node and question win. Its node is -1 if no split gains anything.
  SoftSplit best() const;
  // Throws std::invalid_argument unless the pair is a candidate.
  void split(Index node, Index question);
  // The rise in log-likelihood for each (node, question); 0 where that is no candidate.
  void gains(Matrix<double> out) const;

 private:
  struct Node {
    SparseColumn membership;
    std::vector<double> least;  // by group: a smaller denominator is rounding error
    std::vector<std::int32_t> question;
    std::vector<double> centre;
    std::vector<double> denominator;  // (groups, candidates)
    std::vector<double> numerator;    // (dimensions, candidates), before it is squared

    Index size() const { return Index(question.size()); }
  };

  void open(SparseColumn membership);
  void choose_candidates(Node& node);
  void start_denominators(Node& node);
  void update(Node& node);
  template <class Visit>
  void project(const Node& node, const Columns& columns, Visit visit);
  double gain(const Node& node, Index candidate) const;

  SoftRules rules_;
  QuestionTable table_;
  GrowingFit fit_;
  std::vector<double> least_error_;
  std::vector<Node> nodes_;
  std::vector<Quad> by_level_, sums_, squares_;
  std::vector<double> projection_;
};

}  // namespace spssx
