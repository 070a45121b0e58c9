// Eq. 17 and 18 of Takamichi and others (2014), their baseline: one training context a state for all streams,
// chosen by divergence.
#pragma once

#include "engine/models/parts/hard_trees.h"

namespace spssx {

// The training contexts of every state, sorted by spectrum leaf. Each stream holds all that the choice
// depends on, so the streams agree without knowing of each other.
class Candidates {
 public:
  Candidates(const Group& stored, const Clustered& clustered);

  Index size() const { return leaves_.size; }
  // States are independent, so T_n drops out.
  Gaussians choose(const Clustered& clustered, const Contexts& contexts) const;

 private:
  double pitch_divergence(Index target, Index candidate) const;

  Clustered spectrum_, pitch_, voicing_;        // pitch and voicing share their trees
  Tensor<std::int32_t> leaves_, pitch_leaves_;  // the first in the stream's own trees
  Tensor<std::int64_t> offsets_;
  Tensor<float> spectrum_costs_;  // the divergence from the candidate's own leaf
  Tensor<float> pitch_means_, deviations_;
};

// Whether `offsets` cuts `total` rows into runs of at least one.
inline bool leaves_none_empty(const Tensor<std::int64_t>& offsets, Index total) {
  return offsets[0] == 0 && offsets[offsets.size - 1] == total &&
         std::adjacent_find(offsets.begin(), offsets.end(), std::greater_equal<>()) == offsets.end();
}

}  // namespace spssx
