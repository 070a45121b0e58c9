#include "engine/models/parts/hard_trees.h"

#include "engine/wording.h"
#include "tree/hard_growth.h"

namespace spssx {

HardTrees::HardTrees(const Group& stored)
    : nodes_(stored.array<std::int32_t>("nodes", {3, kAnySize})),
      offsets_(stored.array<std::int64_t>("node_offsets", {kAnySize})) {
  expect(count() > 0 && offsets_[0] == 0 && offsets_[count()] == nodes_.shape[1] &&
             std::is_sorted(offsets_.begin(), offsets_.end()),
         "the trees do not cover their nodes");
  for (Index tree = 0; tree < count(); ++tree) {
    const Index first = offsets_[tree], size = offsets_[tree + 1] - first;
    for (Index node = 0; node < size; ++node) {
      const auto fits = [&](Index child) {
        return child < 0 ? ~child <= size : child > node && child < size;
      };
      const Index question = nodes_[first + node];
      expect(question >= 0 && fits(nodes_.row(1)[first + node]) && fits(nodes_.row(2)[first + node]),
             "a tree's nodes do not fit together");
      last_question_ = std::max(last_question_, question);
    }
  }
}

TableOf<std::int64_t> HardTrees::find(Matrix<const Word> answers) const {
  expect(last_question_ < answers.cols * kWordBits, "a tree asks a question that does not exist");
  TableOf<std::int64_t> out(answers.rows, count());
  std::vector<std::int64_t> found(answers.rows);
  for (Index tree = 0; tree < count(); ++tree) {
    const auto part = [&](Index row) {
      return Span<const std::int32_t>(nodes_.row(row) + offsets_[tree], offsets_[tree + 1] - offsets_[tree]);
    };
    find_leaves(part(0), part(1), part(2), answers, found);
    for (Index i = 0; i < out.rows; ++i) out[i][tree] = leaves(tree) + found[i];
  }
  return out;
}

Clustered::Clustered(const Group& stored)
    : trees(stored),
      mean(stored.array<float>("mean", {trees.leaves(), kAnySize})),
      variance(stored.array<float>("variance", {trees.leaves(), columns()})) {
  expect(variance.all_positive(), "a Gaussian has an impossible variance");
}

std::string Clustered::summary() const { return grouped(trees.leaves()) + " leaves"; }

}  // namespace spssx
