// From a generated spectrum, of either kind, to what each vocoder takes.
// Mel-cepstra follow HTS and SPTK: log H(z) = Σ c[m] w(z)^m, for the all-pass w(z) = (1/z - α) / (1 - α/z).
#pragma once

#include "engine/error.h"
#include "engine/speech/features.h"

namespace spssx {

Error too_extreme(Index frame);

// Makes it stable and sharpened, with a first column that is the log gain for a full scale of 1. The others
// take only such spectra.
void prepare_spectrum(Table& spectrum, const FeatureSpec& spec, double postfilter);

Table as_mel_cepstra(Table spectrum, const FeatureSpec& spec);

// The log gain and b[1:] of the MLSA or MGLSA filter.
Table as_filter_coefficients(Table spectrum, const FeatureSpec& spec);

// Replaces each row c by the b with Σ c[m] w^m = b[0] + Σ b[m] (w + α) w^(m-1), which has no path without
// delay.
void to_filter_coefficients(Matrix<double> series, double alpha);

// How many MLSA filters must share these coefficients for each to be stable.
Index mlsa_sections(Matrix<const double> b, double alpha);

}  // namespace spssx
