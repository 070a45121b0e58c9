#include "engine/speech/voice_choice.h"

#include <algorithm>
#include <cctype>
#include <optional>
#include <tuple>

#include "engine/text/espeak_locales.h"
#include "engine/text/written_phones.h"

namespace spssx {
namespace {

std::string lower(std::string text) {
  for (char& sign : text) sign = sign == '_' ? '-' : sign >= 'A' && sign <= 'Z' ? char(sign + 32) : sign;
  return text;
}

std::string base_of(const std::string& code) { return code.substr(0, code.find('-')); }

// 0 for the very accent, more for another, and nothing for another language.
std::optional<int> accent_distance(const InstalledVoice& voice, const std::string& locale) {
  const std::string code = lower(locale.substr(0, locale.find_first_of(".@")));
  const std::vector<std::string> nearest =
      nearest_languages(code == "und" ? std::string(kLettersOnly) : code);
  const auto exact = std::find(nearest.begin(), nearest.end(), voice.language);
  if (exact == nearest.end() && base_of(voice.language) != base_of(nearest.back())) return {};
  return int(exact - nearest.begin());
}

// `distance` says how far a voice is from what is wanted, or gives nothing if it will not do.
template <class Distance>
const InstalledVoice* best_of(const VoiceList& voices, Distance distance) {
  const InstalledVoice* best = nullptr;
  std::tuple<int, int, std::int64_t> least;
  for (const InstalledVoice& voice : voices) {
    const std::optional<int> away = voice.problem.empty() ? distance(voice) : std::nullopt;
    if (!away) continue;
    // Of two defaults for one language, the later choice wins whatever its accent.
    const bool chosen = voice.standing == InstalledVoice::kDefault;
    const std::tuple<int, int, std::int64_t> rank{voice.standing, chosen ? 0 : *away, voice.order};
    if (best && rank >= least) continue;
    best = &voice;
    least = rank;
  }
  return best;
}

template <class Test>
const InstalledVoice* first_that(const VoiceList& voices, Test passes) {
  return best_of(
      voices, [&](const InstalledVoice& voice) { return passes(voice) ? std::optional(0) : std::nullopt; });
}

}  // namespace

bool InstalledVoice::speaks(const std::string& locale) const {
  return problem.empty() && accent_distance(*this, locale);
}

bool InstalledVoice::reads(std::string_view script) const {
  return (' ' + scripts + ' ').find(' ' + std::string(script) + ' ') != std::string::npos;
}

std::string InstalledVoice::language_tag() const {
  if (language == kLettersOnly) return "und";
  if (base_of(language) == "cmn") return "zh";
  std::string tag = language;
  const std::size_t dash = tag.find('-');
  if (dash != tag.npos && std::min(tag.find('-', dash + 1), tag.size()) == dash + 3)
    for (const std::size_t at : {dash + 1, dash + 2})
      tag[at] = char(std::toupper(static_cast<unsigned char>(tag[at])));
  return tag;
}

const InstalledVoice* voice_named(const VoiceList& voices, const std::string& name) {
  const InstalledVoice* found = nullptr;
  for (const InstalledVoice& voice : voices) {
    if (voice.name == name) return &voice;
    if (!found && lower(voice.name) == lower(name)) found = &voice;
  }
  return found;
}

const InstalledVoice* voice_of_language(const VoiceList& voices, const std::string& locale) {
  return best_of(voices, [&](const InstalledVoice& voice) { return accent_distance(voice, locale); });
}

const InstalledVoice* voice_of_script(const VoiceList& voices, std::string_view script) {
  // Japanese and Korean borrow Chinese characters, but a text of nothing else is Chinese.
  if (script == "Han")
    for (const char* language : {"cmn", "yue"})
      if (const InstalledVoice* chinese = voice_of_language(voices, language)) return chinese;
  return first_that(voices, [&](const InstalledVoice& voice) { return voice.reads(script); });
}

const InstalledVoice* choose_voice(const VoiceList& voices, const std::string& name,
                                   const std::string& locale) {
  const InstalledVoice* first = first_that(voices, [](const InstalledVoice&) { return true; });
  if (!first) return nullptr;
  const InstalledVoice* named = voice_named(voices, name);
  if (named && !named->problem.empty()) named = nullptr;
  // A voice that reads letters may well be of the language that is asked for.
  if (named && (named->language == kLettersOnly || named->speaks(locale))) return named;
  if (!named && first->standing == InstalledVoice::kDefault && first->language == kLettersOnly) return first;
  const InstalledVoice* native = locale == "und" ? nullptr : voice_of_language(voices, locale);
  if (native || named) return native ? native : named;
  const bool is_language = locale.size() > 1;  // and not the locale "C"
  const InstalledVoice* speller =
      is_language ? voice_of_language(voices, std::string(kLettersOnly)) : nullptr;
  return speller ? speller : first;
}

VoiceList list_voices(const VoicePlaces& places, const VoiceList& known,
                      const std::function<void(InstalledVoice&)>& describe) {
  VoiceList found;
  const auto add = [&](const std::string& name, const std::string& path) {
    // MinGW gives whole seconds, within which a file may have been cut short or finished.
    const FileStamp stamp = stamp_of(path);
    const std::int64_t changed = stamp.changed + std::int64_t(stamp.size % 1000003);
    for (const InstalledVoice& voice : known) {
      if (voice.path == path && voice.changed == changed) return found.push_back(voice);
    }
    InstalledVoice& voice = found.emplace_back();
    voice.name = name;
    voice.path = path;
    voice.changed = changed;
    describe(voice);
    voice.language = lower(voice.language);
  };
  const std::map<std::string, std::string> shipped = voices_in(places.shipped);
  std::map<std::string, std::string> files = voices_in(places.own);
  files.insert(shipped.begin(), shipped.end());
  for (const auto& [name, path] : files)
    if (name != kBuiltInName && name.find_first_of("\t\r\n") == name.npos) add(name, path);
  if (!places.built_in.empty()) add(kBuiltInName, places.built_in);

  // Whoever passes on a folder with a voice in it means that voice to be heard.
  std::vector<std::string> defaults = default_voices(places.own);
  for (const auto& voice : shipped) defaults.push_back(voice.first);
  for (InstalledVoice& voice : found) {
    const auto chosen = std::find(defaults.begin(), defaults.end(), voice.name);
    if (chosen != defaults.end()) {
      voice.standing = InstalledVoice::kDefault;
      voice.order = chosen - defaults.begin();
    } else {
      voice.standing = voice.name == kBuiltInName ? InstalledVoice::kBuiltIn : InstalledVoice::kOther;
      voice.order = voice.changed;
    }
  }
  return found;
}

}  // namespace spssx
