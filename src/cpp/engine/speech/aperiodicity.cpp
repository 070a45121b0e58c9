#include "engine/speech/aperiodicity.h"

#include <cmath>
#include <complex>

#include "simd/elementary.h"

namespace spssx {
namespace {

constexpr double kDecibelsAtZero = -60;  // WORLD's aperiodicity rises from this to 0 dB at half the rate
constexpr Index kBandBins = 129;

}  // namespace

AperiodicityCurve::AperiodicityCurve(Matrix<const double> bands, Index rate)
    : decibels(bands.rows, std::min(bands.cols, (rate - 1) / (2 * kBandHertz)) + 2) {
  for (Index k = 0; k + 1 < decibels.cols; ++k) knots.push_back(double(k * kBandHertz));
  knots.push_back(double(rate) / 2);
  for (Index t = 0; t < bands.rows; ++t) {
    decibels[t][0] = kDecibelsAtZero;
    for (Index k = 1; k + 1 < decibels.cols; ++k) decibels[t][k] = std::min(bands[t][k - 1], 0.0);
  }
}

Table low_pass_filters(Matrix<const double> aperiodicity, const FeatureSpec& spec, Index taps) {
  if (spec.aperiodicity_kind == FeatureSpec::kLowPass || aperiodicity.cols == 0) return Table(aperiodicity);
  // A windowed inverse transform: what the real and the imaginary part of each bin add to each tap.
  Table of_real(kBandBins, taps), of_imaginary(kBandBins, taps), filters(aperiodicity.rows, taps);
  for (Index n = 0; n < taps; ++n) {
    const auto turn = std::polar(1.0, kHalfTurn * double(n - taps / 2) / (kBandBins - 1));
    std::complex<double> wave =
        (1 - std::cos(2 * kHalfTurn * double(n + 1) / double(taps + 1))) / (2 * (kBandBins - 1));
    for (Index k = 0; k < kBandBins; ++k, wave *= turn)
      of_real[k][n] = wave.real() * (k == 0 || k == kBandBins - 1 ? 0.5 : 1),
      of_imaginary[k][n] = -wave.imag();
  }
  const AperiodicityCurve curve(aperiodicity, spec.rate);
  for (Index k = 0; k < kBandBins; ++k) {
    const double hertz = double(k * spec.rate) / (2 * (kBandBins - 1));
    // RHVoice's bands end at 1 kHz, and then at each multiple of 2.
    const Index band = std::min(hertz <= 1000 ? 0 : Index(std::ceil(hertz / 2000)), aperiodicity.cols - 1);
    const Index knot = std::min(Index(hertz / kBandHertz), Index(curve.knots.size()) - 2);
    const double share = (hertz - curve.knots[knot]) / (curve.knots[knot + 1] - curve.knots[knot]);
    for (Index t = 0; t < filters.rows; ++t) {
      const bool rhvoice = spec.aperiodicity_kind == FeatureSpec::kRhVoice;
      const double* ends = curve.decibels[t] + knot;
      const double decibels =
          rhvoice ? std::min(aperiodicity[t][band], 0.0) : ends[0] + share * (ends[1] - ends[0]);
      const double noise = std::exp(decibels * (std::log(10) / 10)), real = std::max(1 - noise, 0.0);
      // With this phase |1 - L|² is the noise and |L|² + |1 - L|² = 1; a symmetric L would lose up to 3 dB.
      const double imaginary = rhvoice ? 0 : std::sqrt(noise * real);
      each_lane(taps, [=, out = filters[t], a = of_real[k], b = of_imaginary[k]](Index n) {
        out[n] += real * a[n] + imaginary * b[n];
      });
    }
  }
  return filters;
}

}  // namespace spssx
