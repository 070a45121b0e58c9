// The voices on offer: the user's own that read text, and then the built-in one.
#pragma once

#include <cstdint>
#include <vector>

#include "apps/library.h"

namespace spssx::apps {

class Voices {
 public:
  struct Entry {
    std::string name, path;
    std::int64_t changed;
    std::string language;  // in lower case; empty if the voice cannot be used
  };

  // Looks again each time, so that a voice which was just added or retrained is heard.
  const std::vector<Entry>& list();

  // The one of that name, else the first for the language, else the first. Throws Failure if there is none.
  const spssx_voice* choose(const std::string& name, const std::string& language);

 private:
  std::vector<Entry> entries_;
  Entry chosen_{};
  VoiceHandle open_;
};

std::string language_tag(const std::string& language);  // "en-US" for "en-us"

}  // namespace spssx::apps
