#include "engine/text/nearest_sounds.h"

#include <algorithm>
#include <optional>

#include "engine/text/phonetics.h"
#include "engine/text/pieces.h"

namespace spssx {

namespace {

using Ipa = std::u32string_view;

// What speakers of other languages say for a sound, likeliest first, where the IPA chart's nearest would
// mislead.
// "+" joins two phones, and "-" is none.
constexpr Ipa kStandIns[][2]{
    {U"h", U"ɦ x χ ħ -"}, {U"ɦ", U"h ɣ x χ -"}, {U"ħ", U"h x χ -"},     {U"ʔ", U"-"},
    {U"ʕ", U"ʔ -"},       {U"x", U"χ h k"},     {U"χ", U"x h k"},       {U"ç", U"ɕ ʃ x h"},
    {U"ɣ", U"g"},         {U"β", U"b v"},       {U"ð", U"d z"},         {U"θ", U"s t"},
    {U"ʝ", U"j"},         {U"q", U"k"},         {U"ɲ", U"nʲ n+j"},      {U"ʎ", U"lʲ ɭʲ l+j"},
    {U"ŋ", U"n"},         {U"w", U"ʊ u v"},     {U"ɥ", U"w j"},         {U"j", U"i ɪ"},
    {U"r", U"ɹ ɾ ʁ ʀ"},   {U"ɾ", U"r ɹ ʁ ʀ"},   {U"ɹ", U"ɻ ɾ r ʁ ʀ"},   {U"ʁ", U"ʀ ɹ r ɾ"},
    {U"ʀ", U"ʁ ɹ r ɾ"},   {U"ɕ", U"ʃʲ ʃ"},      {U"ʑ", U"ʒ"},           {U"ʂ", U"ʃ"},
    {U"ʐ", U"ʒ"},         {U"ɭ", U"l ɫ"},       {U"y", U"yː ʏ ʉ u uː"}, {U"ʏ", U"y ʊ u"},
};

class Inventory {
 public:
  explicit Inventory(const Sounds& heard) : heard_(heard) {}

  bool has(Ipa phone) const { return std::binary_search(heard_.begin(), heard_.end(), phone); }

  // `before_vowel` is the vowel that follows in its syllable, or 0.
  Sounds sounds_for(Ipa phone, char32_t before_vowel) const {
    if (has(phone)) return {std::u32string(phone)};
    if (std::optional<Sounds> listed = stand_in(phone)) return *listed;
    const Sounds parts = segments(phone);
    if (parts.empty() || !is_ipa_letter(phone[0])) return {nearest_phone(phone, heard_)};
    if (parts.size() == 1)
      return is_ipa_vowel(phone[0]) ? for_vowel(phone) : for_consonant(phone, before_vowel);
    if (parts[0][0] == parts[1][0]) return sounds_for(parts[0], before_vowel);
    if (is_ipa_vowel(phone[0])) return for_diphthong(parts);
    // An affricate or an aspirate that is written with two letters.
    if (parts.back()[0] == 'h') return sounds_for(phone.substr(0, phone.size() - parts.back().size()), 0);
    const Sounds second = sounds_for(parts[1], 0);
    Sounds both = sounds_for(parts[0], 0);
    if (both.size() == 1 && second.size() == 1 && has(both[0] + second[0])) return {both[0] + second[0]};
    both.insert(both.end(), second.begin(), second.end());
    return both;
  }

 private:
  std::optional<Sounds> stand_in(Ipa phone) const {
    for (const auto& [unheard, choices] : kStandIns) {
      if (unheard != phone) continue;
      for (const Ipa choice : split_at(choices, U' ')) {
        if (choice == U"-") return Sounds();
        const std::vector<Ipa> phones = split_at(choice, U'+');
        if (std::all_of(phones.begin(), phones.end(), [&](Ipa one) { return has(one); }))
          return Sounds(phones.begin(), phones.end());
      }
    }
    return {};
  }

