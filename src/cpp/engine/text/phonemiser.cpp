#include "engine/text/phonemiser.h"

#include <memory>
#include <mutex>

#include "engine/text/espeak.h"
#include "engine/text/espeak_guard.h"
#include "engine/text/espeak_system.h"
#include "engine/text/pieces.h"
#include "engine/text/unicode.h"
#include "engine/text/written_phones.h"

namespace spssx {

namespace {

constexpr std::size_t kRemembered = 4096, kLongestRemembered = 32;  // texts, and the bytes of one

struct Remembered {
  std::string asked, phonemes;
};

struct Shared {
  std::recursive_mutex mutex;  // recursive, because the host's callback may fork
  Phonemiser host;
  std::string library, data;
  std::unique_ptr<Espeak> loaded;
  std::vector<Remembered> remembered;  // each at the place that its hash gives

  Espeak& espeak() {
    if (!loaded) loaded = std::make_unique<Espeak>(library, data);
    return *loaded;
  }
};

// Never destroyed, since a thread may still be speaking while the host exits.
Shared& shared() {
  static Shared* const only = [] {
    // A child must not inherit espeak-ng in the middle of a call, nor a lock whose owner it lacks.
    on_fork([] { shared().mutex.lock(); }, [] { shared().mutex.unlock(); },
            [] { new (&shared().mutex) std::recursive_mutex; });
    return new Shared;
  }();
  return *only;
}

// espeak-ng marks a switch of language as in "(en)".
std::string without_switches(std::string phonemes) {
  for (std::size_t at = 0; (at = phonemes.find('(', at)) != phonemes.npos;) {
    const std::size_t end = phonemes.find_first_of(") \t", at);
    if (end != phonemes.npos && phonemes[end] == ')' && phonemes[at + 1] >= 'a' && phonemes[at + 1] <= 'z')
      phonemes.erase(at, end + 1 - at);
    else
      ++at;
  }
  return phonemes;
}

std::string separated(const std::string& ipa) {
  if (ipa.find('\t') != ipa.npos) return ipa;
  std::u32string phonemes;
  const std::u32string decoded = unicode::decode(ipa);
  for (const std::u32string_view word : split_at<char32_t>(decoded, ' ')) {
    for (const auto& [written, tone] : unspaced_phonemes(word))
      phonemes += tone.empty() ? U'\t' + written : written;
    phonemes += ' ';
  }
  return unicode::encode(phonemes);
}

// What crashes whole is read in halves, cut at a space if it has one.
std::string read_piece(Espeak& espeak, std::u32string_view piece, const std::string& language,
                       Notation notation) {
  if (const auto phonemes = espeak.phonemise(piece, language, notation)) return *phonemes;
  if (piece.size() < 2) return "";
  const std::size_t space = piece.substr(0, piece.size() * 3 / 4).rfind(' ');
  const std::size_t cut = space && space != piece.npos ? space : piece.size() / 2;
  return read_piece(espeak, piece.substr(0, cut), language, notation) + ' ' +
         read_piece(espeak, piece.substr(cut), language, notation);
}

std::string from_espeak(Espeak& espeak, const std::string& text, const std::string& language,
                        Notation notation) {
  const auto sounds = [&](const std::u32string& letters) {
    return phonemise(unicode::encode(letters), language, Notation::kIpa).find_first_not_of(" \t") !=
           text.npos;
  };
  std::string phonemes;
  for (const std::u32string& piece : safe_pieces(unicode::decode(text), language, sounds))
    (phonemes += phonemes.empty() ? "" : " ") += read_piece(espeak, piece, language, notation);
  return without_switches(phonemes);
}

}  // namespace

void use_espeak(const std::string& library, const std::string& data) {
  Shared& all = shared();
  const std::lock_guard lock(all.mutex);
  if (library == all.library && data == all.data) return;
  all.library = library;
  all.data = data;
  all.loaded.reset();
  all.remembered.clear();
}

void use_phonemiser(Phonemiser phonemiser) {
  const std::lock_guard lock(shared().mutex);
  shared().host = std::move(phonemiser);
}

std::string phonemise(const std::string& text, const std::string& language, Notation notation) {
  Shared& all = shared();
  const std::lock_guard lock(all.mutex);
  if (all.host) return separated(without_switches(all.host(text, language).value_or("")));
  if (text.size() > kLongestRemembered) return from_espeak(all.espeak(), text, language, notation);
  all.remembered.resize(kRemembered);
  const std::string asked = language + char(notation) + text;
  Remembered& place = all.remembered[std::hash<std::string>()(asked) % kRemembered];
  if (place.asked != asked) place = {asked, from_espeak(all.espeak(), text, language, notation)};
  return place.phonemes;
}

std::string espeak_version() {
  const std::lock_guard lock(shared().mutex);
  return shared().host ? "" : shared().espeak().version();
}

std::vector<EspeakLanguage> espeak_languages() {
  const std::lock_guard lock(shared().mutex);
  std::vector<EspeakLanguage> languages;
  for (const auto& [code, voice] : espeak_voices(shared().espeak().data()))
    languages.push_back({code, voice.name});
  return languages;
}

}  // namespace spssx
