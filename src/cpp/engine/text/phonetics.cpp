#include "engine/text/phonetics.h"

#include <algorithm>
#include <array>
#include <climits>

#include "engine/text/unicode.h"

namespace spssx {

namespace {

using Classes = std::vector<std::string_view>;

struct Class {
  std::string_view name;
  std::u32string_view members;
  int sonority = 0;
};

struct Union {
  std::string_view name, members[5];
};

constexpr std::u32string_view kHeights[]{U"iyɨʉɯu", U"ɪʏᵻᵿʊ", U"eøɘɵɤo", U"əɚ", U"ɛœɜɝɞʌɔ", U"æɐ", U"aɶɑɒ"};
constexpr std::string_view kOpenerThan[]{"opener-than-0", "opener-than-1", "opener-than-2",
                                         "opener-than-3", "opener-than-4", "opener-than-5"};
constexpr Class kBackness[]{{"front", U"iyɪʏeøɛœæɶ"}, {"central", U"ɨʉᵻᵿɘɵəɚɜɝɞɐa"}, {"back", U"ɯuʊɤoʌɔɑɒ"}};
constexpr std::string_view kEndings[][2]{{"ends-front", "ends-high-front"},
                                         {"ends-central", "ends-high-central"},
                                         {"ends-back", "ends-high-back"}};

constexpr Class kStop{"stop", U"pbtdʈɖcɟkgqɢʔʡɓɗʄɠʛʘǀǃǂǁ"};
constexpr Class kFricative{"fricative", U"ɸβfvθðszʃʒʂʐɕʑçʝxɣχʁħʕhɦɬɮʍɧʜʢ", 1};
constexpr Class kManners[]{kStop,
                           {"nasal", U"mɱnɳɲŋɴ", 2},
                           kFricative,
                           {"trill", U"ʙrʀɾɽɺⱱ", 3},
                           {"liquid", U"lɫɭʎʟɹɻ", 3},
                           {"glide", U"jwɥɰʋ", 4}};
constexpr int kVowelSonority = 5;
constexpr Class kPlaces[]{{"bilabial", U"pbmɸβʙɓwʍɥʘ"}, {"labiodental", U"ɱfvʋⱱ"},
                          {"dental", U"θðǀ"},           {"alveolar", U"tdnszrɾɺlɫɹɬɮɗǃǁ"},
                          {"postalveolar", U"ʃʒɕʑɧ"},   {"retroflex", U"ʈɖɳʂʐɽɭɻ"},
                          {"palatal", U"cɟɲçʝʎjʄǂ"},    {"velar", U"kgŋxɣɰʟɠ"},
                          {"uvular", U"qɢɴχʁʀʛ"},       {"glottal", U"ʔʡħʕhɦʜʢ"}};
constexpr Class kTraits[]{{"rounded", U"yʉuʏᵿʊøɵoœɞɔɶɒwʍɥʷ"},
                          {"rhotic", U"rʀɾɽɺɹɻʁɚɝ˞"},
                          {"lateral", U"lɫɭʎʟɬɮɺ"},
                          {"sibilant", U"szʃʒʂʐɕʑ"},
                          {"reduced", U"əɚɐᵻᵿ"},
                          {"long", U"ː"},
                          {"palatalised", U"ʲɕʑ"},
                          {"aspirated", U"ʰʱ"},
                          {"pharyngealised", U"ˤˠɫ"},
                          {"glottalic", U"ʼɓɗʄɠʛ"},
                          {"nasalised", U"\u0303"}};
constexpr std::u32string_view kSyllabicMarks = U"\u0329\u030d";
constexpr std::u32string_view kVoiceless = U"ptʈckqʔʡɸfθsʃʂɕçxχħhɬʍɧʜʘǀǃǂǁ";
constexpr Union kUnions[]{{"labial", {"bilabial", "labiodental"}},
                          {"coronal", {"dental", "alveolar", "postalveolar", "retroflex"}},
                          {"dorsal", {"palatal", "velar", "uvular"}},
                          {"anterior", {"bilabial", "labiodental", "dental", "alveolar"}},
                          {"obstruent", {"stop", "affricate", "fricative"}},
                          {"plosive", {"stop", "affricate"}},
                          {"noisy", {"affricate", "fricative"}},
                          {"sonorant", {"vowel", "nasal", "trill", "liquid", "glide"}},
                          {"approximant", {"liquid", "glide"}},
                          {"vocalic", {"vowel", "liquid", "glide"}},
                          {"continuant", {"vowel", "fricative", "liquid", "glide"}},
                          {"high-front", {"ends-high-front", "palatal", "palatalised"}}};

// Asked of every sign that is read, so those of the IPA's usual blocks are looked up at once.
constexpr char32_t kTabled = 0x400;
enum Kind : char { kNeither, kConsonant, kVowel };
constexpr auto kKinds = [] {
  std::array<Kind, kTabled> kinds{};
  const auto enter = [&kinds](std::u32string_view signs, Kind kind) {
    for (const char32_t sign : signs)
      if (sign < kTabled) kinds[sign] = kind;
  };
  for (const Class& manner : kManners) enter(manner.members, kConsonant);
  for (const std::u32string_view height : kHeights) enter(height, kVowel);
  return kinds;
}();

template <std::size_t kSize>
const Class* holder(const Class (&table)[kSize], char32_t sign) {
  for (const Class& row : table)
    if (is_among(sign, row.members)) return &row;
  return nullptr;
}

// From 0, the closest. -1 if it is no vowel.
int height_of(char32_t sign) {
  for (int height = 0; height < int(std::size(kHeights)); ++height)
    if (is_among(sign, kHeights[height])) return height;
  return -1;
}

bool has(const Classes& classes, std::string_view name) {
  return std::find(classes.begin(), classes.end(), name) != classes.end();
}

// A phone in the IPA's own signs.
struct Sound {
  std::u32string signs, letters, vowels;

