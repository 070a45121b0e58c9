#include "engine/text/lexicon.h"

#include <algorithm>

#include "engine/text/unicode.h"

namespace spssx {

namespace {

// The words of French, Italian and Catalan that lose their vowel before another word.
constexpr std::u32string_view kElided =
    U" c d j l m n s t v qu jusqu lorsqu puisqu quoiqu presqu quelqu un all coll dall dell nell sull quell "
    U"quest "
    U"bell sant senz tutt nessun ";

// How many characters at the start are such a word and its apostrophe.
std::size_t elision_size(std::u32string_view key) {
  const std::size_t apostrophe = key.find('\'');
  if (apostrophe == key.npos) return 0;
  return kElided.find(U' ' + unicode::lower(key.substr(0, apostrophe)) + U' ') == kElided.npos
             ? 0
             : apostrophe + 1;
}

std::string in_lower_case(std::u32string_view text) { return unicode::encode(unicode::lower(text)); }

}  // namespace

std::u32string lexicon_key(std::u32string_view word) {
  if (std::all_of(word.begin(), word.end(), [](char32_t sign) { return sign < 0x300; }))
    return std::u32string(word);
  std::u32string key;
  for (const char32_t sign : word) {
    if (sign >= 0xFB00 && sign <= 0xFFEF) {
      key += unicode::nfkc({&sign, 1});
    } else {
      key += sign == U'’' ? U'\'' : sign;
    }
  }
  return unicode::nfc(key);
}

Lexicon::Lexicon(LexiconEntries entries) : entries_(std::move(entries)) {
  for (const auto& [word, saying] : entries_) {
    if (word.find(' ') == word.npos) continue;
    const std::string phrase = in_lower_case(unicode::decode(word));
    phrases_.emplace(phrase, &saying);
    for (std::size_t at = 0; (at = phrase.find(' ', at)) != phrase.npos; ++at)
      beginnings_.insert(phrase.substr(0, at));
  }
}

const std::string* Lexicon::find(const std::u32string& key) const {
  const std::u32string dotless = key.substr(0, key.find_last_not_of('.') + 1);
  for (const auto& form :
       {key, unicode::lower(key), unicode::capitalised(key), dotless, unicode::lower(dotless)}) {
    if (const auto found = entries_.find(unicode::encode(form)); found != entries_.end())
      return &found->second;
  }
  const auto phrase = has_phrases() ? phrases_.find(in_lower_case(key)) : phrases_.end();
  return phrase == phrases_.end() ? nullptr : phrase->second;
}

void Lexicons::add(std::shared_ptr<const Lexicon> lexicon) {
  if (lexicon && !lexicon->empty()) lexicons_.push_back(std::move(lexicon));
}

bool Lexicons::has_phrases() const {
  return std::any_of(lexicons_.begin(), lexicons_.end(),
                     [](const auto& each) { return each->has_phrases(); });
}

std::optional<Correction> Lexicons::find(std::string_view written) const {
  if (empty()) return {};
  const std::u32string key = lexicon_key(unicode::decode(written));
  const auto within = [&](std::size_t start, std::size_t ending) -> std::optional<Correction> {
    const std::u32string word = key.substr(start, key.size() - start - ending);
    for (const auto& lexicon : lexicons_) {
      if (const std::string* saying = lexicon->find(word))
        return Correction{lexicon.get(), *saying, unicode::encode(key.substr(0, start)),
                          word.find(' ') != word.npos, ending > 0};
    }
    return {};
  };
  if (const auto whole = within(0, 0)) return whole;
  if (const std::size_t elided = elision_size(key)) return within(elided, 0);
  const bool possessive = key.size() > 2 && unicode::lower(key.substr(key.size() - 2)) == U"'s";
  return possessive ? within(0, 2) : std::nullopt;
}

bool Lexicons::begins_phrase(std::string_view written) const {
  const std::u32string key = lexicon_key(unicode::decode(written));
  const std::string whole = in_lower_case(key), unelided = in_lower_case(key.substr(elision_size(key)));
  return std::any_of(lexicons_.begin(), lexicons_.end(), [&](const auto& each) {
    return each->begins_phrase(whole) || each->begins_phrase(unelided);
  });
}

}  // namespace spssx
