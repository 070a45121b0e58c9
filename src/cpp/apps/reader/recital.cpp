#include "apps/reader/recital.h"

#include <cmath>
#include <cstdlib>

#include "engine/text/unicode.h"

namespace spssx::apps {
namespace {

constexpr double kLeadInSeconds = 0.02;  // kept of the silence before the first word

std::int64_t sample_at(double seconds, int rate) { return std::llround(seconds * rate); }

bool starts_with_break(const Message& message) {
  for (const Piece& piece : message) {
    if (piece.kind == Piece::kEmpty && piece.text == U"break") return true;
    const bool is_text = piece.kind == Piece::kText || piece.kind == Piece::kCharacter;
    if (is_text && !std::all_of(piece.text.begin(), piece.text.end(), unicode::is_space)) break;
  }
  return false;
}

bool sets_volume(const Piece& piece) {
  return piece.kind == Piece::kOpening && piece.attributes.find(U"volume") != std::u32string::npos;
}

// Only English has the word "capital", so other languages get the tone.
Capitals capitals_in(const std::string& language, Capitals wanted) {
  const bool english = language.substr(0, language.find('-')) == "en";
  return wanted == Capitals::kNamed && !english ? Capitals::kWithTone : wanted;
}

}  // namespace

Recital::Recital(Part part, InstalledVoices& voices, const Preferences& preferences)
    : part_(std::move(part)), preferences_(preferences) {
  if (!part_.voice) return;
  const bool elements = part_.form == Part::kWithMarkup;
  in_opening_silence_ = !elements || !starts_with_break(part_.message);
  script_ = script_of(part_.message, capitals_in(part_.voice->language, preferences.capitals), elements);
  try {
    const spssx_voice* voice = voices.open(*part_.voice);
    rate_ = preferences.rate ? preferences.rate : spssx_voice_rate(voice);
    leveller_.emplace(rate_);
    // Levelling would undo a volume that the markup asks for.
    if (elements && std::any_of(part_.message.begin(), part_.message.end(), sets_volume))
      leveller_->hold(gain_without_markup(voice));
    speech_ = begin(voice, script_.ssml);
  } catch (const Failure& error) {
    failure_ = error;
  }
}

SpeechHandle Recital::begin(const spssx_voice* voice, const std::string& ssml) const {
  SpeechHandle speech = open_speech(voice);
  checked(spssx_speech_set(speech.get(), SPSSX_RATE, rate_));
  checked(spssx_speech_set(speech.get(), SPSSX_SPEED, preferences_.speed));
  checked(spssx_speech_set(speech.get(), SPSSX_PITCH_SHIFT, preferences_.pitch_shift));
  checked(spssx_speech_set(speech.get(), SPSSX_PITCH_RANGE, preferences_.pitch_range));
  checked(spssx_speech_set(speech.get(), SPSSX_PUNCTUATION, preferences_.punctuation));
  checked(spssx_speech_write(speech.get(), ssml.data(), ssml.size()));
  checked(spssx_speech_end(speech.get()));
  return speech;
}

double Recital::gain_without_markup(const spssx_voice* voice) const {
  constexpr int kBlocks = 8;
  const SpeechHandle speech = begin(voice, script_of(part_.message, Capitals::kUnmarked, false).ssml);
  Leveller leveller(rate_);
  spssx_block block;
  for (int read = 0; read < kBlocks && spssx_speech_read(speech.get(), &block) == SPSSX_OK; ++read) {
    for (const spssx_span* word = block.words; word != block.words + block.word_count; ++word)
      leveller.expect_word(sample_at(word->start, rate_), sample_at(word->end, rate_));
    leveller.add(block.samples, block.sample_count);
  }
  return leveller.gain();
}

void Recital::fetch() {
  spssx_block block;
  spssx_speech_set(speech_.get(), SPSSX_SPEED, preferences_.speed);
  const spssx_status status = spssx_speech_read(speech_.get(), &block);
  if (status == SPSSX_OK) {
    take(block);
  } else {
    if (status < 0) failure_.emplace(spssx_last_error(), status);
    speech_.reset();
    leveller_->end();
  }
  leveller_->take(ready_);
}

void Recital::take(const spssx_block& block) {
  const auto earlier = std::ptrdiff_t(cues_.size());
  for (const spssx_span* mark = block.marks; mark != block.marks + block.mark_count; ++mark) {
    const Cue::Kind kind = mark->text == std::string_view(kToneMark) ? Cue::kTone : Cue::kMark;
    cues_.push_back({kind, sample_at(mark->start, rate_), 0, std::strtoul(mark->text, nullptr, 10) + 1});
  }
  const auto origin_of = [&](std::size_t at) {
    return script_.origins[std::min(at, script_.origins.size() - 1)];
  };
  for (const spssx_span* word = block.words; word != block.words + block.word_count; ++word) {
    cues_.push_back({Cue::kWord, sample_at(word->start, rate_), origin_of(word->first_character),
                     origin_of(word->end_character - 1) + 1});
    spoken_ = word->end_character;
  }
  std::stable_sort(cues_.begin() + earlier, cues_.end(),
                   [](const Cue& first, const Cue& second) { return first.sample < second.sample; });
  level(block);
}

// The silence before the first word is left out, since it would only delay the answer to a key.
void Recital::level(const spssx_block& block) {
  if (in_opening_silence_) {
    opening_.insert(opening_.end(), block.samples, block.samples + block.sample_count);
    if (block.word_count == 0) return;
    const std::int64_t start = sample_at(block.words[0].start - kLeadInSeconds, rate_);
    skipped_ = std::clamp<std::int64_t>(start, 0, std::int64_t(opening_.size()));
    sent_ = skipped_;
  }
  for (const spssx_span* word = block.words; word != block.words + block.word_count; ++word)
    leveller_->expect_word(sample_at(word->start, rate_) - skipped_, sample_at(word->end, rate_) - skipped_);
  if (in_opening_silence_)
    leveller_->add(opening_.data() + skipped_, opening_.size() - std::size_t(skipped_));
  else
    leveller_->add(block.samples, block.sample_count);
  in_opening_silence_ = false;
}

Step Recital::tone() const {
  constexpr double kHertz = 1500, kSeconds = 0.04, kLevel = 0.2, kPi = 3.14159265358979323846;
  Step step;
  step.rate = rate_;
  for (int i = 0; i < int(kSeconds * rate_); ++i) {
    const double time = double(i) / rate_,
                 envelope = kLevel * preferences_.gain * std::sin(kPi * time / kSeconds);
    step.samples.push_back(float(envelope * std::sin(2 * kPi * kHertz * time)));
  }
  return step;
}

// A mark that the engine was not given, as in a <sub>, is reported with the next one.
std::optional<Step> Recital::next_mark() {
  while (reported_ < std::min(to_report_, part_.message.size())) {
    const Piece& piece = part_.message[reported_++];
    if (piece.kind != Piece::kMark) continue;
    Step step;
    step.kind = Step::kMark;
    step.mark = unicode::encode(piece.text);
    return step;
  }
  return {};
}

Step Recital::next_sound(double seconds) {
  std::int64_t count = std::clamp<std::int64_t>(sample_at(seconds, rate_), 1, std::int64_t(ready_.size()));
  if (!cues_.empty()) count = std::min(count, cues_.front().sample - sent_);
  Step step;
  step.rate = rate_;
  step.samples.assign(ready_.begin(), ready_.begin() + std::ptrdiff_t(count));
  for (float& sample : step.samples) sample *= float(preferences_.gain);
  ready_.erase(ready_.begin(), ready_.begin() + std::ptrdiff_t(count));
  sent_ += count;
  return step;
}

std::optional<Step> Recital::next(double seconds) {
  while (true) {
    if (std::optional<Step> mark = next_mark()) return mark;
    while (ready_.empty() && speech_) fetch();
    if (!ready_.empty() && (cues_.empty() || cues_.front().sample > sent_)) return next_sound(seconds);
    if (cues_.empty()) break;
    const Cue cue = cues_.front();
    cues_.pop_front();
    if (cue.kind == Cue::kTone) return tone();
    if (cue.kind == Cue::kWord) {
      Step step;
      step.kind = Step::kWord;
      step.first = cue.first;
      step.end = cue.end;
      return step;
    }
    to_report_ = cue.end;
  }
  if (!failure_) to_report_ = part_.message.size();
  return next_mark();
}

Message Recital::rest() const {
  const auto unsaid =
      std::lower_bound(script_.starts.begin(), script_.starts.end(), spoken_) - script_.starts.begin();
  Message rest;
  for (std::size_t number = std::size_t(unsaid); number < part_.message.size(); ++number)
    if (number >= reported_ || part_.message[number].kind != Piece::kMark)
      rest.push_back(part_.message[number]);
  return rest;
}

}  // namespace spssx::apps
