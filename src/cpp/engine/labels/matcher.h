// Matches thousands of globs in one pass over a label.
//
// Globs are hts_engine's: `*` is any run of bytes, `?` any one byte, and the whole label must match. Each
// distinct glob gives one literal key to an automaton (Aho and Corasick, 1975). Most globs are nothing but
// their key; the others are checked in full only where their key turns up.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "bits.h"

namespace spssx {

constexpr Index kMostQuestions = 100000;
constexpr Index kMostPatterns = 200000;  // distinct ones; this bounds the automaton's memory

bool matches(std::string_view glob, std::string_view text);

class Matcher {
 public:
  // Question q has the next `counts[q]` patterns, and its answer is yes if any of them matches.
  Matcher(Span<const std::string_view> patterns, Span<const std::int32_t> counts);

  Index words() const { return words_; }

  // Question q is bit q % 64 of word q / 64. `answers` starts as zeros.
  void answer(Span<const std::string_view> labels, Matrix<Word> answers) const;

 private:
  enum class Check { kNothing, kInPlace, kInFull };  // beyond the key; with no inner `*` it fixes the place

  struct Glob {
    std::string text;
    std::string core;  // with a mark for each end that it is tied to, and without its outer stars
    Check check;
    Index key_start, key_end;  // in `core`
    std::int32_t next;         // the next glob to try when this one's key is found, or -1
    std::vector<std::pair<Index, Word>> bits;
  };

  static Glob glob_of(std::string_view pattern);
  void build_automaton();

  Index words_, columns_ = 1;
  std::vector<Glob> globs_;
  std::array<std::uint16_t, 256> column_{};  // 0 for the bytes that no key holds
  std::vector<std::int32_t> step_;           // (states, columns)
  std::vector<std::int32_t> first_;          // each state's first glob, or -1
  std::int32_t keyless_ = -1;                // the first of the globs that are all wildcards
};

}  // namespace spssx
