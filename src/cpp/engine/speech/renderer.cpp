#include "engine/speech/renderer.h"

#include <algorithm>
#include <cmath>

#include "engine/speech/spectrum.h"

namespace spssx {
namespace {

constexpr Index kMostBlockFrames = 50;
constexpr float kKnee = 0.9f;  // samples above this are bent towards 1, which is less harsh than clipping

constexpr std::vector<Timed> Timeline::* kKinds[]{&Timeline::phones, &Timeline::words, &Timeline::marks};

void set_level(std::vector<float>& samples, double decibels) {
  const auto gain = float(std::pow(10, decibels / 20));
  for (float& sample : samples)
    if (const float size = std::abs(sample *= gain); size > kKnee)
      sample = std::copysign(kKnee + (1 - kKnee) * std::tanh((size - kKnee) / (1 - kKnee)), sample);
}

}  // namespace

void Renderer::begin(Plan plan, const Controls& controls) {
  frame_ = 0, frames_ = plan.features.frames();
  Synthesis synthesis = voice_.synthesis;
  if (!controls.sharpens()) synthesis.postfilter = 0;
  if (!controls.echoes()) synthesis.reflections = 0;
  vocoder_ = make_vocoder(std::move(plan.features), voice_.spec, synthesis,
                          controls.sharpens() ? voice_.refiner.get() : nullptr);
  waiting_ = std::move(plan.timeline);
  for (const auto kind : kKinds) std::reverse((waiting_.*kind).begin(), (waiting_.*kind).end());
  if (!done_ && controls.rate != 0 && Index(controls.rate) != voice_.spec.rate)
    resampler_.emplace(voice_.spec.rate, Index(controls.rate));
}

void Renderer::read(Block& block, const Controls& controls) {
  const FeatureSpec& spec = voice_.spec;
  const Index frames =
      std::min(std::clamp<Index>(spec.rate / (4 * spec.frame_shift), 1, kMostBlockFrames), frames_ - frame_);
  std::vector<float>& samples = block.samples;
  samples.resize(frames * spec.frame_shift);
  vocoder_->read(frame_, samples);
  const auto wild =
      std::find_if_not(samples.begin(), samples.end(), [](float sample) { return std::abs(sample) < 1e36f; });
  if (wild != samples.end()) throw too_extreme(frame_ + (wild - samples.begin()) / spec.frame_shift);
  frame_ += frames, done_ += frames * spec.frame_shift;
  if (frame_ == frames_) vocoder_.reset();
  const double until = idle() ? INFINITY : (double(done_) - 0.5) / double(spec.rate);
  for (const auto kind : kKinds)
    for (auto& waiting = waiting_.*kind; !waiting.empty() && waiting.back().start < until; waiting.pop_back())
      (block.timeline.*kind).push_back(std::move(waiting.back()));
  if (resampler_) resampler_->run(samples, false);
  set_level(samples, controls.volume);
}

bool Renderer::flush(Block& block, const Controls& controls) {
  if (resampler_) resampler_->run(block.samples, true);
  resampler_.reset();
  set_level(block.samples, controls.volume);
  return !block.samples.empty();
}

}  // namespace spssx
