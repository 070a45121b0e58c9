#include "engine/text/scripts.h"

#include <algorithm>
#include <set>

#include "engine/text/pieces.h"
#include "engine/text/rules/language.h"
#include "engine/text/unicode.h"
#include "engine/text/written_phones.h"

namespace spssx {

bool has_script(const LanguageRules& language, std::string_view script) {
  const auto lists = [](std::optional<std::string_view> text, std::string_view word) {
    const std::vector<std::string_view> words = split_at(text.value_or(""), ' ');
    return std::find(words.begin(), words.end(), word) != words.end();
  };
  return script == "Latin" || lists(language.look_up("settings", "scripts"), script) ||
         lists(language.look_up("script", script), language.base);
}

std::string scripts_of(const FrontEndSettings& settings) {
  // Every script has sixteen letters in a row somewhere in the first two planes.
  constexpr char32_t kStride = 16, kEnd = 0x20000;
  std::set<std::string_view> scripts;
  if (settings.language == kLettersOnly) {
    for (const std::string& phone : settings.phones)
      for (const char32_t sign : unicode::decode(phone)) scripts.insert(unicode::script(sign));
  } else {
    for (char32_t sign = 0; sign < kEnd; sign += kStride) scripts.insert(unicode::script(sign));
  }
  const auto language = language_rules(settings.language, settings.rules);
  std::string names;
  for (const std::string_view script : scripts) {
    if (script.empty() || (settings.language != kLettersOnly && !has_script(*language, script))) continue;
    if (!names.empty()) names += ' ';
    names += script;
  }
  return names;
}

}  // namespace spssx
