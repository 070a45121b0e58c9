// The voices on this computer, and which of them reads a language or a script.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <string_view>
#include <vector>

#include "apps/library.h"
#include "apps/places.h"

namespace spssx::apps {

constexpr char kOnlyLabels[] = " knows labels only, and cannot read text.";  // after a path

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

class InstalledVoices {
 public:
  explicit InstalledVoices(VoicePlaces places = usual_voice_places()) : places_(std::move(places)) {}

  // By name, and then the built-in one. It looks again each time, so that a voice which was just added or
  // retrained is heard.
  const VoiceList& list();

  // It lasts until the next call. Throws Failure.
  const spssx_voice* open(const InstalledVoice& voice);

  std::function<void(const std::string&)> log;  // told once of each file that has a problem; may be null

 private:
  struct Opened {
    std::string path;
    std::int64_t changed;
    VoiceHandle handle;
  };

  InstalledVoice describe(const std::string& name, const std::string& path);

  VoicePlaces places_;
  VoiceList voices_;
  std::deque<Opened> opened_;  // the latest first
};

}  // namespace spssx::apps