  // Never a diphthong for a plain vowel, unless there is nothing else.
  std::u32string nearest_vowel(Ipa vowel) const {
    if (has(vowel)) return std::u32string(vowel);
    if (const std::optional<Sounds> listed = stand_in(vowel.substr(0, 1)); listed && !has(vowel.substr(0, 1)))
      return listed->at(0);
    Sounds plain;
    std::copy_if(heard_.begin(), heard_.end(), std::back_inserter(plain),
                 [](const std::u32string& phone) { return segments(phone).size() == 1; });
    return nearest_phone(vowel, plain.empty() ? heard_ : plain);
  }

  // Its nasality or its r-colour becomes a consonant, if the nearest vowel lacks that.
  Sounds for_vowel(Ipa vowel) const {
    constexpr Ipa kNasal = U"\u0303", kRhotic = U"ɚɝ˞";
    const std::u32string nearest = nearest_vowel(vowel);
    const auto loses = [&](Ipa signs) {
      return vowel.find_first_of(signs) != vowel.npos && nearest.find_first_of(signs) == nearest.npos;
    };
    if (loses(kNasal) && has(U"n")) return {nearest, U"n"};
    if (loses(kRhotic)) return {nearest, sounds_for(U"ɹ", 0).at(0)};
    return {nearest};
  }

  Sounds for_diphthong(const Sounds& parts) const {
    const std::u32string start = nearest_vowel(parts[0]), end = nearest_vowel(parts[1]);
    const Ipa glides = is_among(parts[1][0], U"iɪyʏø") ? U"ɪi" : is_among(parts[1][0], U"uʊ") ? U"ʊu" : U"";
    for (const char32_t glide : glides) {
      for (const char32_t first : {parts[0][0], start[0]}) {
        if (const std::u32string whole{first, glide}; has(whole)) return {whole};
      }
    }
    if (is_among(parts[0][0], U"iɪ") && glides != U"ɪi" && has(U"j") && !is_among(parts[1][0], U"əɚ"))
      return {U"j", end};
    if (is_among(parts[0][0], U"uʊ") && glides != U"ʊu" && has(U"w") && !is_among(parts[1][0], U"əɚ"))
      return {U"w", end};
    if (const Ipa glide = glides == U"ɪi" ? U"j" : U"w"; !glides.empty() && has(glide))
      return {start, std::u32string(glide)};
    if (start == end) return {start};
    return {start, end};
  }

  Sounds for_consonant(Ipa consonant, char32_t before_vowel) const {
    if (consonant.size() == 1) return {nearest_phone(consonant, heard_)};
    Sounds plain = sounds_for(consonant.substr(0, 1), 0);
    if (is_syllabic(consonant)) {
      plain.insert(plain.begin(), nearest_vowel(U"ə"));
    } else if (is_among(U'ʲ', consonant) && before_vowel && !is_among(before_vowel, U"iɪ") && has(U"j")) {
      plain.push_back(U"j");
    }
    return plain;
  }

  const Sounds& heard_;
};

}  // namespace

void use_nearest_sounds(std::vector<Syllable>& word, const Sounds& heard,
                        const std::function<void(const std::u32string&, const Sounds&)>& tell) {
  const Inventory inventory(heard);
  for (Syllable& syllable : word) {
    const Sounds& phones = syllable.phones;
    if (std::all_of(phones.begin(), phones.end(), [&](Ipa phone) { return inventory.has(phone); })) continue;
    Sounds said;
    int nucleus = -1;
    for (int i = 0; i < int(phones.size()); ++i) {
      const std::u32string& phone = phones[std::size_t(i)];
      Sounds sounds =
          inventory.sounds_for(phone, i + 1 == syllable.nucleus ? phones[std::size_t(i) + 1][0] : 0);
      const bool last_chance = said.empty() && i + 1 == int(phones.size());
      if (sounds.empty() && (i == syllable.nucleus || last_chance)) sounds = {nearest_phone(phone, heard)};
      if (!inventory.has(phone)) tell(phone, sounds);
      if (i == syllable.nucleus) {
        const auto vowel = std::find_if(sounds.begin(), sounds.end(), is_syllabic);
        nucleus = int(said.size()) + (vowel == sounds.end() ? 0 : int(vowel - sounds.begin()));
      }
      said.insert(said.end(), sounds.begin(), sounds.end());
    }
    syllable.phones = std::move(said);
    syllable.nucleus = nucleus;
  }
}

}  // namespace spssx
