#include "engine/text/contexts.h"

#include <algorithm>
#include <array>

#include "engine/text/phone_names.h"

namespace spssx {

namespace {

// clang-format off
enum Key {
  kRo, kHw, kHwb,
  kSt, kAc, kTo, kSn, kVo, kSw, kSwb, kSp, kSpb, kNs, kNsb, kDs, kDsb, kNa, kNab, kDa, kDab,
  kWc, kWn, kId, kWp, kWpb, kNc, kNcb, kDc, kDcb, kMk, kPa,
  kPn, kPw, kPu, kPub, kPk, kUn, kUk,
  kLst, kLac, kLto, kLsn, kRst, kRac, kRto, kRsn, kLwc, kLwn, kLmk, kRwc, kRwn, kLpn, kRpn, kKeyCount
};
constexpr std::string_view kKeys[kKeyCount]{
  "ro", "hw", "hwb",
  "st", "ac", "to", "sn", "vo", "sw", "swb", "sp", "spb", "ns", "nsb", "ds", "dsb", "na", "nab", "da", "dab",
  "wc", "wn", "id", "wp", "wpb", "nc", "ncb", "dc", "dcb", "mk", "pa",
  "pn", "pw", "pu", "pub", "pk", "un", "uk",
  "lst", "lac", "lto", "lsn", "rst", "rac", "rto", "rsn", "lwc", "lwn", "lmk", "rwc", "rwn", "lpn", "rpn"
};
// clang-format on

constexpr std::size_t kLargestCount = 40;     // so that a very long sentence is spoken like a long one
constexpr std::size_t kLongestNamedWord = 4;  // phones

using Facts = std::array<std::string, kKeyCount>;  // an empty one is undefined
using Words = Span<const SpokenWord>;

struct Placed {
  const Syllable* syllable;
  const SpokenWord* word;
  Facts facts;
};

std::string count(std::size_t number) { return std::to_string(std::min(number, kLargestCount)); }
std::string_view name(Mark mark) { return kMarkNames[int(mark)]; }
std::string_view class_of(const SpokenWord& word) { return word.content ? "content" : "function"; }
bool ends_sentence(const SpokenWord& word) { return word.mark >= Mark::kPeriod; }
bool ends_phrase(const SpokenWord& word) { return word.pause || word.mark != Mark::kNone; }

std::vector<Words> groups(Words words, bool (*ends)(const SpokenWord&)) {
  std::vector<Words> found;
  for (Index start = 0, end = 1; end <= words.size; ++end)
    if (end == words.size || ends(words[end - 1])) found.push_back(words.slice(start, end)), start = end;
  return found;
}

std::size_t syllables_in(Words words) {
  std::size_t total = 0;
  for (const SpokenWord& word : words) total += word.syllables.size();
  return total;
}

std::size_t phones_in(const SpokenWord& word) {
  std::size_t total = 0;
  for (const Syllable& syllable : word.syllables) total += syllable.phones.size();
  return total;
}

// For each item: how many before and after it are flagged, and how far off the nearest is (0: none).
std::vector<std::array<std::size_t, 4>> counts(const std::vector<char>& flags) {
  std::vector<std::array<std::size_t, 4>> found(flags.size());
  for (const std::size_t backwards : {0, 1}) {
    for (std::size_t step = 0, number = 0, distance = 0; step < flags.size(); ++step) {
      const std::size_t i = backwards ? flags.size() - 1 - step : step;
      found[i][backwards] = number;
      found[i][2 + backwards] = distance;
      number += flags[i] != 0;
      distance = flags[i] ? 1 : distance + (distance > 0);
    }
  }
  return found;
}

void set_counts(Facts& facts, Key first, const std::array<std::size_t, 4>& numbers) {
  for (std::size_t i = 0; i < numbers.size(); ++i) facts[first + i] = count(numbers[i]);
}

void describe_word(const SpokenWord& word, Words sentence, Facts& facts) {
  facts[kWc] = class_of(word);
  facts[kWn] = count(word.syllables.size());
  facts[kMk] = name(word.mark);
  facts[kPa] = count(word.pause);
  // A function word's own name stands in for the part of speech, which espeak-ng does not give.
  if (!word.content && phones_in(word) <= kLongestNamedWord)
    for (const Syllable& syllable : word.syllables)
      for (const std::u32string& phone : syllable.phones) facts[kId] += name_of(phone);
  if (&word != sentence.begin()) {
    const SpokenWord& left = (&word)[-1];
    facts[kLwc] = class_of(left), facts[kLwn] = count(left.syllables.size()), facts[kLmk] = name(left.mark);
  }
  if (const SpokenWord* right = &word + 1; right != sentence.end())
    facts[kRwc] = class_of(*right), facts[kRwn] = count(right->syllables.size());
}

void place_phrase(Words phrase, Words sentence, const Facts& of_phrase, std::vector<Placed>& placed) {
  std::vector<char> stressed, accented, content;
  for (const SpokenWord& word : phrase) {
    content.push_back(word.content);
    for (const Syllable& syllable : word.syllables) {
      stressed.push_back(syllable.stress > 0);
      accented.push_back(word.content && syllable.stress == kPrimaryStress);
    }
  }
  const auto stresses = counts(stressed), accents = counts(accented), contents = counts(content);
  for (std::size_t w = 0, s = 0; w < content.size(); ++w) {
    const SpokenWord& word = phrase[Index(w)];
    Facts facts = of_phrase;
    describe_word(word, sentence, facts);
    facts[kWp] = count(w + 1), facts[kWpb] = count(content.size() - w);
    set_counts(facts, kNc, contents[w]);
    for (std::size_t i = 0; i < word.syllables.size(); ++i, ++s) {
      const Syllable& syllable = word.syllables[i];
      facts[kSt] = count(std::size_t(syllable.stress)), facts[kAc] = count(accented[s] != 0);
      facts[kTo] = syllable.tone.empty() ? "" : "t" + syllable.tone;
      facts[kSn] = count(syllable.phones.size());
      facts[kVo] = syllable.nucleus < 0 ? "" : name_of(syllable.phones[std::size_t(syllable.nucleus)]);
      facts[kSw] = count(i + 1), facts[kSwb] = count(word.syllables.size() - i);
      facts[kSp] = count(s + 1), facts[kSpb] = count(stressed.size() - s);
      set_counts(facts, kNs, stresses[s]);
      set_counts(facts, kNa, accents[s]);
      placed.push_back({&syllable, &word, facts});
    }
  }
}

// Nothing is counted across sentences, because they are spoken one at a time.
std::vector<Placed> place_syllables(Words words) {
  std::vector<Placed> placed;
  placed.reserve(syllables_in(words));
  for (const Words sentence : groups(words, ends_sentence)) {
    const std::vector<Words> phrases = groups(sentence, ends_phrase);
    Facts facts;
    facts[kUn] = count(syllables_in(sentence));
    facts[kUk] = name(std::max(sentence.end()[-1].mark, Mark::kPeriod));
    for (std::size_t p = 0; p < phrases.size(); ++p) {
      facts[kPn] = count(syllables_in(phrases[p])), facts[kPw] = count(std::size_t(phrases[p].size));
      facts[kPu] = count(p + 1), facts[kPub] = count(phrases.size() - p);
      facts[kPk] = name(phrases[p].end()[-1].mark);
      facts[kLpn] = count(p ? syllables_in(phrases[p - 1]) : 0);
      facts[kRpn] = count(p + 1 < phrases.size() ? syllables_in(phrases[p + 1]) : 0);
      place_phrase(phrases[p], sentence, facts, placed);
    }
  }
  return placed;
}

void set_neighbours(Facts& facts, const Placed* left, const Placed* right) {
  if (left) std::copy(&left->facts[kSt], &left->facts[kSn] + 1, &facts[kLst]);
  if (right) std::copy(&right->facts[kSt], &right->facts[kSn] + 1, &facts[kRst]);
}

std::string written(const Facts& facts, int first, int end) {
  const auto value = [&](int key) {
    return facts[std::size_t(key)].empty() ? kUndefined : facts[std::size_t(key)];
  };
  std::size_t size = 0;
  for (int key = first; key < end; ++key) size += kKeys[key].size() + value(key).size() + 2;
  std::string fields(size, '/');  // filled in place, which is much faster than appending
  char* at = fields.data();
  for (int key = first; key < end; ++key, ++at) {
    for (const char sign : kKeys[key]) *++at = sign;
    *++at = ':';
    for (const char sign : value(key)) *++at = sign;
  }
  return fields;
}

std::string pause_fields(const Placed* left, const Placed* right) {
  Facts facts;
  set_neighbours(facts, left, right);
  if (left) {
    facts[kLwc] = left->facts[kWc], facts[kLwn] = left->facts[kWn];
    facts[kLmk] = left->facts[kMk], facts[kLpn] = left->facts[kPn];
  }
  if (right)
    facts[kRwc] = right->facts[kWc], facts[kRwn] = right->facts[kWn], facts[kRpn] = right->facts[kPn];
  return "x_x" + written(facts, 0, kKeyCount);
}

}  // namespace

std::vector<std::string_view> context_keys() { return {std::begin(kKeys), std::end(kKeys)}; }

std::vector<std::string> contexts_of(const std::vector<SpokenWord>& words, bool opening_pause) {
  std::vector<Placed> placed = place_syllables({words.data(), Index(words.size())});
  std::vector<std::string> names(2, std::string(kUndefined)), contexts;
  const auto add_pause = [&](const Placed* left, const Placed* right) {
    names.emplace_back(kPause);
    contexts.push_back(pause_fields(left, right));
  };
  if (opening_pause) add_pause(nullptr, placed.empty() ? nullptr : placed.data());
  for (std::size_t s = 0, in_word = 0; s < placed.size(); ++s) {
    auto& [syllable, word, facts] = placed[s];
    const Placed* right = s + 1 < placed.size() ? &placed[s + 1] : nullptr;
    set_neighbours(facts, s ? &placed[s - 1] : nullptr, right);
    const std::string shared = written(facts, kSt, kKeyCount);
    const int size = int(syllable->phones.size()), nucleus = syllable->nucleus;
    if (syllable == &word->syllables.front()) in_word = 0;
    for (int i = 0; i < size; ++i, ++in_word) {
      facts[kRo] = i == nucleus ? "nucleus" : nucleus >= 0 && nucleus < i ? "coda" : "onset";
      facts[kHw] = count(in_word + 1), facts[kHwb] = count(phones_in(*word) - in_word);
      names.push_back(name_of(syllable->phones[std::size_t(i)]));
      contexts.push_back(std::to_string(i + 1) + '_' + std::to_string(size - i) + written(facts, 0, kSt) +
                         shared);
    }
    if (syllable == &word->syllables.back() && word->pause) add_pause(&placed[s], right);
  }
  names.insert(names.end(), 2, std::string(kUndefined));
  for (std::size_t i = 0; i < contexts.size(); ++i) {
    std::string context;
    context.reserve(contexts[i].size() + 32);
    for (std::size_t place = 0; place < 5; ++place) (context += names[i + place]) += "^-+=@"[place];
    contexts[i] = std::move((context += contexts[i]) += '/');
  }
  return contexts;
}

}  // namespace spssx
