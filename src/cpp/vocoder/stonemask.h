// StoneMask (Morise), WORLD's refinement of F0 by the instantaneous frequencies of its harmonics.
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

// Refines `f0`, in cycles a sample, in place. Values of 0, and those above a twelfth, are left as they are.
void stonemask(Span<const double> samples, Span<const std::int64_t> centres, Span<double> f0);

}  // namespace spssx
