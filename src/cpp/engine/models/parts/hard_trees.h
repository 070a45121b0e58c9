// Binary decision trees over yes-or-no questions, with the leaves of all numbered end to end.
#pragma once

#include <algorithm>

#include "engine/models/model.h"

namespace spssx {

class HardTrees {
 public:
  explicit HardTrees(const Group& stored);

  Index count() const { return offsets_.size - 1; }
  Index leaves(Index trees) const { return Index(offsets_[trees]) + trees; }  // of the first so many
  Index leaves() const { return leaves(count()); }

  // The leaf in each tree, (phones, trees).
  TableOf<std::int64_t> find(Matrix<const Word> answers) const;

 private:
  Tensor<std::int32_t>
      nodes_;  // questions, no and yes. A child c < 0 is leaf ~c; any other follows its parent
  Tensor<std::int64_t> offsets_;
  Index last_question_ = -1;
};

// The rows of `table` that `leaves` name.
template <class T>
Table rows_at(const Tensor<T>& table, const TableOf<std::int64_t>& leaves) {
  Table out(Index(leaves.values.size()), table.shape[1]);
  for (Index i = 0; i < out.rows; ++i)
    std::copy_n(table.data + leaves.values[i] * out.cols, out.cols, out[i]);
  return out;
}

// A Gaussian in each leaf of a tree for each state.
struct Clustered {
  explicit Clustered(const Group& stored);

  Index columns() const { return mean.shape[1]; }
  Gaussians at(const TableOf<std::int64_t>& leaves) const {
    return {rows_at(mean, leaves), rows_at(variance, leaves)};
  }
  Gaussians look_up(const Contexts& contexts) const { return at(trees.find(contexts.answers())); }
  std::string summary() const;

  HardTrees trees;
  Tensor<float> mean, variance;
};

}  // namespace spssx
