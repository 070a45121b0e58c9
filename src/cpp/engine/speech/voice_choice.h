// Which of the voices on this computer reads a language or a script.
#pragma once

#include <functional>
#include <string_view>

#include "engine/file/user_folders.h"

namespace spssx {

struct InstalledVoice {
  // Where several voices would do, the first of these wins; so adding a voice does not displace another.
  enum Standing { kDefault, kBuiltIn, kOther };

  std::string name, path;
  std::int64_t changed = 0;  // about the time of its last change; it differs for each version of the file
  std::string problem;       // if not empty, why it cannot read text; the next three are then unknown
  std::string language;      // espeak-ng's code in lower case, or "letters"
  std::string scripts;       // with spaces between them
  int rate = 0;
  Standing standing = kOther;
  std::int64_t order = 0;  // among those of its standing: the latest default, or the oldest file, is least

  bool speaks(const std::string& locale) const;  // in any accent
  bool reads(std::string_view script) const;
  std::string language_tag() const;  // "en-US" for "en-us", and "zh" for "cmn"
};
using VoiceList = std::vector<InstalledVoice>;

// These four give null if no voice fits. All but the first pass over the voices that have a problem.

const InstalledVoice* voice_named(const VoiceList& voices, const std::string& name);
const InstalledVoice* voice_of_language(const VoiceList& voices, const std::string& locale);
const InstalledVoice* voice_of_script(const VoiceList& voices, std::string_view script);

// The named voice, unless it speaks another language and some voice speaks this one. Either may be empty.
// Any voice will do in the end.
const InstalledVoice* choose_voice(const VoiceList& voices, const std::string& name,
                                   const std::string& locale);

// By name, and then the built-in one. `describe` is given the name and path of each voice that is not among
// those `known` or has changed since, and fills in what only its file can tell.
VoiceList list_voices(const VoicePlaces& places, const VoiceList& known,
                      const std::function<void(InstalledVoice&)>& describe);

}  // namespace spssx