  explicit Sound(std::u32string_view phone) {
    for (const char32_t sign : phone) {
      if (is_ipa_letter(sign) || holder(kTraits, sign) || is_among(sign, kSyllabicMarks))
        signs += sign;
      else
        signs += unicode::sound_of_name(sign);
    }
    for (const char32_t sign : signs) {
      if (is_ipa_letter(sign)) letters += sign;
      if (is_ipa_vowel(sign)) vowels += sign;
    }
  }

  bool syllabic() const { return !vowels.empty() || signs.find_first_of(kSyllabicMarks) != signs.npos; }

  bool affricate() const {
    return is_among(letters[0], kStop.members) && letters.back() != 'h' &&
           is_among(letters.back(), kFricative.members);
  }
};

Classes vowel_classes(const std::u32string& vowels) {
  const int height = height_of(vowels[0]);
  Classes classes{"vowel", "voiced", height < 2 ? "high" : height < 5 ? "mid" : "low"};
  classes.push_back(holder(kBackness, vowels[0])->name);
  classes.insert(classes.end(), kOpenerThan, kOpenerThan + height);
  classes.push_back(kEndings[holder(kBackness, vowels.back()) - kBackness][height_of(vowels.back()) < 2]);
  if (vowels.find_first_not_of(vowels[0]) != vowels.npos)
    classes.insert(classes.end(), {"diphthong", "long"});
  return classes;
}

Classes consonant_classes(const Sound& sound) {
  const char32_t first = sound.letters[0];
  Classes classes{"consonant", is_among(first, kVoiceless) ? "voiceless" : "voiced"};
  classes.push_back(sound.affricate() ? "affricate" : holder(kManners, first)->name);
  if (const Class* place = holder(kPlaces, sound.affricate() ? sound.letters.back() : first))
    classes.push_back(place->name);
  return classes;
}

}  // namespace

bool is_ipa_vowel(char32_t sign) { return sign < kTabled ? kKinds[sign] == kVowel : height_of(sign) >= 0; }

bool is_ipa_letter(char32_t sign) {
  return sign < kTabled ? kKinds[sign] != kNeither : is_ipa_vowel(sign) || holder(kManners, sign);
}

Classes classes_of(std::u32string_view phone) {
  const Sound sound(phone);
  Classes classes;
  if (!sound.letters.empty())
    classes = sound.vowels.empty() ? consonant_classes(sound) : vowel_classes(sound.vowels);
  std::u32string described = sound.signs;
  if (sound.vowels.size() > 1)  // a diphthong has the traits of its start
    std::replace(described.begin(), described.end(), sound.vowels.back(), sound.vowels[0]);
  for (const Class& trait : kTraits)
    if (described.find_first_of(trait.members) != described.npos) classes.push_back(trait.name);
  if (sound.syllabic()) classes.push_back("syllabic");
  if (sound.letters.size() == 2 && sound.letters[0] == sound.letters[1]) classes.push_back("long");
  for (const Union& joined : kUnions)
    for (const std::string_view member : joined.members)
      if (has(classes, member)) classes.push_back(joined.name);
  std::sort(classes.begin(), classes.end());
  classes.erase(std::unique(classes.begin(), classes.end()), classes.end());
  return classes;
}

bool is_syllabic(std::u32string_view phone) { return Sound(phone).syllabic(); }

int sonority(std::u32string_view phone) {
  const Sound sound(phone);
  if (!sound.vowels.empty()) return kVowelSonority;
  return sound.letters.empty() || sound.affricate() ? 0 : holder(kManners, sound.letters[0])->sonority;
}

const std::u32string& nearest_phone(std::u32string_view phone,
                                    const std::vector<std::u32string>& candidates) {
  const Classes wanted = classes_of(phone);
  const std::u32string* nearest = &candidates.front();
  int least = INT_MAX;
  for (const std::u32string& candidate : candidates) {
    const Classes found = classes_of(candidate);
    int differences = int(wanted.size() + found.size());
    for (const std::string_view name : wanted) differences -= 2 * has(found, name);
    const int distance = 2 * differences + 8 * (has(wanted, "vowel") != has(found, "vowel")) -
                         3 * (candidate.compare(0, 1, phone.substr(0, 1)) == 0);
    if (distance < least) least = distance, nearest = &candidate;
  }
  return *nearest;
}

}  // namespace spssx
