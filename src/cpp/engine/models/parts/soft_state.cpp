#include "engine/models/parts/soft_state.h"

#include "simd/lanes.h"

namespace spssx {

SoftTree::SoftTree(const Group& stored)
    : parent_(stored.array<std::int32_t>("parent", {kAnySize})),
      factor_(stored.array<std::int32_t>("factor", {splits()})),
      question_(stored.array<std::int32_t>("question", {splits()})),
      low_(stored.array<double>("low", {splits()})),
      high_(stored.array<double>("high", {splits()})) {
  SoftSplits{parent_.span(), factor_.span(), question_.span(), low_.span(), high_.span()}.check(
      kMostQuestions, kMostQuestions);
  std::vector<bool> inner(2 * splits() + 1);
  for (const Index parent : parent_) inner[parent] = true;
  for (std::size_t node = 0; node < inner.size(); ++node)
    if (!inner[node]) leaf_nodes_.push_back(Index(node));
}

Index SoftTree::soft_splits() const {
  return std::count_if(factor_.begin(), factor_.end(), [](Index factor) { return factor >= 0; });
}

SoftState::SoftState(const Group& stored, Index wanted_columns)
    : tree_(stored),
      variance_tree_(stored),
      means_(stored.array<double>("means", {tree_.leaves(), wanted_columns})),
      bounds_(stored.array<double>("bounds", {2, columns()})),
      variances_(stored.array<double>("variances", {variance_tree_.leaves(), columns()})) {
  expect(variance_tree_.count() == 1 && variances_.all_positive(), "a soft tree has impossible variances");
}

Table SoftState::mean(const Contexts& contexts) const {
  Table out(contexts.size(), columns());
  tree_.each_phone(contexts, [&](Index phone, const std::vector<double>& memberships) {
    double* row = out[phone];
    for (Index leaf = 0; leaf < tree_.leaves(); ++leaf)
      if (const double weight = memberships[leaf]; weight != 0)
        each_lane(out.cols,
                  [=, mean = means_.data + leaf * out.cols](Index d) { row[d] += weight * mean[d]; });
    // Leaves' means may cancel on the training contexts and fail to on a new one.
    for (Index d = 0; d < out.cols; ++d)
      row[d] = std::min(std::max(row[d], bounds_[d]), bounds_[out.cols + d]);
  });
  return out;
}

Table SoftState::variance(const Contexts& contexts) const {
  return rows_at(variances_, variance_tree_.find(contexts.answers()));
}

}  // namespace spssx
