// Which language, and which voice, reads each part of a text.
#pragma once

#include <deque>
#include <map>

#include "engine/text/front_end.h"
#include "engine/text/lexicon.h"

namespace spssx {

// A language as one voice reads it.
struct SpokenLanguage {
  const FrontEnd* voice = nullptr;
  std::shared_ptr<const LanguageRules> rules;
  Lexicons lexicons;
  bool borrowed = false;  // the voice did not learn it, and has only the nearest sounds
};

// What it gives lasts as long as it does. `around` is the language of the text around the part in question.
class LanguageChoice {
 public:
  // `given` overrides every other lexicon of the voice's language. It and `others` may be null.
  LanguageChoice(const FrontEnd& voice, std::shared_ptr<const Lexicon> given, OtherVoices* others, Warn warn);

  const SpokenLanguage& own() const { return languages_.front(); }

  // For a tag such as "de-AT". Another accent of the language around it changes the voice only `by_accent`.
  // Null if the language cannot be read.
  const SpokenLanguage* of_tag(const std::string& tag, const SpokenLanguage& around, bool by_accent);
  // The same, with no change of voice.
  const SpokenLanguage* in_voice(const std::string& tag, const SpokenLanguage& around);
  // For an installed voice's name, or several between spaces. Null if there is none.
  const SpokenLanguage* of_voice(const std::string& names);
  // For words in a script that is not the language's own. Null if they stay in that language.
  const SpokenLanguage* of_script(std::string_view script, const SpokenLanguage& around);

 private:
  const SpokenLanguage& add(const FrontEnd& voice, const std::string& code);
  const SpokenLanguage& native(const FrontEnd& voice) { return add(voice, voice.settings().language); }
  const SpokenLanguage* borrowed(const FrontEnd& voice, const std::vector<std::string>& codes);
  const SpokenLanguage* choose_for_script(std::string_view script, const SpokenLanguage& around);

  std::shared_ptr<const Lexicon> given_;
  OtherVoices* others_;
  Warn warn_;
  std::deque<SpokenLanguage> languages_;
  std::map<std::pair<std::string_view, const SpokenLanguage*>, const SpokenLanguage*> scripts_;
  std::optional<std::vector<std::string>> espeak_codes_;
};

}  // namespace spssx
