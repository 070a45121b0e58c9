// From the third stream, of any kind, to what each vocoder takes.
#pragma once

#include "engine/speech/features.h"

namespace spssx {

constexpr Index kBandHertz = 3000;  // aperiodicity is measured at multiples of this
constexpr Index kLowPassTaps = 31;

// Frequencies from 0 to half the rate, and each frame's dB at them; straight lines join these.
struct AperiodicityCurve {
  AperiodicityCurve(Matrix<const double> bands, Index rate);

  std::vector<double> knots;
  Table decibels;
};

// For each row, a filter L for the pulses; noise goes through 1 - L. A low-pass stream is unchanged.
Table low_pass_filters(Matrix<const double> aperiodicity, const FeatureSpec& spec, Index taps = kLowPassTaps);

}  // namespace spssx
