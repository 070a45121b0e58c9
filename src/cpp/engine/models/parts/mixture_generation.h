// Eq. 21 to 26 of Takamichi and others (2014): choosing components and generating from them, by turns.
#pragma once

#include "band/mixture.h"
#include "engine/models/model.h"

namespace spssx {

struct MixtureOptions {
  bool blend = false;     // EM, and not the single best component
  bool by_state = false;  // one choice for a whole state, and not one a frame
  Index iterations = 20;
  double gv_weight = 1;
};

// Components are kept as (μ_cm - μ_c) / σ_c. `leaves` and `tied` are by state. `trajectory` starts as c⁽⁰⁾.
// Gives the chosen components or, under EM, their posterior mean.
Selection generate_from_mixtures(const TiedMixtures& mixtures, Span<const std::int64_t> leaves,
                                 const Gaussians& tied, const Request& request, const MixtureOptions& options,
                                 Table& trajectory);

}  // namespace spssx
