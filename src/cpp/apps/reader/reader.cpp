#include "apps/reader/reader.h"

#include "engine/text/phonemiser.h"

namespace spssx::apps {

void Reader::tell(const std::string& voice, const std::string& reason) {
  constexpr std::size_t kMostRemembered = 100;
  if (told_.size() == kMostRemembered) told_.clear();
  const std::string notice = "The voice " + voice + " cannot be used, so another one speaks. " + reason;
  if (told_.insert(notice).second && notify) notify(notice);
}

void Reader::explain_choice(const VoiceList& voices, const std::string& name) {
  if (!name.empty()) {
    const InstalledVoice* named = voice_named(voices, name);
    if (!named || !named->problem.empty()) tell(name, named ? named->problem : "It is not installed.");
    return;
  }
  for (const InstalledVoice& voice : voices)
    if (voice.standing == InstalledVoice::kDefault && !voice.problem.empty()) tell(voice.name, voice.problem);
}

const InstalledVoice* Reader::choose(const std::string& name, const std::string& language) {
  const VoiceList& voices = voices_.list();
  explain_choice(voices, name);
  return choose_voice(voices, name, language);
}

const InstalledVoice& Reader::check(const std::string& name, const std::string& language) {
  const InstalledVoice* voice = choose(name, language);
  if (!voice) throw Failure("There is no voice that reads text; add one with `spssx voices add FILE`.");
  if (voice->language != "letters") espeak_version();
  return *voice;
}

void Reader::begin(const Message& message, Preferences preferences) {
  stop();
  preferences_ = std::move(preferences);
  usable_ = voices_.list();
  explain_choice(usable_, preferences_.voice);
  parts_ = parts_of(message, usable_, preferences_.voice, preferences_.language, preferences_.spelling);
}

void Reader::stop() {
  recital_.reset();
  parts_.clear();
}

// Puts what a recital left unsaid, if anything, back at the front in a form that may succeed.
void Reader::recover(const Recital& recital) {
  const Part& part = recital.part();
  const std::optional<Failure>& failure = recital.failure();
  if (!part.voice || (!failure && recital.said_a_word())) return;
  const Message rest = recital.rest();
  const bool text_is_at_fault = !failure || failure->status == SPSSX_BAD_INPUT;
  if (failure && text_is_at_fault && part.form == Part::kWithMarkup) {
    parts_.push_front({part.voice, rest, Part::kPlain});
  } else if (!has_substance(rest)) {
    parts_.push_front({std::nullopt, rest});
  } else if (text_is_at_fault && !recital.said_a_word() && part.form != Part::kByNumber &&
             part.voice->language != "letters") {
    parts_.push_front({part.voice, by_number(rest, part.voice->language), Part::kByNumber});
  } else {
    // A voice that reads letters is not damaged for having no word for a digit.
    if (failure && (!text_is_at_fault || part.voice->language != "letters"))
      tell(part.voice->name, failure->what());
    const auto has_failed = [&](const InstalledVoice& voice) { return voice.path == part.voice->path; };
    usable_.erase(std::remove_if(usable_.begin(), usable_.end(), has_failed), usable_.end());
    const std::deque<Part> others = parts_of(rest, usable_, preferences_.voice, part.voice->language, false);
    parts_.insert(parts_.begin(), others.begin(), others.end());
  }
}

std::optional<Step> Reader::next(double seconds) {
  while (recital_ || !parts_.empty()) {
    if (!recital_) {
      recital_.emplace(std::move(parts_.front()), voices_, preferences_);
      parts_.pop_front();
    }
    if (std::optional<Step> step = recital_->next(seconds)) return step;
    recover(*recital_);
    recital_.reset();
  }
  return {};
}

}  // namespace spssx::apps
