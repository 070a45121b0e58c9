// Shares a message out among the voices, by its languages and scripts.
#pragma once

#include <deque>
#include <optional>

#include "apps/installed_voices.h"
#include "apps/reader/message.h"

namespace spssx::apps {

// What one voice says without a break.
struct Part {
  // If a part fails or is silent, it is tried again in the next of these forms.
  enum Form { kWithMarkup, kPlain, kByNumber };

  std::optional<InstalledVoice> voice;  // with none, only the marks are reported
  Message message;
  Form form = kWithMarkup;
};

// `name` and `language` are the listener's choice, as choose_voice takes them. Text in a script that no voice
// reads becomes the script's name, and is spelt if it can be. With `spelling`, all text is spelt.
std::deque<Part> parts_of(const Message& message, const VoiceList& voices, const std::string& name,
                          const std::string& language, bool spelling);

// Whether a listener would miss something if the message made no sound.
bool has_substance(const Message& message);

// The last resort: the numbers of its first few characters, and its marks.
Message by_number(const Message& message, const std::string& language);

}  // namespace spssx::apps
