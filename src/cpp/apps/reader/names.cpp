#include "apps/reader/names.h"

#include <algorithm>

#include "engine/error.h"
#include "engine/text/phonemiser.h"
#include "engine/text/pieces.h"
#include "engine/text/unicode.h"

namespace spssx::apps {
namespace {

using View = std::u32string_view;

// The commoner accents come first, and a language's list of names may stop early.
constexpr View kAccents =
    U"\u0300\u0301\u0302\u0303\u0308\u030A\u0327\u030C\u0304\u0306\u0307\u0328\u030B\u0323\u0309\u031B\u0326";

constexpr std::string_view kScripts[]{"Cyrillic", "Greek", "Arabic",   "Hebrew",   "Han",  "Hiragana",
                                      "Hangul",   "Thai",  "Armenian", "Georgian", "Latin"};

struct Vocabulary {
  std::string_view language;
  View own_letters;  // accented ones that have names of their own, in lower case
  View character;
  View accents, scripts;  // in the order of kAccents and kScripts, with bars between them
};

constexpr Vocabulary kVocabularies[]{
    {"en", U"", U"character",
     U"grave|acute|circumflex|tilde|umlaut|ring|cedilla|caron|macron|breve|dot above|ogonek|double acute|"
     U"dot below|hook|horn|comma below",
     U"Cyrillic|Greek|Arabic|Hebrew|Chinese|Japanese|Korean|Thai|Armenian|Georgian|Latin"},
    {"de", U"äöü", U"Zeichen",
     U"Gravis|Akut|Zirkumflex|Tilde|Trema|Ring|Cedille|Hatschek|Makron|Breve|Punkt oben|Ogonek|Doppelakut|"
     U"Punkt unten|Haken|Horn|Komma unten",
     U"Kyrillisch|Griechisch|Arabisch|Hebräisch|Chinesisch|Japanisch|Koreanisch|Thai|Armenisch|Georgisch|"
     U"Lateinisch"},
    {"es", U"ñ", U"carácter",
     U"con acento grave|con acento|con circunflejo|con virgulilla|con diéresis|con anillo|con cedilla|"
     U"con carón|con macrón|con breve|con punto encima|con ogonek|con doble acento|con punto debajo",
     U"cirílico|griego|árabe|hebreo|chino|japonés|coreano|tailandés|armenio|georgiano|latino"},
    {"fr", U"", U"caractère",
     U"accent grave|accent aigu|accent circonflexe|tilde|tréma|rond en chef|cédille|caron|macron|brève|"
     U"point en chef|ogonek|double accent aigu|point souscrit|crochet|corne|virgule souscrite",
     U"cyrillique|grec|arabe|hébreu|chinois|japonais|coréen|thaï|arménien|géorgien|latin"},
    {"it", U"", U"carattere",
     U"con accento grave|con accento acuto|con circonflesso|con tilde|con dieresi|con anello|con cediglia",
     U"cirillico|greco|arabo|ebraico|cinese|giapponese|coreano|tailandese|armeno|georgiano|latino"},
    {"nl", U"", U"teken", U"accent grave|accent aigu|circonflexe|tilde|trema|ring|cedille",
     U"Cyrillisch|Grieks|Arabisch|Hebreeuws|Chinees|Japans|Koreaans|Thai|Armeens|Georgisch|Latijns"},
    {"pt", U"", U"caractere", U"grave|agudo|circunflexo|til|trema|com anel|cedilha",
     U"cirílico|grego|árabe|hebraico|chinês|japonês|coreano|tailandês|arménio|georgiano|latino"},
    {"ru", U"", U"символ",
     U"гравис|акут|циркумфлекс|тильда|умлаут|кружок|седиль|гачек|макрон|бреве|точка сверху|огонек|"
     U"двойной акут|точка снизу",
     U"кириллица|греческий|арабский|иврит|китайский|японский|корейский|тайский|армянский|грузинский|"
     U"латиница"},
};
constexpr const Vocabulary& kEnglish = kVocabularies[0];

const Vocabulary* own_vocabulary(const std::string& language) {
  for (const Vocabulary& vocabulary : kVocabularies)
    if (language.substr(0, language.find('-')) == vocabulary.language) return &vocabulary;
  return nullptr;
}

std::u32string name_at(View Vocabulary::* list, std::size_t number, const std::string& language) {
  const Vocabulary* own = own_vocabulary(language);
  std::vector<View> names = split_at((own ? *own : kEnglish).*list, U'|');
  if (number >= names.size()) names = split_at(kEnglish.*list, U'|');
  return std::u32string(names.at(number));
}

bool sound_alike(View first, View second, const std::string& language) {
  try {
    return phonemise(unicode::encode(first), language, Notation::kIpa) ==
           phonemise(unicode::encode(second), language, Notation::kIpa);
  } catch (const Error&) {
    return false;  // the voice will report it when it speaks
  }
}

// Where there are no names for accents, espeak-ng's name for the letter is better than an English one, if
// only it differs from the bare letter's.
bool is_named_whole(View whole, View bare, const std::string& language) {
  if (language == "letters") return true;
  const Vocabulary* own = own_vocabulary(language);
  if (own && unicode::script(bare[0]) == "Latin")
    return own->own_letters.find(unicode::lower(whole)) != View::npos;
  return whole.size() == 1 && !sound_alike(whole, bare, language);
}

}  // namespace

NamedLetter name_accents(View character, const std::string& language) {
  NamedLetter named;
  for (const char32_t sign : unicode::nfd(character)) {
    const std::size_t accent = kAccents.find(sign);
    if (accent == View::npos)
      named.letter += sign;
    else
      named.accents += name_at(&Vocabulary::accents, accent, language) + U' ';
  }
  named.letter = unicode::nfc(named.letter);
  if (named.letter.empty()) return named;
  const std::u32string whole = unicode::nfc(character);
  if (named.accents.empty() || !unicode::is_letter(whole[0]) || is_named_whole(whole, named.letter, language))
    return {whole, {}};
  return named;
}

std::u32string script_name(std::string_view script, const std::string& language) {
  const auto known = std::find(std::begin(kScripts), std::end(kScripts), script);
  if (known == std::end(kScripts)) return unicode::decode(script);
  return name_at(&Vocabulary::scripts, std::size_t(known - kScripts), language);
}

bool can_be_spelt(std::string_view script) {
  return script == "Cyrillic" || script == "Greek" || script == "Hebrew" || script == "Arabic";
}

std::u32string word_for_character(const std::string& language) {
  return name_at(&Vocabulary::character, 0, language);
}

}  // namespace spssx::apps
