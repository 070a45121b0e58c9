// The moments of the frames in each state, under the weights of an alignment.
#pragma once

#include <cstdint>

#include "tree/moments.h"

namespace spssx {

// `first`, `offsets` and `weights` are those of Occupancy. With a count for each column, NaN marks a missing
// value.
void state_moments(Matrix<const float> frames, Span<const std::int64_t> first,
                   Span<const std::int64_t> offsets, Span<const float> weights, const MomentsOf<float>& out);

}  // namespace spssx
