#include "engine/text/language_choice.h"

#include <algorithm>

#include "engine/text/espeak_locales.h"
#include "engine/text/lexicon_file.h"
#include "engine/text/phonemiser.h"
#include "engine/text/pieces.h"
#include "engine/text/rules/language.h"
#include "engine/text/scripts.h"
#include "engine/text/written_phones.h"

namespace spssx {

namespace {

std::string without_accent(const std::string& code) { return code.substr(0, code.find('-')); }

std::vector<std::string> codes_for(std::string tag) {
  for (char& sign : tag) sign = sign == '_' ? '-' : sign >= 'A' && sign <= 'Z' ? char(sign + 32) : sign;
  return nearest_languages(tag);
}

bool is_one_of(const SpokenLanguage& language, const std::vector<std::string>& codes) {
  return language.rules->base == without_accent(codes.back());
}

}  // namespace

LanguageChoice::LanguageChoice(const FrontEnd& voice, std::shared_ptr<const Lexicon> given,
                               OtherVoices* others, Warn warn)
    : given_(std::move(given)), others_(others), warn_(std::move(warn)) {
  native(voice);
}

const SpokenLanguage& LanguageChoice::add(const FrontEnd& voice, const std::string& code) {
  for (const SpokenLanguage& known : languages_) {
    if (known.voice == &voice && known.rules->code == code) return known;
  }
  SpokenLanguage language;
  language.voice = &voice;
  language.borrowed = code != voice.settings().language;
  language.rules = language.borrowed ? language_rules(code) : voice.rules();
  if (languages_.empty() || language.rules->base == own().rules->base) language.lexicons.add(given_);
  if (others_) language.lexicons.add(user_lexicon(code, warn_));
  if (!language.borrowed) language.lexicons.add(voice.lexicon());
  return languages_.emplace_back(std::move(language));
}

// The first of the codes that espeak-ng knows.
const SpokenLanguage* LanguageChoice::borrowed(const FrontEnd& voice, const std::vector<std::string>& codes) {
  if (voice.settings().language == kLettersOnly) return nullptr;
  if (!espeak_codes_) {
    espeak_codes_.emplace();
    // A host's phonemiser has no list of its languages, and is trusted only with the voice's own.
    if (!espeak_version().empty()) {
      for (const EspeakLanguage& language : espeak_languages()) espeak_codes_->push_back(language.code);
    }
  }
  const auto known =
      std::find_first_of(codes.begin(), codes.end(), espeak_codes_->begin(), espeak_codes_->end());
  return known == codes.end() ? nullptr : &add(voice, *known);
}

const SpokenLanguage* LanguageChoice::in_voice(const std::string& tag, const SpokenLanguage& around) {
  const std::vector<std::string> codes = codes_for(tag);
  if (is_one_of(around, codes)) return &around;
  const SpokenLanguage& learnt = native(*around.voice);
  return is_one_of(learnt, codes) ? &learnt : borrowed(*around.voice, codes);
}

const SpokenLanguage* LanguageChoice::of_tag(const std::string& tag, const SpokenLanguage& around,
                                             bool by_accent) {
  const std::vector<std::string> codes = codes_for(tag);
  const SpokenLanguage& learnt = native(*around.voice);
  const SpokenLanguage* at_hand = is_one_of(learnt, codes)  ? &learnt
                                  : is_one_of(own(), codes) ? &own()
                                                            : nullptr;
  // A voice that reads letters does not know its language, which is most likely that of the whole text.
  if (!by_accent && learnt.rules->code == kLettersOnly) return &learnt;
  const auto has_accent = [&](const std::string& code) {
    return std::count(codes.begin(), codes.end(), code) > 0;
  };
  const bool names_accent = codes.front() != without_accent(codes.front());
  if (at_hand && (!by_accent || !names_accent || has_accent(at_hand->rules->code))) return at_hand;
  const FrontEnd* installed = others_ ? others_->of_language(tag) : nullptr;
  if (installed && (!at_hand || has_accent(installed->settings().language))) return &native(*installed);
  return at_hand ? at_hand : borrowed(*around.voice, codes);
}

const SpokenLanguage* LanguageChoice::of_voice(const std::string& names) {
  std::vector<std::string_view> candidates = split_at<char>(names, ' ');
  candidates.insert(candidates.begin(), names);  // one name may hold spaces
  for (const std::string_view name : candidates) {
    if (const FrontEnd* voice = others_ ? others_->named(std::string(name)) : nullptr) return &native(*voice);
  }
  return nullptr;
}

const SpokenLanguage* LanguageChoice::of_script(std::string_view script, const SpokenLanguage& around) {
  // In a recording's transcript, the phones of another language would be learnt as the voice's own.
  if (!others_) return nullptr;
  const auto [known, is_new] = scripts_.try_emplace({script, &around}, nullptr);
  if (is_new) known->second = choose_for_script(script, around);
  return known->second;
}

const SpokenLanguage* LanguageChoice::choose_for_script(std::string_view script,
                                                        const SpokenLanguage& around) {
  const LanguageRules& rules = *around.rules;
  if (script == "Latin") {
    // espeak-ng reads these as English by itself, so only another voice can do better.
    if (!rules.look_up("without-latin", rules.base)) return nullptr;
    if (own().rules->code != kLettersOnly && !rules.look_up("without-latin", own().rules->base))
      return &own();
    const FrontEnd* english = others_->of_language("en");
    return english ? &native(*english) : nullptr;
  }
  if (has_script(*own().rules, script)) return &own();
  if (const FrontEnd* installed = others_->of_script(script)) return &native(*installed);
  std::string_view readers = rules.look_up("script", script).value_or("");
  const std::string commonest(reading::take(readers, " "));
  if (commonest.empty() || rules.look_up("garbled", commonest)) return nullptr;
  return borrowed(*around.voice, {commonest});
}

}  // namespace spssx
