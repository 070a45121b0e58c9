#include "engine/text/sentences.h"

#include <algorithm>
#include <deque>

#include "engine/text/unicode.h"
#include "engine/wording.h"

namespace spssx {

class LanguageRules {
 public:
  std::string code;
};

namespace {

using namespace unicode;
using View = std::u32string_view;

constexpr std::size_t kLongestWord = 1000, kLongestChunk = 100000, kPiece = 48;
constexpr std::size_t kSentenceWords = 80, kSentenceLength = 600;

bool in(View signs, char32_t sign) { return signs.find(sign) != signs.npos; }
bool is_han(char32_t c) {
  return (c >= 0x3400 && c <= 0x9FFF) || (c >= 0xF900 && c <= 0xFAFF) || c >> 17 == 1;
}
bool breaks(char32_t c) { return in(U"!?;()[]{}—–―…，。、！？；：（）「」『』《》【】،؛؟।॥።፣။၊,", c); }
bool is_gap(char32_t c) { return c < 0x20 || c == 0x200B || is_space(c); }

bool is_spoken(char32_t c) {
  return in(U"%‰&#@/\\§", c) || (in(U"LMNS", char32_t(major_category(c))) && !in(U"`´^|<>\uFFFD", c));
}

Mark mark_of(View signs, const std::string& language) {
  int strongest = 0;
  for (std::size_t i = 0; i < signs.size(); ++i) {
    char32_t sign = signs[i];
    if (sign == '.' && ((i && signs[i - 1] == '.') || signs.substr(i + 1, 1) == U".")) sign = U'…';
    if (sign == ';' && (language == "el" || language == "grc")) sign = '?';
    strongest = std::max(strongest, break_strength(sign));
  }
  return Mark(strongest);
}

bool takes_a_dot(View word, const std::string& language) {
  if (std::all_of(word.begin(), word.end(), is_digit)) {
    return word.size() < 3 && std::string_view(" cs da de et fi hr hu is lv nb sk sl tr ")
                                      .find(" " + language.substr(0, language.find('-')) + " ") != word.npos;
  }
  const std::u32string small = lower(word);
  if (View(U" prof rev gen capt col messrs mme mlle sra ул им ").find(U" " + small + U" ") != word.npos)
    return true;
  std::size_t run = 0;
  bool dotted = in(word, '.');
  for (const char32_t c : word) {
    dotted = dotted && (c == '.' ? run == 1 || run == 2 : is_letter(c));
    run = c == '.' ? 0 : run + 1;
  }
  if (dotted && run == 1) return true;
  if (word.size() == 1 && is_upper(word[0])) return !in(U"IЯ", word[0]);
  const auto is_vowel = [](char32_t c) {
    if (c < 0x80) return in(U"aeiouy", c);
    return in(U"ɨʉɯɪʏᵻᵿʊøɘɵɤəɚɛœɜɝɞʌɔæɐɶɑɒ", c) ||
           (!sound_of_name(c).empty() && in(U"aeiouyə", sound_of_name(c)[0]));
  };
  return word.size() <= 3 && std::all_of(word.begin(), word.end(), is_letter) && small != upper(word) &&
         upper(word) != word && std::none_of(small.begin(), small.end(), is_vowel);
}

std::size_t run_end(View chunk, std::size_t at) {
  if (is_han(chunk[at]) || breaks(chunk[at])) return at + 1;
  const auto doubled = [&](std::size_t i) {
    return in(U"-.", chunk[i]) && i + 1 < chunk.size() && chunk[i + 1] == chunk[i];
  };
  if (doubled(at)) return std::min(chunk.find_first_not_of(chunk[at], at), chunk.size());
  for (++at; at < chunk.size() && !is_han(chunk[at]) && !doubled(at); ++at) {
    const bool in_number = in(U",–", chunk[at]) && is_decimal(chunk[at - 1]) && at + 1 < chunk.size() &&
                           is_decimal(chunk[at + 1]);
    if (breaks(chunk[at]) && !in_number) break;
  }
  return at;
}

}  // namespace

std::shared_ptr<const LanguageRules> language_rules(const std::string& language, std::string_view,
                                                    const std::string&) {
  return std::make_shared<LanguageRules>(LanguageRules{language});
}

struct SentenceReader::State {
  std::shared_ptr<const LanguageRules> rules;
  ReadingOptions options;
  std::string input;
  std::size_t read = 0;
  bool ended = false, blank = true;
  Index position = 0;
  std::u32string chunk;
  std::vector<Token> held;
  std::deque<Sentence> ready;

