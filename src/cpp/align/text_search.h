// Viterbi searches of a stretch of speech through a long text, which is a chain of states.
// A state lasts one frame or more, but the gaps between words may be passed over. Neither search prunes.
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

constexpr std::int32_t kOutsideText = -1, kAnyState = -2;

struct TextChain {
  Span<const std::int32_t> columns;  // where each state's log-likelihood lies in a frame's scores
  Span<const float> jump_costs;      // of leaving or joining the text at a gap; infinite for other states
};

// The state in which the best path ends, if it may start anywhere and never leaves the text.
// Memory grows with the states alone.
Index locate_in_text(Matrix<const float> scores, TextChain text);

// The best path from `start`, which is a state, kOutsideText or kAnyState. It may leave the text at a gap, be
// scored by the last column while it is outside, and join at any gap. Leaving or joining at frame t costs
// frame_costs[t] more. Memory is a byte for each frame and state.
void follow_text(Matrix<const float> scores, TextChain text, Span<const float> frame_costs, Index start,
                 Span<std::int32_t> path);

}  // namespace spssx
