#include "apps/reader/leveller.h"

#include <algorithm>
#include <cmath>

namespace spssx::apps {
namespace {

constexpr double kFrameSeconds = 0.005;
constexpr std::size_t kFramesAhead = 150, kAttackFrames = 3;
constexpr double kWantedRms = 0.18;           // that of espeak-ng's words at full volume
constexpr double kCeiling = 0.95;             // room for the sound system's resampling
constexpr double kLargestGain = 100;          // beyond this there is only noise to hear
constexpr double kFading = 1 - 1 / 2e3;       // a frame's weight falls to 1/e in ten seconds of words
constexpr double kRise = 1.05, kFall = 1.25;  // the most that the limiter's gain changes in a frame

}  // namespace

Leveller::Leveller(int rate) : frame_size_(std::max<std::size_t>(std::size_t(kFrameSeconds * rate), 1)) {}

void Leveller::add(const float* samples, std::size_t count) {
  samples_.insert(samples_.end(), samples, samples + count);
  while ((peaks_.size() + 1) * frame_size_ <= samples_.size()) measure_frame(frame_size_);
}

void Leveller::end() {
  if (!ended_ && samples_.size() % frame_size_) measure_frame(samples_.size() % frame_size_);
  ended_ = true;
}

void Leveller::measure_frame(std::size_t size) {
  const float* frame = &samples_[peaks_.size() * frame_size_];
  float peak = 0;
  double energy = 0;
  for (std::size_t i = 0; i < size; ++i) {
    peak = std::max(peak, std::abs(frame[i]));
    energy += double(frame[i]) * frame[i];
  }
  peaks_.push_back(peak);
  while (!words_.empty() && words_.front().end <= measured_) words_.pop_front();
  if (!words_.empty() && words_.front().first <= measured_) {
    energy_ = kFading * energy_ + energy;
    weight_ = kFading * weight_ + double(size);
  }
  measured_ += std::int64_t(size);
}

double Leveller::gain() const {
  if (held_gain_) return *held_gain_;
  return energy_ > 0 ? std::min(kWantedRms / std::sqrt(energy_ / weight_), kLargestGain) : 1;
}

// At the start of a frame. Both ends of each frame are low enough for its peak, and so is all between them.
double Leveller::gain_at(std::size_t frame, double wanted) const {
  if (frame > 0 && peaks_[frame - 1] * wanted > kCeiling) wanted = kCeiling / peaks_[frame - 1];
  double allowed = kCeiling;
  for (std::size_t ahead = frame; ahead < std::min(frame + kAttackFrames, peaks_.size()); ++ahead) {
    if (peaks_[ahead] * wanted > allowed) wanted = allowed / peaks_[ahead];
    allowed *= kFall;
  }
  return wanted;
}

void Leveller::take(std::vector<float>& out) {
  const std::size_t frames = ended_ ? peaks_.size() : peaks_.size() - std::min(peaks_.size(), kFramesAhead);
  const std::size_t count = std::min(frames * frame_size_, samples_.size());
  const double wanted = gain();
  for (std::size_t frame = 0; frame < frames; ++frame) {
    const double from = last_gain_ ? *last_gain_ : gain_at(frame, wanted);
    const double to = gain_at(frame + 1, std::clamp(wanted, from / kRise, from * kRise));
    const std::size_t first = frame * frame_size_;
    for (std::size_t i = first; i < std::min(first + frame_size_, count); ++i)
      out.push_back(float(samples_[i] * (from + (to - from) * double(i - first) / double(frame_size_))));
    last_gain_ = to;
  }
  samples_.erase(samples_.begin(), samples_.begin() + std::ptrdiff_t(count));
  peaks_.erase(peaks_.begin(), peaks_.begin() + std::ptrdiff_t(frames));
}

}  // namespace spssx::apps
