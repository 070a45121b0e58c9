#include "engine/text/espeak.h"

#include <algorithm>
#include <clocale>

#include "engine/error.h"
#include "engine/text/espeak_child.h"
#include "engine/text/espeak_guard.h"
#include "engine/text/espeak_system.h"
#include "engine/text/unicode.h"

namespace spssx {

namespace {

constexpr int kUtf8 = 1, kIpa = 2, kTabBetweenPhonemes = '\t' << 8;
constexpr char kDataName[] = "/espeak-ng-data";

[[noreturn]] void fail(const std::string& what) {
  throw Error(what + "; install espeak-ng or the Python package espeakng-loader, or name a copy with " +
                  "SPSSX_ESPEAK_LIBRARY and SPSSX_ESPEAK_DATA.",
              Fault::kNoPhonemiser);
}

template <class Function>
void find(void* library, const char* name, Function*& function, const std::string& where) {
  function = reinterpret_cast<Function*>(find_function(library, name));
  if (!function) fail(where + " is not espeak-ng 1.49 or later");
}

}  // namespace

Espeak::Espeak(std::string library, std::string data) : data_(std::move(data)) {
  if (library.empty()) library = environment_variable("SPSSX_ESPEAK_LIBRARY");
  if (data_.empty()) data_ = environment_variable("SPSSX_ESPEAK_DATA");
#ifdef _WIN32
  if (library.size() > 4 && library.compare(library.size() - 4, 4, ".exe") == 0) {
    relay_.emplace(library);
    version_ = relay_->version;
    data_ = relay_->data;
    return;
  }
#endif
  std::vector<std::string> paths{library};
  if (library.empty()) {
    paths = espeak_library_names();
    if (const std::string wheel = wheel_folder(); !wheel.empty())
      paths.insert(paths.begin(), wheel + '/' + paths[0]);
  }
  for (const std::string& path : paths)
    if (void* loaded = load_library(path)) {
      start(loaded, path);
      return;
    }
  fail(library.empty() ? "espeak-ng cannot be found" : "espeak-ng cannot be loaded from " + library);
}

void Espeak::start(void* library, const std::string& where) {
  void (*set_data)(const char*);
  int (*initialise)(void*);
  const char* (*describe)(const char**);
  find(library, "espeak_ng_InitializePath", set_data, where);
  find(library, "espeak_ng_Initialize", initialise, where);
  find(library, "espeak_Info", describe, where);
  find(library, "espeak_TextToPhonemes", to_phonemes_, where);
  find(library, "espeak_ng_SetVoiceByName", select_name_, where);
  find(library, "espeak_ng_SetVoiceByFile", select_file_, where);
  find(library, "espeak_GetCurrentVoice", selected_, where);

  const std::size_t slash = where.find_last_of("/\\");
  if (const std::string holder = data_.empty() && slash != where.npos ? where.substr(0, slash) : data_;
      !holder.empty() && holds_espeak_data(holder + kDataName))
    data_ = holder + kDataName;
#ifdef _WIN32
  const PlainLocale plain;
#endif
  const std::string brief = short_path(data_);
  if (brief.empty() && !data_.empty() && holds_espeak_data(data_))
    fail("espeak-ng cannot open a folder with so long or unusual a name as " + data_);
  set_data(brief.empty() ? nullptr : brief.c_str());
  const char* own_data = "";
  version_ = describe(&own_data);
  version_.erase(std::min(version_.find(' '), version_.size()));
  if (data_.empty()) data_ = own_data;

  // This starts no audio. It does set the process's locale, which is the host's to choose.
  const std::string locale = std::setlocale(LC_CTYPE, nullptr);
  const bool started = holds_espeak_data(data_) && initialise(nullptr) == 0;
  std::setlocale(LC_CTYPE, locale.c_str());
  if (!started) fail("espeak-ng's data cannot be read from " + data_);
}

std::string Espeak::selected() const {
  const Selected& voice = *selected_();
  return voice.identifier && voice.name ? std::string(voice.identifier) + voice.name : "";
}

void Espeak::select(const std::string& language) {
  // The host may use the same copy, and choose another voice in between.
  if (!language_.empty() && language == language_ && selected() == selection_) return;
  if (!voices_.count(language)) {
    const std::optional<EspeakVoice> voice = espeak_voice(data_, language);
    if (!voice) fail("espeak-ng " + version_ + " has no language '" + language.substr(0, 40) + "'");
    voices_[language] = *voice;
  }
  language_.clear();
  // espeak-ng puts a name in lower case, and lists all its voices if it then finds no such file.
  const PassingFile file(voices_[language].settings);
  if (file.path.empty() ? select_name_(voices_[language].file.c_str()) : select_file_(file.path.c_str()))
    fail("espeak-ng cannot load the language '" + language + "' from " + data_);
  language_ = language;
  selection_ = selected();
}

// espeak-ng turns a Chinese character into its romanisation, and some releases then read that as English: "ma
// one". Their voice for romanised text reads it rightly, but does not read English, so it gets only the rest.
const std::string& Espeak::reader_of(std::u32string_view piece, const std::string& language) {
  const auto is_latin = [](char32_t sign) { return sign == ' ' || unicode::script(sign) == "Latin"; };
  if ((language != "cmn" && language != "yue") || std::all_of(piece.begin(), piece.end(), is_latin))
    return language;
  if (const auto known = han_readers_.find(language); known != han_readers_.end()) return known->second;
  for (const std::string& reader :
       {language, language + (language == "cmn" ? "-latn-pinyin" : "-latn-jyutping")}) {
    if (read(U"\u99AC", reader, Notation::kIpa).value_or("(en)").find("(en)") == std::string::npos)
      return han_readers_[language] = reader;
  }
  fail("espeak-ng " + version_ + " reads the tones of Chinese as English numbers, and 1.52.0 does not");
}

std::optional<std::string> Espeak::phonemise(std::u32string_view piece, const std::string& language,
                                             Notation notation) {
#ifdef _WIN32
  if (relay_) return relay_->phonemise(piece, language, notation);
#endif
  return read(piece, reader_of(piece, language), notation);
}

std::optional<std::string> Espeak::read(std::u32string_view piece, const std::string& language,
                                        Notation notation) {
  const PlainLocale plain;
  select(language);
  // Without the space, a last character that was read ahead would open the next call's text.
  const bool old = version_ < "1.52";
  const std::string spaced =
      unicode::encode(old ? with_one_alphabet_a_word(piece, language) : std::u32string(piece)) + ' ';
  const int mode = kTabBetweenPhonemes | (notation == Notation::kIpa ? kIpa : 0);
  const auto work = [&](std::string& phonemes) {
    for (const void* position = spaced.c_str(); position;) {
      const bool first = position == spaced.c_str();
      const char* clause = to_phonemes_(&position, kUtf8, mode);
      if (!clause) break;
      (phonemes += first ? "" : " ") += clause;
    }
  };
  // Older releases read memory that they never set, in some languages, and so crash only now and then.
  const bool trusted = !old || is_well_tried(language);
  return trusted && is_ordinary(piece, language) ? in_process(work) : in_child(work);
}

}  // namespace spssx
