#include "apps/installed_voices.h"

#include <cctype>
#include <filesystem>
#include <optional>
#include <tuple>

#include "engine/text/espeak_locales.h"

namespace spssx::apps {
namespace {

constexpr char kLetters[] = "letters";  // such a voice does not know its language
constexpr std::size_t kMostOpen = 3;

std::string lower(std::string text) {
  for (char& sign : text) sign = sign == '_' ? '-' : sign >= 'A' && sign <= 'Z' ? char(sign + 32) : sign;
  return text;
}

std::string base_of(const std::string& code) { return code.substr(0, code.find('-')); }

// 0 for the very accent, more for another, and nothing for another language.
std::optional<int> accent_distance(const InstalledVoice& voice, const std::string& locale) {
  const std::string code = lower(locale.substr(0, locale.find_first_of(".@")));
  const std::vector<std::string> nearest = nearest_languages(code == "und" ? kLetters : code);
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
  if (language == kLetters) return "und";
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
  if (named && (named->language == kLetters || named->speaks(locale))) return named;
  if (!named && first->standing == InstalledVoice::kDefault && first->language == kLetters) return first;
  const InstalledVoice* native = locale == "und" ? nullptr : voice_of_language(voices, locale);
  if (native || named) return native ? native : named;
  const bool is_language = locale.size() > 1;  // and not the locale "C"
  const InstalledVoice* speller = is_language ? voice_of_language(voices, kLetters) : nullptr;
  return speller ? speller : first;
}

InstalledVoice InstalledVoices::describe(const std::string& name, const std::string& path) {
  InstalledVoice voice;
  voice.name = name;
  voice.path = path;
  std::error_code ignored;
  const auto file = std::filesystem::u8path(path);
  // MinGW gives whole seconds, within which a file may have been cut short or finished.
  voice.changed = std::filesystem::last_write_time(file, ignored).time_since_epoch().count() +
                  std::int64_t(std::filesystem::file_size(file, ignored) % 1000003);
  for (const InstalledVoice& known : voices_)
    if (known.path == path && known.changed == voice.changed) return known;
  try {
    const spssx_voice* handle = open(voice);
    voice.language = lower(spssx_voice_describe(handle, SPSSX_LANGUAGE));
    voice.scripts = spssx_voice_describe(handle, SPSSX_SCRIPTS);
    voice.rate = spssx_voice_rate(handle);
    if (voice.language.empty()) voice.problem = path + kOnlyLabels;
  } catch (const Failure& error) {
    voice.problem = error.what();
    if (error.status == SPSSX_NO_FILE) voice.changed = 0;  // it may only be locked, so it is tried again
  }
  if (log && !voice.problem.empty()) log(voice.problem);
  return voice;
}

const VoiceList& InstalledVoices::list() {
  const std::map<std::string, std::string> shipped = voices_in(places_.shipped);
  std::map<std::string, std::string> files = voices_in(places_.own);
  files.insert(shipped.begin(), shipped.end());
  VoiceList found;
  for (const auto& [name, path] : files)
    if (name != kBuiltInName && name.find_first_of("\t\r\n") == name.npos)
      found.push_back(describe(name, path));
  if (!places_.built_in.empty()) found.push_back(describe(kBuiltInName, places_.built_in));

  // Whoever passes on a folder with a voice in it means that voice to be heard.
  std::vector<std::string> defaults = default_voices(places_.own);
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
  voices_ = std::move(found);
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
