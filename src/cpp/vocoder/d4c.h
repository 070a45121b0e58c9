// D4C (Morise 2016), WORLD's band aperiodicity, eight frames at a time and with no random state.
#pragma once

#include <cstdint>

#include "view.h"

namespace spssx {

constexpr double kD4cBandHertz = 3000;

// Writes decibels at each multiple of kD4cBandHertz, for frames that are all taken to be voiced. The last
// band's next multiple must not pass half the rate, nor `hertz` a quarter of it.
void d4c(Span<const double> samples, Index rate, Span<const std::int64_t> centres, Span<const double> hertz,
         Matrix<double> decibels);

}  // namespace spssx
