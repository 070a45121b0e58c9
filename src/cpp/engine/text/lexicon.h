// Corrections: words and phrases, and how to say each.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

namespace spssx {

// A word or phrase, and its saying: IPA, or kRespelt and then other words that sound like it.
using LexiconEntries = std::map<std::string, std::string>;
constexpr char kRespelt = '~';

// The form under which a word is listed: composed, with plain apostrophes and letters of the usual width.
std::u32string lexicon_key(std::u32string_view word);

class Lexicon {
 public:
  explicit Lexicon(LexiconEntries entries);
  Lexicon(const Lexicon&) = delete;

  bool empty() const { return entries_.empty(); }
  bool has_phrases() const { return !phrases_.empty(); }
  // The saying, or null. An entry with the word's own capitals comes first.
  const std::string* find(const std::u32string& key) const;
  // Whether a phrase goes on after these words, which are in small letters.
  bool begins_phrase(const std::string& words) const { return beginnings_.count(words) > 0; }

 private:
  LexiconEntries entries_;
  std::unordered_map<std::string, const std::string*> phrases_;  // in small letters
  std::unordered_set<std::string> beginnings_;
};

struct Correction {
  const Lexicon* source = nullptr;
  std::string_view saying;
  std::string elided;       // what stands before the entry, such as "l'"
  bool phrase = false;      // the entry has several words
  bool possessive = false;  // 's follows it
};

// Several lexicons, of which the first to list a word wins.
class Lexicons {
 public:
  void add(std::shared_ptr<const Lexicon> lexicon);  // which may be null

  bool empty() const { return lexicons_.empty(); }
  bool has_phrases() const;
  std::optional<Correction> find(std::string_view written) const;
  bool begins_phrase(std::string_view written) const;

 private:
  std::vector<std::shared_ptr<const Lexicon>> lexicons_;
};

}  // namespace spssx
