#include "engine/models/parts/candidates.h"

#include <cmath>

namespace spssx {

Candidates::Candidates(const Group& stored, const Clustered& clustered)
    : spectrum_(stored / "spectrum"),
      pitch_(stored / "pitch"),
      voicing_(stored / "voicing"),
      leaves_(stored.array<std::int32_t>("leaves", {kAnySize})),
      pitch_leaves_(stored.array<std::int32_t>("pitch_leaves", {size()})),
      offsets_(stored.array<std::int64_t>("offsets", {spectrum_.trees.leaves() + 1})),
      spectrum_costs_(stored.array<float>("spectrum_costs", {size()})),
      pitch_means_(stored.array<float>("pitch_means", {size(), pitch_.columns()})),
      deviations_(stored.array<float>("deviations", {size(), clustered.columns()})) {
  const auto within = [](const Tensor<std::int32_t>& leaves, const Clustered& of) {
    return std::all_of(leaves.begin(), leaves.end(),
                       [&](Index leaf) { return leaf >= 0 && leaf < of.trees.leaves(); });
  };
  expect(leaves_none_empty(offsets_, size()) && within(leaves_, clustered) && within(pitch_leaves_, pitch_) &&
             voicing_.trees.leaves() == pitch_.trees.leaves() && voicing_.columns() > 0 &&
             spectrum_.trees.count() == clustered.trees.count() &&
             pitch_.trees.count() == clustered.trees.count(),
         "the candidates do not match the leaves");
}

Gaussians Candidates::choose(const Clustered& clustered, const Contexts& contexts) const {
  const auto spectra = spectrum_.trees.find(contexts.answers()),
             pitches = pitch_.trees.find(contexts.answers());
  TableOf<std::int64_t> chosen = spectra, own = spectra;
  for (std::size_t i = 0; i < chosen.values.size(); ++i) {
    double least = INFINITY;
    chosen.values[i] = offsets_[spectra.values[i]];
    for (Index c = chosen.values[i]; c < offsets_[spectra.values[i] + 1]; ++c)
      if (const double cost = spectrum_costs_[c] + pitch_divergence(pitches.values[i], c); cost < least)
        least = cost, chosen.values[i] = c;
    own.values[i] = leaves_[chosen.values[i]];
  }
  Gaussians out = clustered.at(own);
  const Table deviations = rows_at(deviations_, chosen);
  for (std::size_t i = 0; i < deviations.values.size(); ++i)
    out.mean.values[i] += std::sqrt(out.variance.values[i]) * deviations.values[i];
  return out;
}

// Between multi-space distributions: that of the voicing, plus the Gaussians' where voiced.
double Candidates::pitch_divergence(Index target, Index candidate) const {
  const Index own = pitch_leaves_[candidate];
  double gaussian = 0;
  for (Index k = 0; k < pitch_.columns(); ++k) {
    const double variance = pitch_.variance.row(own)[k], ratio = pitch_.variance.row(target)[k] / variance,
                 gap = double(pitch_.mean.row(target)[k]) - pitch_means_.row(candidate)[k];
    gaussian += 0.5 * (ratio + gap * gap / variance - 1 - std::log(ratio));
  }
  const double p = voicing_.mean.row(target)[0], q = voicing_.mean.row(own)[0];
  return p * (gaussian + std::log(p / q)) + (1 - p) * std::log((1 - p) / (1 - q));
}

}  // namespace spssx
