// A language's files, ready for use. docs/reading.md gives their format.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/text/rules/atom.h"

namespace spssx::reading {

constexpr std::size_t kMostCaptures = 12;

// The names that a pattern may use without defining them, in the order of `kBuiltIn`.
// clang-format off
enum BuiltIn { kWhole, kLargerNumber, kAnyDigits, kRoman, kLowerRoman, kHexGroup, kLetter, kCapital, kLetters,
               kSmallWord, kCapitalWord, kCapitals, kShouted, kStart, kEnd, kBuiltIns };
constexpr std::string_view kBuiltIn[] = {"whole", "larger-number", "digits", "roman", "lower-roman", "hex-group",
                                         "letter", "capital", "letters", "word", "Word", "WORD",
                                         "shouted", "start", "end"};
// clang-format on

struct Step {
  enum Kind : std::uint8_t {
    kText,
    kName,    // what `name` matches
    kRange,   // digits from `least` to `most`, and `name` of them unless that is 0
    kEnding,  // a word that ends in `text`
    kNot,
    kNotBefore,
    kSkip,  // a few words
    kSpace,
    kMaybeSpace,
    kEither,  // the next step, or else step `name`
    kJump,
    kFocus,
    kFocusEnd,
    kDone,
  };

  Kind kind = kDone;
  std::uint8_t capture = 0;  // counted from 1
  std::uint32_t name = 0, least = 0, most = 0;
  std::string_view text;
};

struct Rule {
  std::uint32_t first = 0, focus = 0;  // among the language's steps
  std::uint8_t reach = 0;              // of its left context, in atoms
  std::uint8_t captures = 0;
  bool keeps = false;  // it has no output, and leaves the text as it is
  std::string_view output, tag;
  Traits starts;
};

struct Entry {
  std::string_view key, value;
  std::uint32_t list = 0, next = 0, hash = 0;
  bool exact = false;
};

struct NumberRule {
  std::uint64_t from = 0, divisor = 1;
  std::string_view text;
};

// All that has one name.
struct Section {
  std::string_view name;
  bool is_list = false;
  std::vector<Rule> rules;
  std::vector<NumberRule> numbers;
  std::vector<Entry> endings;  // of numbers
  Traits starts;
};

std::string_view trimmed(std::string_view text);
// Removes the text up to a separator, and the separator, and returns the former.
std::string_view take(std::string_view& text, std::string_view separator);
// Removes a last word that starts with @, and returns the rest of that word.
std::string_view take_tag(std::string_view& text);
std::optional<std::uint64_t> number_of(std::string_view digits);

}  // namespace spssx::reading

namespace spssx {

class LanguageRules {
 public:
  LanguageRules(const std::string& language, std::string_view own, const std::string& where);
  LanguageRules(const LanguageRules&) = delete;

  std::string code, base;                  // "en-us" and "en"
  std::vector<reading::Section> sections;  // the built-in names come first
  std::vector<reading::Step> steps;
  std::uint32_t main_rules = 0;
  std::string_view group;  // the signs that stand between thousands
  bool has_numbers = false;

  // 0 if there is none.
  std::uint32_t find(std::string_view name) const;
  std::optional<std::string_view> look_up(std::string_view list, std::string_view key) const;
  // Whether the language is not written in a word's script. espeak-ng reads Latin letters in any language,
  // and has names for single Greek ones.
  bool is_foreign(const reading::Atom& atom) const;
  // The first of the entries that may start with this atom. `next` leads to the rest, and 0 ends them.
  std::uint32_t first_entry(std::uint32_t hash) const { return buckets_[hash % buckets_.size()]; }
  const reading::Entry& entry(std::uint32_t number) const { return entries_[number]; }
  static std::uint32_t hash_of(std::string_view text);
  reading::Traits traits_of(const reading::Atom& atom) const;

  // Nothing if the language has no such numbers.
  std::optional<std::string> number_words(std::string_view style, std::uint64_t number) const;
  // Which of a word's forms, from 1, goes with a count: digits, or a tag.
  std::size_t form_for(std::string_view count, std::string_view list = "plural") const;

 private:
  friend class LanguageFile;
  std::uint32_t section(std::string_view name);
  void index();
  reading::Traits starts_of(std::uint32_t step, int& budget, std::vector<char>& done);
  void find_starts(std::uint32_t name, std::vector<char>& done);

  std::string own_;
  std::vector<reading::Entry> entries_;
  std::vector<std::uint32_t> buckets_, by_name_;
};

// The form with this number, or the last, of "mile|miles".
std::string_view form_of(std::string_view forms, std::size_t number);

}  // namespace spssx