  void mark(Mark mark) {
    if (!held.empty()) held.back().mark = std::max(held.back().mark, mark);
  }

  void release(std::size_t count) {
    if (held[count - 1].mark == Mark::kNone) held[count - 1].mark = Mark::kComma;
    ready.emplace_back().tokens.assign(held.begin(), held.begin() + Index(count));
    held.erase(held.begin(), held.begin() + Index(count));
  }

  std::size_t cut() const {
    if (!held.empty() && held.back().mark >= Mark::kPeriod) return held.size();
    Index length = 0;
    for (const Token& token : held) length += token.end - token.start;
    if (held.size() < kSentenceWords && length < Index(kSentenceLength)) return 0;
    for (std::size_t i = held.size(); i > 0; --i) {
      if (held[i - 1].mark != Mark::kNone) return i;
    }
    return held.size();
  }

  void read_run(View run, Index offset) {
    std::size_t start = 0, end = run.size();
    while (start < end && !is_spoken(run[start])) ++start;
    if (start == end) return mark(mark_of(run, rules->code));
    if (run.size() > kLongestWord) {
      throw Error(options.where + " has a word of " + grouped(Index(run.size())) + " characters ('" +
                  encode(run.substr(0, 12)) + "...'); the limit is " + grouped(kLongestWord) + ".");
    }
    while (!is_spoken(run[end - 1])) --end;
    if (start && in(U"-.", run[start - 1]) && is_digit(run[start])) --start;
    if (run.substr(end, 1) == U"." && takes_a_dot(run.substr(start, end - start), rules->code)) ++end;
    mark(mark_of(run.substr(0, start), rules->code));
    for (std::size_t at = start; at < end; at += kPiece) {
      while (const std::size_t count = cut()) release(count);
      Token& token = held.emplace_back();
      token.text = encode(run.substr(at, std::min(kPiece, end - at)));
      token.start = offset + Index(at);
      token.end = offset + Index(std::min(at + kPiece, end));
    }
    mark(mark_of(run.substr(std::min(run.find_first_not_of('-', end), run.size())), rules->code));
  }

  void read_chunk() {
    const std::u32string text = std::move(chunk);
    chunk.clear();
    for (std::size_t at = 0, end; at < text.size(); at = end) {
      end = run_end(text, at);
      read_run(View(text).substr(at, end - at), position - Index(text.size() - at));
    }
  }

  void take(char32_t sign) {
    if (is_gap(sign) || chunk.size() == kLongestChunk) read_chunk();
    if (!is_gap(sign)) chunk += sign;
    ++position;
    if (sign == '\n') {
      if (blank) mark(Mark::kPeriod);
      if (!held.empty() && held.back().mark >= Mark::kPeriod) release(held.size());
    }
    blank = sign == '\n' || (blank && is_space(sign));
  }
};

SentenceReader::SentenceReader(std::shared_ptr<const LanguageRules> rules, ReadingOptions options, Warn,
                               std::function<bool(std::string_view)>)
    : state_(std::make_unique<State>()) {
  state_->rules = std::move(rules);
  state_->options = std::move(options);
}

SentenceReader::~SentenceReader() = default;

void SentenceReader::write(std::string_view text) {
  state_->input.erase(0, state_->read);
  state_->read = 0;
  state_->input += text;
}

void SentenceReader::end() { state_->ended = true; }

std::optional<Sentence> SentenceReader::next() {
  State& s = *state_;
  const std::size_t size = s.input.size() - (s.ended ? 0 : unfinished(s.input));
  while (s.ready.empty() && s.read < size) s.take(decode_one(s.input, s.read));
  if (s.ready.empty() && s.ended) {
    s.read_chunk();
    s.mark(Mark::kPeriod);
    if (!s.held.empty()) s.release(s.held.size());
  }
  if (s.ready.empty()) return std::nullopt;
  Sentence sentence = std::move(s.ready.front());
  s.ready.pop_front();
  return sentence;
}

bool is_one_word(std::string_view text, const std::string& language) {
  SentenceReader reader(language_rules(language), {true}, nullptr, [](std::string_view) { return true; });
  reader.write(text);
  reader.end();
  std::string joined;
  while (const auto sentence = reader.next()) {
    for (const Token& token : sentence->tokens) joined += token.text;
  }
  return joined == text;
}

}  // namespace spssx
