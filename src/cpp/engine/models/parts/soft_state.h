// Soft trees as a voice keeps them.
#pragma once

#include "engine/models/parts/hard_trees.h"
#include "tree/soft_tree.h"

namespace spssx {

class SoftTree {
 public:
  explicit SoftTree(const Group& stored);

  Index splits() const { return parent_.size; }
  Index soft_splits() const;
  Index leaves() const { return Index(leaf_nodes_.size()); }

  // Calls visit(phone, memberships of the leaves) for each phone in turn.
  template <class Visit>
  void each_phone(const Contexts& contexts, Visit visit) const {
    const SoftSplits tree{parent_.span(), factor_.span(), question_.span(), low_.span(), high_.span()};
    const auto answers = contexts.answers();
    const auto numbers = contexts.numbers();
    tree.check(answers.cols, numbers.cols);
    std::vector<double> nodes(tree.nodes()), of_leaves(leaf_nodes_.size());
    for (Index phone = 0; phone < contexts.size(); ++phone) {
      soft_memberships(tree, answers[phone], numbers[phone], nodes.data());
      for (Index leaf = 0; leaf < leaves(); ++leaf) of_leaves[leaf] = nodes[leaf_nodes_[leaf]];
      visit(phone, of_leaves);
    }
  }

 private:
  Tensor<std::int32_t> parent_, factor_, question_;
  Tensor<double> low_, high_;
  std::vector<Index> leaf_nodes_;
};

// The Gaussians of one state: means from a soft tree (Eq. 14), variances tied or from a hard tree.
class SoftState {
 public:
  SoftState(const Group& stored, Index columns);

  Index columns() const { return means_.shape[1]; }
  const SoftTree& tree() const { return tree_; }
  Table mean(const Contexts& contexts) const;
  Table variance(const Contexts& contexts) const;

 private:
  SoftTree tree_;
  HardTrees variance_tree_;
  Tensor<double> means_, bounds_, variances_;
};

}  // namespace spssx
