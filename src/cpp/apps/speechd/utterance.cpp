#include "apps/speechd/utterance.h"

#include <cmath>
#include <cstdlib>

#include "engine/text/unicode.h"

namespace spssx::apps {
namespace {

constexpr auto kAhead = std::chrono::milliseconds(300);
constexpr double kStepSeconds = 0.03;    // the server reads a byte at a time, and plays only whole events
constexpr double kLeadInSeconds = 0.02;  // kept of the silence before the first word
constexpr double kCardSpeed = 1.001;     // a sound card's clock may run a little faster than ours

Style style_of(const Settings& settings, const std::string& language) {
  Style style;
  style.spelling = settings["spelling_mode"] == "on";
  // Only English has the word "capital", so other languages get the tone.
  if (const std::string mode = settings["cap_let_recogn"]; mode == "spell" || mode == "icon")
    style.capitals =
        mode == "spell" && language.substr(0, language.find('-')) == "en" ? Style::kNamed : Style::kWithTone;
  return style;
}

bool starts_with_break(const Message& message) {
  for (const Piece& piece : message) {
    if (piece.kind == Piece::kEmpty && piece.text == U"break") return true;
    if (piece.kind == Piece::kText && !unicode::is_space(piece.text[0])) break;
  }
  return false;
}

}  // namespace

Utterance::Utterance(Server& server, const spssx_voice* voice, Settings settings, Message message)
    : server_(server),
      voice_(voice),
      settings_(std::move(settings)),
      message_(std::move(message)),
      style_(style_of(settings_, spssx_voice_describe(voice, SPSSX_LANGUAGE))),
      rate_(spssx_voice_rate(voice)),
      in_opening_silence_(!starts_with_break(message_)) {}

Clock::time_point Utterance::due() const { return played_until_ - kAhead; }

void Utterance::begin(std::size_t first) {
  Script script = script_of(message_, first, style_);
  starts_ = std::move(script.starts);
  block_start_ = block_end_ = sent_ = 0;
  speech_ = open_speech(voice_);
  settings_.apply(speech_.get());
  checked(spssx_speech_write(speech_.get(), script.ssml.data(), script.ssml.size()));
  checked(spssx_speech_end(speech_.get()));
}

void Utterance::take(const spssx_block& block) {
  const auto sample_at = [&](double seconds) { return std::int64_t(std::llround(seconds * rate_)); };
  block_ = block.samples, block_start_ = block_end_, block_end_ += std::int64_t(block.sample_count);
  for (std::size_t i = 0; i < block.mark_count; ++i)
    cues_.push_back({std::min(sample_at(block.marks[i].start), block_end_), block.marks[i].text});
  if (block.word_count) read_ = block.words[block.word_count - 1].end_character;
  if (in_opening_silence_) {  // it would only delay the answer to a key
    in_opening_silence_ = block.word_count == 0;
    sent_ = in_opening_silence_
                ? block_end_
                : std::clamp(sample_at(block.words[0].start - kLeadInSeconds), sent_, block_end_);
  }
}

// If the engine refuses the markup, the rest of the message is read without it.
bool Utterance::fetch() {
  while (true) {
    try {
      if (!speech_)
        begin(style_.elements ? 0
                              : std::lower_bound(starts_.begin(), starts_.end(), read_) - starts_.begin());
      spssx_block block;
      if (checked(spssx_speech_read(speech_.get(), &block)) != SPSSX_OK) return false;
      take(block);
      return true;
    } catch (const std::exception& error) {
      if (!style_.elements) return log(error.what()), false;
      style_.elements = false;
      speech_.reset();
    }
  }
}

void Utterance::play(const float* samples, std::size_t count) {
  server_.send_audio(samples, count, rate_);
  const std::chrono::duration<double> length(double(count) / rate_ / kCardSpeed);
  played_until_ = std::max(played_until_, Clock::now()) + std::chrono::duration_cast<Clock::duration>(length);
}

void Utterance::play_tone() {
  constexpr double kHertz = 1500, kSeconds = 0.04, kLevel = 0.2, kPi = 3.14159265358979323846;
  std::vector<float> tone(std::size_t(kSeconds * rate_));
  for (std::size_t i = 0; i < tone.size(); ++i) {
    const double time = double(i) / rate_;
    tone[i] = float(kLevel * settings_.gain() * std::sin(kPi * time / kSeconds) *
                    std::sin(2 * kPi * kHertz * time));
  }
  play(tone.data(), tone.size());
}

void Utterance::report_marks(std::size_t end) {
  for (; reported_ < std::min(end, message_.size()); ++reported_) {
    if (message_[reported_].kind != Piece::kMark) continue;
    const std::string name = unicode::encode(message_[reported_].text);
    if (name.rfind("__spd_", 0) == 0) place_ = name;
    server_.send_mark(name);
  }
}

bool Utterance::step() {
  if (!cues_.empty() && cues_.front().sample <= sent_) {
    if (cues_.front().mark == kToneMark)
      play_tone();
    else
      report_marks(std::strtoul(cues_.front().mark.c_str(), nullptr, 10) + 1);
    cues_.pop_front();
  } else if (sent_ < block_end_) {
    const std::int64_t end = std::min(sent_ + std::int64_t(kStepSeconds * rate_),
                                      cues_.empty() ? block_end_ : cues_.front().sample);
    play(block_ + (sent_ - block_start_), std::size_t(end - sent_));
    sent_ = end;
  } else if (!fetch()) {
    report_marks(message_.size());
    return false;
  }
  return true;
}

// The server pauses only at one of its own marks, and resumes from there. Repeating the latest stops it now,
// and has the interrupted sentence said again.
bool Utterance::pause() {
  // It misses a mark that it plays the moment that it arrives, so the sound card is kept busy.
  const std::vector<float> silence(rate_ / 5);
  if (!silence.empty()) play(silence.data(), silence.size());
  server_.send_mark(place_.empty() ? "__spd_-1" : place_);  // a negative mark stands for the start
  return place_.empty();
}

}  // namespace spssx::apps
