#include "apps/installed_voices.h"

#include <algorithm>

namespace spssx::apps {
namespace {

constexpr std::size_t kMostOpen = 3;

}  // namespace

void InstalledVoices::describe(InstalledVoice& voice) {
  try {
    const spssx_voice* handle = open(voice);
    voice.language = spssx_voice_describe(handle, SPSSX_LANGUAGE);
    voice.scripts = spssx_voice_describe(handle, SPSSX_SCRIPTS);
    voice.rate = spssx_voice_rate(handle);
    if (voice.language.empty()) voice.problem = voice.path + kOnlyLabels;
  } catch (const Failure& error) {
    voice.problem = error.what();
    if (error.status == SPSSX_NO_FILE) voice.changed = 0;  // it may only be locked, so it is tried again
  }
  if (log && !voice.problem.empty()) log(voice.problem);
}

const VoiceList& InstalledVoices::list() {
  voices_ = list_voices(places_, voices_, [this](InstalledVoice& voice) { describe(voice); });
  return voices_;
}

const spssx_voice* InstalledVoices::open(const InstalledVoice& voice) {
  const auto known = std::find_if(opened_.begin(), opened_.end(), [&](const Opened& opened) {
    return opened.path == voice.path && opened.changed == voice.changed;
  });
  if (known != opened_.end()) {
    std::rotate(opened_.begin(), known, known + 1);
  } else {
    opened_.push_front({voice.path, voice.changed, open_voice(voice.path)});
    if (opened_.size() > kMostOpen) opened_.pop_back();
  }
  return opened_.front().handle.get();
}

}  // namespace spssx::apps
