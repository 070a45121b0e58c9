// Weighted ridge regression that takes one column at a time, by Gram-Schmidt.
//
// Dimensions that share their weights form a group, with one orthonormal basis Q: there is one group,
// or one a dimension. The ridge is an extra row for each column, with that column alone 1 and target 0.
#pragma once

#include <vector>

#include "soft_columns.h"

namespace spssx {

struct SoftTargets {
  Matrix<const double> count;           // (samples, groups)
  Matrix<const double> mean, variance;  // (samples, dimensions)
};

class GrowingFit {
 public:
  // Starts with the constant column, which is not shrunk; `capacity` more may follow.
  GrowingFit(const SoftTargets& targets, double ridge, Index capacity);

  // A group in which the new part of `z` has a squared norm below `least[group]` stays as it was.
  void add(SparseColumn z, const std::vector<double>& least);

  Index groups() const { return weight.count(); }
  Index dimensions() const { return residual.count(); }
  Index group_of(Index column) const { return column % groups(); }

  Columns weight;             // W, by group
  Columns basis;              // W Q; column k of group g is at k * groups + g
  Columns newest;             // the last column of W Q, by group
  Columns residual;           // W r, by dimension
  std::vector<double> total;  // the sum of the weights, by group
  std::vector<double> step;   // by dimension: r fell by this much of the newest column
  std::vector<double> error;  // by dimension: the squared error, with the ridge's penalty

 private:
  void subtract_from_newest(const std::vector<Quad>& shares);
  std::vector<double> newest_norms() const;

  Index next_ridge_row_;
};

}  // namespace spssx
