#include "engine/text/syllables.h"

#include <utility>

#include "engine/labels/label.h"
#include "engine/text/phonetics.h"
#include "engine/text/pieces.h"
#include "engine/text/unicode.h"

namespace spssx {

namespace {

using unicode::Category;

// espeak-ng leaves its own notation in where a language gives no IPA.
constexpr std::u32string_view kLeftovers = U"ɡεA@EIOUVYSZTDNRXCBGHJLMQW?&:~[;ˑ`";
constexpr std::u32string_view kMeanings = U"gɛɑəɛɪɔʊʌøʃʒθðŋrχçβɣhɟɫmɣœʔæː\u0303\u032aʲːʼ";
static_assert(kLeftovers.size() == kMeanings.size());
constexpr std::u32string_view kSpellings[][2]{
    {U"s.", U"ʂ"}, {U"t.", U"ʈ"}, {U"z.", U"ʐ"}, {U"d.", U"ɖ"}, {U"n.", U"ɳ"}, {U"i.", U"ɨ"}, {U"u\"", U"ʉ"},
    {U"nɡ", U"ŋ"}, {U"ng", U"ŋ"}, {U"ʦ", U"ts"}, {U"ʣ", U"dz"}, {U"ʧ", U"tʃ"}, {U"ʤ", U"dʒ"}};
constexpr std::u32string_view kSilent = U"ˈˌ\u0361\u035c";

std::u32string plain_ipa(std::u32string phoneme) {
  for (const auto& [written, meant] : kSpellings) replace_all(phoneme, written, meant);
  std::u32string ipa;
  for (const char32_t sign : phoneme) {
    const std::size_t at = kLeftovers.find(sign);
    if (!is_among(sign, kSilent)) ipa += at == kLeftovers.npos ? sign : kMeanings[at];
  }
  return ipa;
}

// Compounds such as ɑːɹ, əl, ja and aɪɚ come apart, so that little data covers their parts.
std::vector<std::u32string> split_phoneme(const std::u32string& phoneme) {
  std::vector<std::u32string> parts = segments(plain_ipa(phoneme)), phones;
  if (parts.size() < 2) return parts;
  for (std::size_t start = 0, end; start < parts.size(); start = end) {
    std::u32string run = parts[start];
    for (end = start + 1; end < parts.size() && is_ipa_vowel(parts[end][0]) == is_ipa_vowel(run[0]); ++end) {
      if (end - start == 2 && is_among(parts[end][0], U"əɚ")) break;
      run += parts[end];
    }
    if (is_pause(unicode::encode(run)))
      for (std::size_t i = start; i < end; ++i) phones.push_back(parts[i]);
    else
      phones.push_back(run);
  }
  return phones;
}

std::size_t onset_of(const Phones& phones, std::size_t previous, std::size_t nucleus) {
  std::size_t start = nucleus;
  for (; start - 1 > previous && phones[start - 1].ipa != U"ŋ"; --start) {
    if (start == nucleus) continue;
    const std::u32string& before = phones[start - 1].ipa;
    const int level = sonority(phones[start].ipa);
    if (level - sonority(before) < 2 && !(before == U"s" && level == 0)) break;
  }
  return start;
}

}  // namespace

bool is_ipa_mark(char32_t sign) {
  if (sign < 0x80) return false;
  const Category kind = unicode::category(sign);
  return kind == Category::kLm || kind == Category::kMn || kind == Category::kSk;
}

std::u32string decomposed_ipa(std::u32string_view ipa) {
  std::u32string decomposed = unicode::nfd(ipa);
  replace_all(decomposed, U"c\u0327", U"ç");
  return decomposed;
}

std::vector<std::u32string> segments(std::u32string_view ipa) {
  std::vector<std::u32string> found;
  for (const char32_t sign : decomposed_ipa(ipa)) {
    const char kind = unicode::major_category(sign);
    if (is_ipa_mark(sign) && !found.empty())
      found.back() += sign;
    else if (kind == 'L' || kind == 'M' || is_ipa_mark(sign))
      found.emplace_back(1, sign);
  }
  return found;
}

Phones read_phonemes(const std::vector<Phoneme>& phonemes) {
  Phones phones;
  phones.reserve(phonemes.size() + 1);
  int stress = 0;
  const auto add = [&](std::u32string ipa) {
    if (!is_ipa_mark(ipa[0]))
      phones.push_back({ipa, stress && is_syllabic(ipa) ? std::exchange(stress, 0) : 0});
    else if (!phones.empty() && phones.back().ipa.find(ipa) == ipa.npos)
      phones.back().ipa += ipa;
  };
  for (const auto& [written, tone] : phonemes) {
    const bool primary = is_among(U'ˈ', written), marked = primary || is_among(U'ˌ', written);
    if (marked) stress = primary ? kPrimaryStress : kSecondaryStress;
    if (written.size() == 1u + marked && is_ipa_letter(written.back()))  // as most are
      add({written.back()});
    else
      for (std::u32string& ipa : split_phoneme(written)) add(std::move(ipa));
    if (!tone.empty() && !phones.empty()) {
      const std::vector<std::size_t> nuclei = nuclei_of(phones);
      const bool free = !nuclei.empty() && phones[nuclei.back()].tone.empty();
      (free ? phones[nuclei.back()] : phones.back()).tone = tone;
    }
  }
  return phones;
}

std::vector<std::size_t> nuclei_of(const Phones& phones) {
  std::vector<std::size_t> nuclei;
  for (std::size_t i = 0; i < phones.size(); ++i)
    if (!phones[i].tone.empty() || is_syllabic(phones[i].ipa)) nuclei.push_back(i);
  return nuclei;
}

std::vector<Syllable> syllabify(const Phones& phones) {
  const std::vector<std::size_t> nuclei = nuclei_of(phones);
  std::vector<Syllable> syllables(nuclei.empty() ? 1 : nuclei.size());
  for (std::size_t i = 0, start = 0; i < syllables.size(); ++i) {
    Syllable& syllable = syllables[i];
    if (!nuclei.empty())
      syllable = {{}, int(nuclei[i] - start), phones[nuclei[i]].stress, phones[nuclei[i]].tone};
    const std::size_t end =
        i + 1 < nuclei.size() ? onset_of(phones, nuclei[i], nuclei[i + 1]) : phones.size();
    for (; start < end; ++start) syllable.phones.push_back(phones[start].ipa);
  }
  return syllables;
}

}  // namespace spssx
