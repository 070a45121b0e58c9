#include "vocoder/pulse_train.h"

#include <algorithm>

namespace spssx {

namespace {

constexpr double kLargestStep = 0.25;

Index nearest(Between place) { return place.share < 0.5f ? place.before : place.after; }

}  // namespace

PulseTrain::PulseTrain(Span<const double> f0, Index rate, Index frame_shift, Index longest_period,
                       double unvoiced_hz)
    : steps_(f0.begin(), f0.end()), frame_shift_(frame_shift) {
  const auto step_of = [=](double hertz) {
    return std::clamp(hertz / rate, 1.0 / (longest_period - 1), kLargestStep);
  };
  for (double& step : steps_) step = step > 0 ? step_of(step) : 0;
  unvoiced_step_ = step_of(unvoiced_hz);
}

Between PulseTrain::locate(Index sample) const {
  const Index last = Index(steps_.size()) - 1;
  const double position =
      std::clamp(double(sample - frame_shift_ / 2) * (1.0 / frame_shift_), 0.0, double(last));
  const auto before = Index(position);
  return {before, std::min(before + 1, last), float(position - before)};
}

double PulseTrain::cycles_per_sample(Between place) const {
  const double before = steps_[place.before], after = steps_[place.after], held = steps_[nearest(place)];
  if (before > 0 && after > 0) return before + place.share * (after - before);
  return held > 0 ? held : unvoiced_step_;
}

Pulse PulseTrain::next() {
  const Between place = locate(sample_);
  Pulse pulse{sample_, float(delay_), 0, steps_[nearest(place)] > 0, place};
  for (;; ++sample_) {
    const double step = cycles_per_sample(locate(sample_));
    // `phase_` is that at `sample_`, and so is just below zero at a pulse.
    if (phase_ + step > 1) {
      delay_ = (1 - phase_) / step;
      phase_ -= 1;
      break;
    }
    phase_ += step;
  }
  pulse.period = sample_ - pulse.sample;
  return pulse;
}

}  // namespace spssx
