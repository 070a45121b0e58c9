#include "engine/speech/guest_voices.h"

#include <algorithm>
#include <deque>
#include <mutex>

#include "engine/text/scripts.h"

namespace spssx {
namespace {

// What one speech has found out serves the next, so that a server opens no voice for each request.
class VoiceMemory {
 public:
  VoiceList list() {
    std::unique_lock lock(mutex_);
    const VoiceList known = listed_;
    lock.unlock();
    VoicePlaces places;
    places.own = user_voice_folder();
    const VoiceList found = list_voices(places, known, [this](InstalledVoice& voice) { describe(voice); });
    lock.lock();
    return listed_ = found;
  }

  // Throws Error.
  std::shared_ptr<const Voice> open(const InstalledVoice& installed) {
    std::unique_lock lock(mutex_);
    for (const Opened& opened : opened_) {
      if (opened.path == installed.path && opened.changed == installed.changed) return opened.voice;
    }
    lock.unlock();
    const std::shared_ptr<const Voice> voice = Voice::open(installed.path);
    lock.lock();
    opened_.push_front({installed.path, installed.changed, voice});
    if (opened_.size() > kMostKeptOpen) opened_.pop_back();
    return voice;
  }

 private:
  static constexpr std::size_t kMostKeptOpen = 3;

  struct Opened {
    std::string path;
    std::int64_t changed;
    std::shared_ptr<const Voice> voice;
  };

  void describe(InstalledVoice& installed) {
    try {
      const std::shared_ptr<const Voice> voice = open(installed);
      if (!voice->front_end) throw Error(installed.path + " knows labels only, and cannot read text.");
      installed.language = voice->front_end->settings().language;
      installed.scripts = scripts_of(voice->front_end->settings());
      installed.rate = int(voice->spec.rate);
    } catch (const Error& error) {
      installed.problem = error.what();
    }
  }

  std::mutex mutex_;
  VoiceList listed_;
  std::deque<Opened> opened_;  // the latest first
};

// Never destroyed, since a thread may still be speaking while the host exits.
VoiceMemory& voice_memory() {
  static auto* const only = new VoiceMemory;
  return *only;
}

}  // namespace

const VoiceList& GuestVoices::installed() {
  if (!installed_) installed_ = voice_memory().list();
  return *installed_;
}

const FrontEnd* GuestVoices::admit(const InstalledVoice* chosen) {
  if (!chosen) return nullptr;
  const auto [guest, is_new] = guests_.try_emplace(chosen->path);
  try {
    if (is_new && !chosen->problem.empty()) throw Error(chosen->problem);
    if (is_new) guest->second = voice_memory().open(*chosen);
  } catch (const Error& error) {
    warn_(error.what());
  }
  return guest->second ? guest->second->front_end.get() : nullptr;
}

const FrontEnd* GuestVoices::named(const std::string& name) { return admit(voice_named(installed(), name)); }

const FrontEnd* GuestVoices::of_language(const std::string& locale) {
  return admit(voice_of_language(installed(), locale));
}

const FrontEnd* GuestVoices::of_script(std::string_view script) {
  return admit(voice_of_script(installed(), script));
}

const Voice& GuestVoices::owner_of(const FrontEnd& front_end) const {
  for (const auto& [path, voice] : guests_) {
    if (voice && voice->front_end.get() == &front_end) return *voice;
  }
  return host_;
}

}  // namespace spssx
