// What both conditional random fields are made of; band/chain.h has the equations.
#pragma once

#include "band/chain.h"
#include "engine/models/parts/soft_state.h"

namespace spssx {

// The regions of each state of each phone, in the order of speech.
struct StateRegions {
  std::vector<std::int64_t> starts{0};
  std::vector<std::int32_t> regions;
  std::vector<float> weights;

  Index states() const { return Index(starts.size()) - 1; }
};

// The leaves of several trees for each state: tree k serves state k % 5, and hard trees come first.
class Regions {
 public:
  // With `one_layer`, only the first hard tree of each state counts.
  explicit Regions(const Group& stored, bool one_layer = false);

  Index size() const { return size_; }
  StateRegions of(const Contexts& contexts) const;

 private:
  std::optional<HardTrees> hard_;
  std::vector<SoftTree> soft_;
  Index hard_trees_ = 0, size_ = 0;
};

// A Gaussian chain whose potentials are sums over regions. They describe x - `centre`.
class Field {
 public:
  Field(const Group& stored, const std::string& prefix, Index regions, Index span);

  Index span() const { return potentials_.shape[2]; }
  Index lanes() const { return centre_.size; }
  const Tensor<double>& centre() const { return centre_; }

  // State i is a run of `lengths[i]` positions in both. `assemble` leaves `centre` out.
  void assemble(const StateRegions& states, Span<const std::int64_t> lengths, Cube<double> band,
                Matrix<double> linear) const;
  // Of a position drawn from each run, none of which may be empty. The variance is divided by 1 + `noise`.
  Gaussians moments(const StateRegions& states, Span<const std::int64_t> lengths, double noise) const;

 private:
  template <class Use>
  void with_chain(const StateRegions& states, Span<const std::int64_t> lengths, Use use) const;

  Tensor<double> centre_, potentials_;
};

}  // namespace spssx
