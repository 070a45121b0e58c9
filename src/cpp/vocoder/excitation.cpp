#include "vocoder/excitation.h"

#include <algorithm>
#include <cmath>

#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {

Excitation::Excitation(Index frame_shift, Index taps)
    : frame_shift_(frame_shift), taps_(taps), pulses_(frame_shift), sum_(frame_shift + taps) {}

void Excitation::run(Span<const double> periods, Matrix<const float> low_pass, Span<float> samples) {
  const Index shift = frame_shift_;
  float *pulses = pulses_.data(), *sum = sum_.data();
  for (Index t = 0; t < periods.size; ++t) {
    check_interrupt();
    const bool voiced = periods[t] > 0;
    make_pulses(periods[t]);
    if (voiced && taps_ == 0) {
      std::copy_n(pulses, shift, sum);
    } else {
      for (Index n = 0; n < shift; ++n) {
        const float noise = gaussian();
        sum[n + taps_ / 2] += noise;
        pulses[n] -= noise;
      }
    }
    if (voiced) {
      vectorised([&] {
        for (Index tap = 0; tap < taps_; ++tap) {
          const float weight = low_pass[t][tap];
#pragma omp simd
          for (Index n = 0; n < shift; ++n) sum[n + tap] += weight * pulses[n];
        }
      });
    }
    std::copy_n(sum, shift, &samples[t * shift]);
    std::fill_n(std::copy_n(sum + shift, taps_, sum), shift, 0.0f);
  }
}

// The period glides from the last frame's to this one's; a voiced stretch starts with a pulse.
void Excitation::make_pulses(double period) {
  std::fill(pulses_.begin(), pulses_.end(), 0.0f);
  if (period > 0) {
    if (period_ == 0) period_ = elapsed_ = period;
    const double step = (period - period_) / frame_shift_;
    for (float& pulse : pulses_) {
      if (++elapsed_ >= period_) {
        pulse = float(std::sqrt(period_));
        elapsed_ -= period_;
      }
      period_ += step;
    }
  }
  period_ = period;
}

// Marsaglia's polar method.
float Excitation::gaussian() {
  has_spare_ = !has_spare_;
  if (!has_spare_) return spare_;
  for (;;) {
    const double x = uniform(), y = uniform(), square = x * x + y * y;
    if (square > 1 || square == 0) continue;
    const float scale = std::sqrt(-2 * std::log(float(square)) / float(square));
    spare_ = float(y) * scale;
    return float(x) * scale;
  }
}

// From -1 to 1, by the C standard's example generator.
double Excitation::uniform() {
  seed_ = seed_ * 1103515245u + 12345u;
  return (seed_ >> 16 & 0x7FFF) * (2.0 / 0x7FFF) - 1;
}

}  // namespace spssx
