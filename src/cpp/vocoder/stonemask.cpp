#include "vocoder/stonemask.h"

#include <vector>

#include "interrupt.h"
#include "simd/dispatch.h"
#include "vocoder/pitch_spectra.h"

namespace spssx {
namespace {

constexpr double kGreatestCorrection = 0.2;

// Only a few bins of the two transforms are read, so those are summed directly, a harmonic in each lane.
class Harmonics {
 public:
  double refined(Span<const double> samples, Index centre, double f0) {
    look_at(samples, centre, Index(1.5 / f0 + 1));
    const double tentative = mean_frequency<2>(f0);
    if (!(tentative > 0 && tentative <= 2 * f0)) return f0;
    const double found = mean_frequency<6>(tentative);
    return std::abs(found - f0) <= kGreatestCorrection * f0 ? found : f0;
  }

 private:
  // The samples under a Blackman window, and under its slope. As in WORLD, they start one sample early.
  void look_at(Span<const double> samples, Index centre, Index half) {
    const Index count = 2 * half + 1;
    for (size_ = 2; size_ <= 2 * count;) size_ *= 2;
    window_.assign(count + 3, 0);
    Rotor rotor(2 * kHalfTurn / double(count));
    for (Index n = 0; n <= half + 1; ++n, rotor.turn())
      window_[half + 2 - n] = window_[half + 2 + n] = blackman(rotor.cos);
    window_[count + 1] = 0;
    plain_.resize(count), sloped_.resize(count);
    for (Index n = 0; n < count; ++n) {
      const double sample = samples[std::clamp<Index>(centre - half - 1 + n, 0, samples.size - 1)];
      plain_[n] = sample * window_[n + 1], sloped_[n] = sample * (window_[n] - window_[n + 2]) / 2;
    }
  }

  // Of the first harmonics, each over its number and weighted by its amplitude. Goertzel's recurrence gives
  // each transform but for a turn of phase, which the two share.
  template <int kCount>
  double mean_frequency(double f0) const {
    constexpr int kWidth = (kCount + 3) / 4 * 4;
    double frequency[kWidth], cos[kWidth] = {};
    for (int h = 0; h < kCount; ++h) {
      frequency[h] = std::min(std::round(f0 * double(size_) * (h + 1)) / double(size_), 0.5);
      cos[h] = std::cos(2 * kHalfTurn * frequency[h]);
    }
    double a[kWidth] = {}, a_before[kWidth] = {}, b[kWidth] = {}, b_before[kWidth] = {};
    for (std::size_t n = 0; n < plain_.size(); ++n)
      in_lanes<kWidth>([&, plain = plain_[n], sloped = sloped_[n]](int h) {
        const double next_a = plain - a_before[h] + 2 * cos[h] * a[h];
        const double next_b = sloped - b_before[h] + 2 * cos[h] * b[h];
        a_before[h] = a[h], a[h] = next_a, b_before[h] = b[h], b[h] = next_b;
      });
    double sum = 0, weight = 1e-12;
    for (int h = 0; h < kCount; ++h) {
      const double sin = std::sin(2 * kHalfTurn * frequency[h]);
      const double real = a[h] - cos[h] * a_before[h], imag = sin * a_before[h];
      const double cross = real * sin * b_before[h] - imag * (b[h] - cos[h] * b_before[h]);
      const double power = real * real + imag * imag, amplitude = std::sqrt(power);
      if (power > 0) sum += amplitude * (frequency[h] + cross / power / (2 * kHalfTurn));
      weight += amplitude * (h + 1);
    }
    return sum / weight;
  }

  Index size_ = 0;  // of the transform whose bins are read
  std::vector<double> window_, plain_, sloped_;
};

}  // namespace

void stonemask(Span<const double> samples, Span<const std::int64_t> centres, Span<double> f0) {
  Harmonics harmonics;
  for (Index t = 0; t < centres.size; ++t) {
    if (t % 256 == 0) check_interrupt();
    if (f0[t] > 0 && f0[t] <= 1.0 / 12)
      f0[t] = vectorised([&] { return harmonics.refined(samples, centres[t], f0[t]); });
  }
}

}  // namespace spssx
