#include "engine/labels/matcher.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "engine/table.h"

namespace spssx {
namespace {

// UTF-8 never uses these two bytes, so they can stand for a label's ends.
constexpr char kStart = '\xFE', kEnd = '\xFF';
constexpr Index kLongestKey = 12;  // bounds the automaton's size

bool fits_at(std::string_view core, std::string_view marked, Index start) {
  if (start < 0 || start + core.size() > marked.size()) return false;
  return std::equal(core.begin(), core.end(), marked.begin() + start, [](char wanted, char found) {
    return wanted == found || (wanted == '?' && found != kStart && found != kEnd);
  });
}

}  // namespace

// Only the latest star is ever retried, so the work is never exponential.
bool matches(std::string_view glob, std::string_view text) {
  std::size_t g = 0, t = 0, after_star = 0, retry = 0;
  while (t < text.size()) {
    if (g < glob.size() && glob[g] == '*') {
      if (++g == glob.size()) return true;
      after_star = g, retry = t;
    } else if (g < glob.size() && (glob[g] == text[t] || glob[g] == '?')) {
      ++g, ++t;
    } else if (after_star) {
      g = after_star, t = ++retry;
    } else {
      return false;
    }
  }
  return glob.find_first_not_of('*', g) == glob.npos;
}

Matcher::Matcher(Span<const std::string_view> patterns, Span<const std::int32_t> counts)
    : words_((counts.size + kWordBits - 1) / kWordBits) {
  expect(counts.size <= kMostQuestions, "there are more than 100,000 questions");
  std::unordered_map<std::string_view, std::size_t> places;
  Index taken = 0;
  for (Index question = 0; question < counts.size; taken += counts[question++]) {
    expect(counts[question] >= 0 && counts[question] <= patterns.size - taken, "the questions are malformed");
    for (const std::string_view pattern : patterns.slice(taken, taken + counts[question])) {
      const auto [place, added] = places.try_emplace(pattern, globs_.size());
      if (added) globs_.push_back(glob_of(pattern));
      auto& bits = globs_[place->second].bits;
      if (bits.empty() || bits.back().first != question / kWordBits)
        bits.emplace_back(question / kWordBits, 0);
      bits.back().second |= Word(1) << question % kWordBits;
    }
    expect(Index(globs_.size()) <= kMostPatterns, "there are more than 200,000 patterns");
  }
  expect(taken == patterns.size, "the questions are malformed");
  build_automaton();
}

Matcher::Glob Matcher::glob_of(std::string_view pattern) {
  Glob glob{std::string(pattern), {}, Check::kInPlace, 0, 0, -1, {}};
  std::string& core = glob.core;
  if (pattern.empty() || pattern.front() != '*') core += kStart;
  if (const std::size_t first = pattern.find_first_not_of('*'); first != pattern.npos)
    core += pattern.substr(first, pattern.find_last_not_of('*') + 1 - first);
  if (pattern.empty() || pattern.back() != '*') core += kEnd;
  const auto size = Index(core.size());
  for (Index start = 0, end; start < size; start = end + 1) {
    end = Index(std::min(core.find_first_of("*?", start), core.size()));
    if (end - start > glob.key_end - glob.key_start) glob.key_start = start, glob.key_end = end;
  }
  glob.key_end = std::min(glob.key_end, glob.key_start + kLongestKey);
  if (glob.key_end == 0 || core.find('*') != core.npos)
    glob.check = Check::kInFull;
  else if (glob.key_end - glob.key_start == size)
    glob.check = Check::kNothing;
  return glob;
}

void Matcher::build_automaton() {
  const auto key_of = [](const Glob& glob) {
    return std::string_view(glob.core).substr(glob.key_start, glob.key_end - glob.key_start);
  };
  for (const Glob& glob : globs_)
    for (const unsigned char byte : key_of(glob))
      if (!column_[byte]) column_[byte] = std::uint16_t(columns_++);
  step_.assign(columns_, 0), first_.assign(1, -1);
  std::vector<std::int32_t> last = first_;
  for (std::int32_t index = 0; index < std::int32_t(globs_.size()); ++index) {
    Index state = 0;
    for (const unsigned char byte : key_of(globs_[index])) {
      const Index cell = state * columns_ + column_[byte];
      if (!step_[cell]) {
        step_[cell] = std::int32_t(first_.size());
        step_.resize(step_.size() + columns_), first_.push_back(-1), last.push_back(-1);
      }
      state = step_[cell];
    }
    if (last[state] < 0) last[state] = index;
    globs_[index].next = std::exchange(first_[state], index);
  }
  keyless_ = std::exchange(first_[0], -1);

  // Breadth first, each state inherits the steps and the globs of its longest proper suffix.
  std::vector<std::int32_t> suffix(first_.size()), queue{0};
  for (std::size_t i = 0; i < queue.size(); ++i) {
    const Index state = queue[i];
    if (last[state] < 0)
      first_[state] = first_[suffix[state]];
    else if (state)
      globs_[last[state]].next = first_[suffix[state]];
    for (Index c = 0; c < columns_; ++c) {
      std::int32_t& child = step_[state * columns_ + c];
      const std::int32_t fallback = state ? step_[suffix[state] * columns_ + c] : 0;
      if (child)
        suffix[child] = fallback, queue.push_back(child);
      else
        child = fallback;
    }
  }
}

void Matcher::answer(Span<const std::string_view> labels, Matrix<Word> answers) const {
  std::vector<Index> tried(globs_.size(), -1);
  std::string marked;
  for (Index row = 0; row < labels.size; ++row) {
    const auto try_globs = [&](std::int32_t index, Index end) {
      for (; index >= 0; index = globs_[index].next) {
        const Glob& glob = globs_[index];
        const bool found =
            glob.check == Check::kInFull
                ? std::exchange(tried[index], row) != row && matches(glob.text, labels[row])
                : glob.check == Check::kNothing || fits_at(glob.core, marked, end - glob.key_end);
        if (found)
          for (const auto& [word, mask] : glob.bits) answers[row][word] |= mask;
      }
    };
    marked.assign(1, kStart).append(labels[row]).push_back(kEnd);
    try_globs(keyless_, 0);
    Index state = 0, end = 0;
    for (const unsigned char byte : marked) {
      state = step_[state * columns_ + column_[byte]];
      try_globs(first_[state], ++end);
    }
  }
}

}  // namespace spssx
