#include <complex>
#include <numeric>
#include <random>
#include <vector>

#include "paths.h"
#include "vocoder/cheaptrick.h"
#include "vocoder/excitation.h"
#include "vocoder/filter.h"
#include "vocoder/world.h"

using namespace spssx;

SPSSX_TEST(Vocoder, ElementaryFunctionsAreAccurate) {
  for (float x = -30; x < 30; x += 0.37f) {
    EXPECT_NEAR(lane_exp(x) / std::exp(x), 1, 1e-5);
    EXPECT_NEAR(lane_phasor(x).real, std::cos(x), 2e-5);
    EXPECT_NEAR(lane_phasor(x).imag, std::sin(x), 2e-5);
  }
}

SPSSX_TEST(Vocoder, FftEqualsTheDefinitionAndInverts) {
  std::mt19937 random(0);
  for (Index size : {4, 8, 64}) {
    std::vector<Lanes<double>> signal(size + 2);
    for (auto& row : signal) row[5] = std::normal_distribution<>()(random);
    auto rows = signal;
    const RealFft<double> fft(size);
    vectorised([&] { fft.forward(rows.data()); });
    for (Index k = 0; k <= size / 2; ++k) {
      std::complex<double> sum;
      for (Index n = 0; n < size; ++n) sum += signal[n][5] * std::polar(1.0, -2 * kHalfTurn * k * n / size);
      EXPECT_NEAR(std::abs(sum - std::complex<double>(rows[2 * k][5], rows[2 * k + 1][5])), 0, 1e-11);
    }
    vectorised([&] { fft.inverse(rows.data()); });
    for (Index n = 0; n < size; ++n) EXPECT_NEAR(rows[n][5], signal[n][5], 1e-12);
  }
}

SPSSX_TEST(Vocoder, CheapTrickOfAnImpulseIsFlatAtBothLimitsOfPitch) {
  std::vector<double> samples(600), log_power(3 * 257);
  samples[300] = 1;
  const std::vector<std::int64_t> centres{300, 0, 700};
  const std::vector<double> periods{509 / 3.0, 4, 4};
  cheaptrick(samples, centres, periods, {log_power.data(), 3, 257});
  for (Index k = 20; k < 257; ++k) EXPECT_NEAR(log_power[k], -std::log(3 * 509 / 8.0), 0.01);
  for (Index k = 257; k < 3 * 257; ++k) EXPECT_LT(log_power[k], -35);
}

SPSSX_TEST(Vocoder, WorldHasUnitPowerAtAnyPitchInAnyBlocks) {
  const std::vector<float> cepstrum{0, 0}, decibels{-200, -200};
  const std::vector<double> knots{0, 8000};
  for (double hertz : {0.0, 1e-9, 123.0, 1000.0}) {
    const auto make = [&] {
      return WorldSynthesiser({cepstrum.data(), 1, 2}, {&hertz, 1}, {decibels.data(), 1, 2}, knots, 16000, 80,
                              0.42);
    };
    std::vector<float> whole(16000), joined(16000);
    make().read(whole);
    auto stream = make();
    for (Index n = 0; n < 16000; n += 25) stream.read({&joined[n], 25});
    EXPECT_EQ(whole, joined);
    EXPECT_NEAR(std::inner_product(whole.begin(), whole.end(), whole.begin(), 0.0) / 16000, 1, 0.1);
  }
}

SPSSX_TEST(Vocoder, AnAllPassingFilterLeavesOnlyPulses) {
  const std::vector<float> low_pass{0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0};
  const std::vector<double> periods(3, 4);
  std::vector<float> samples(9);
  Excitation(3, 5).run(periods, {low_pass.data(), 3, 5}, samples);
  for (Index n = 0; n < 9; ++n) EXPECT_NEAR(samples[n], n == 2 || n == 5 ? 2 : 0, 1e-6);
}

// With no warping and F = b / z, the responses are the series of exp(F) and of (1 + F)^-stage.
SPSSX_TEST(Vocoder, FiltersGiveTheirPowerSeries) {
  const std::vector<float> b{0, 0.5f, 0};
  for (Index stage : {0, 1, 3, 9}) {
    std::vector<float> samples(8);
    samples[0] = 1;
    SynthesisFilter(3, 8, 0, stage, 2).run({b.data(), 1, 3}, samples);
    double term = 1;
    for (Index n = 0; n < 8; ++n) {
      EXPECT_NEAR(samples[n], term, 1e-3);
      term *= (stage ? -0.5 * (stage + n) : 0.5) / (n + 1);
    }
  }
}
