#include "apps/speechd/playback.h"

namespace spssx::apps {
namespace {

constexpr auto kAhead = std::chrono::milliseconds(300);
constexpr double kStepSeconds = 0.03;  // the server reads a byte at a time, and plays only whole events
constexpr double kCardSpeed = 1.001;   // a sound card's clock may run a little faster than ours

}  // namespace

Clock::time_point Playback::due() const { return played_until_ - kAhead; }

void Playback::play(const std::vector<float>& samples) {
  server_.send_audio(samples.data(), samples.size(), rate_);
  const std::chrono::duration<double> length(double(samples.size()) / rate_ / kCardSpeed);
  played_until_ = std::max(played_until_, Clock::now()) + std::chrono::duration_cast<Clock::duration>(length);
}

bool Playback::step() {
  const std::optional<Step> step = reader_.next(kStepSeconds);
  if (!step) return false;
  if (step->kind == Step::kSound) {
    rate_ = step->rate;
    play(step->samples);
  } else if (step->kind == Step::kMark) {
    if (step->mark.rfind("__spd_", 0) == 0) place_ = step->mark;
    server_.send_mark(step->mark);
  }
  return true;
}

// The server pauses only at one of its own marks, and resumes from there. Repeating the latest stops it now,
// and has the interrupted sentence said again.
bool Playback::pause() {
  // It misses a mark that it plays the moment that it arrives, so the sound card is kept busy.
  play(std::vector<float>(rate_ / 5));
  server_.send_mark(place_.empty() ? "__spd_-1" : place_);  // a negative mark stands for the start
  return place_.empty();
}

}  // namespace spssx::apps
