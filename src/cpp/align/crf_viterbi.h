// The best state boundaries of one utterance under each Gaussian conditional random field.
//
// `potentials` holds one potential a state, laid out as in band/chain.h. Boundary j, where state j starts,
// may be any of the `choices` frames from lowest[j] on. The first is frame 0 and the last is the number of
// frames; every state takes a frame at least. Both searches throw std::domain_error if no path fits.
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

// Frame chain: maximises Σ_t (-½ oᵀ H o + bᵀ o - normaliser) with the state of frame t. Gives the maximum.
double frame_viterbi(Index span, Cube<const double> potentials, Span<const double> normaliser,
                     Matrix<const double> x, Span<const std::int64_t> lowest, Index choices,
                     Span<std::int64_t> boundaries);

// State chain: maximises Σ_j (-½ oᵀ H o + bᵀ o) over the features o of state j and the span - 1 before it,
// for spans up to 3. features(j, c * choices + e) are those of state j from lowest[j] + c to lowest[j + 1] +
// e.
double segment_viterbi(Index span, Cube<const double> potentials, Cube<const double> features, Index frames,
                       Span<const std::int64_t> lowest, Index choices, Span<std::int64_t> boundaries);

}  // namespace spssx
