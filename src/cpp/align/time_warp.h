// Dynamic time warping of two trajectories that already have about the same timing.
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

// The p that minimises  sum_t |natural[t] - generated[p[t]]|  (Euclidean), where p advances by 0, 1 or 2
// and stays within `reach` frames of min(t, generated.rows - 1). Both ends are free.
// `generated` has at least one row. Time and memory grow as natural.rows * reach.
void warp_time(Matrix<const float> natural, Matrix<const float> generated, Index reach,
               Span<std::int64_t> path);

}  // namespace spssx
