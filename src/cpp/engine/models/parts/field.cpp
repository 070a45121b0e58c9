#include "engine/models/parts/field.h"

#include <numeric>

namespace spssx {
namespace {

constexpr double kLeastMembership = 1e-3;  // of a phone's greatest

}  // namespace

Regions::Regions(const Group& stored, bool one_layer) {
  if (stored.has("nodes")) {
    hard_.emplace(stored);
    expect(hard_->count() % kStates == 0, "some states have no regions");
    hard_trees_ = one_layer ? kStates : hard_->count();
    size_ = hard_->leaves(hard_trees_);
  }
  for (Index i = 0; stored.numbered("soft", i).exists(); ++i)
    size_ += soft_.emplace_back(stored.numbered("soft", i)).leaves();
  expect(size_ > 0 && soft_.size() % kStates == 0, "some states have no regions");
}

StateRegions Regions::of(const Contexts& contexts) const {
  std::vector<std::vector<std::pair<Index, double>>> soft(soft_.empty() ? 0 : contexts.size() * kStates);
  Index first = hard_ ? hard_->leaves(hard_trees_) : 0;
  for (Index k = 0; k < Index(soft_.size()); first += soft_[k++].leaves())
    soft_[k].each_phone(contexts, [&](Index phone, const std::vector<double>& memberships) {
      const double least = kLeastMembership * *std::max_element(memberships.begin(), memberships.end());
      for (Index leaf = 0; leaf < Index(memberships.size()); ++leaf)
        if (memberships[leaf] >= least)
          soft[phone * kStates + k % kStates].emplace_back(first + leaf, memberships[leaf]);
    });
  const auto leaves = hard_ ? hard_->find(contexts.answers()) : TableOf<std::int64_t>();
  StateRegions out;
  const auto add = [&](Index region, double weight) {
    out.regions.push_back(std::int32_t(region)), out.weights.push_back(float(weight));
  };
  for (Index i = 0; i < contexts.size() * kStates; ++i) {
    for (Index k = i % kStates; k < hard_trees_; k += kStates) add(leaves[i / kStates][k], 1);
    if (!soft.empty())
      for (const auto& [region, weight] : soft[i]) add(region, weight);
    out.starts.push_back(Index(out.regions.size()));
  }
  return out;
}

Field::Field(const Group& stored, const std::string& prefix, Index regions, Index span)
    : centre_(stored.array<double>(prefix + "centre", {kAnySize})),
      potentials_(stored.array<double>(prefix + "potentials", {regions, span + 1, span, lanes()})) {}

template <class Use>
void Field::with_chain(const StateRegions& states, Span<const std::int64_t> lengths, Use use) const {
  std::vector<std::int64_t> run_starts(lengths.size + 1);
  std::partial_sum(lengths.begin(), lengths.end(), run_starts.begin() + 1);
  const std::vector<std::int64_t> sequence{0, lengths.size};
  use(Chain{span(),
            {potentials_.data, potentials_.shape[0], (span() + 1) * span(), lanes()},
            {states.starts, states.regions, states.weights},
            run_starts,
            sequence});
}

void Field::assemble(const StateRegions& states, Span<const std::int64_t> lengths, Cube<double> band,
                     Matrix<double> linear) const {
  with_chain(states, lengths, [&](const Chain& chain) { assemble_chain(chain, band, linear); });
}

Gaussians Field::moments(const StateRegions& states, Span<const std::int64_t> lengths, double noise) const {
  Gaussians out{Table(lengths.size, lanes()), Table(lengths.size, lanes())};
  with_chain(states, lengths,
             [&](const Chain& chain) { chain_moments(chain, out.mean.view(), out.variance.view()); });
  for (Index i = 0; i < lengths.size; ++i)
    for (Index d = 0; d < lanes(); ++d) out.mean[i][d] += centre_[d], out.variance[i][d] /= 1 + noise;
  return out;
}

}  // namespace spssx
