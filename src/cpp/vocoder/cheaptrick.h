// CheapTrick (Morise 2015), WORLD's spectral envelope, eight frames at a time and with no random state.
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

// Writes the log power at size / 2 + 1 bins for each frame, where size is a power of two. A frame has the
// sample at its centre and a pitch period in samples, from 4 to (size - 3) / 3.
void cheaptrick(Span<const double> samples, Span<const std::int64_t> centres, Span<const double> periods,
                Matrix<double> log_power);

}  // namespace spssx
