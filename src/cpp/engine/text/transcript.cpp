#include "engine/text/transcript.h"

#include <algorithm>

#include "engine/text/unicode.h"
#include "engine/wording.h"

namespace spssx {

namespace {

constexpr std::string_view kMarkSigns[]{"", " —", ",", ",", ":", ".", "!", "?"};

constexpr double kHandOverSeconds = 0.03;  // of silence on each side, where one voice takes over from another

double break_at(const Sentence& sentence, std::size_t gap) {
  return gap < sentence.tokens.size() ? sentence.tokens[gap].break_before : sentence.break_after;
}

bool is_plain(const Delivery& delivery) {
  return delivery.speed == 1 && delivery.pitch_shift == 0 && delivery.pitch_range == 1 &&
         delivery.volume == 0 && delivery.pitch_hertz <= 0 && delivery.seconds < 0;
}

// As a lexicon takes it: stress before the vowel, and tone after it.
std::string written_ipa(const SpokenWord& word) {
  std::string ipa;
  for (const Syllable& syllable : word.syllables) {
    for (int i = 0; i < int(syllable.phones.size()); ++i) {
      if (i == syllable.nucleus && syllable.stress) ipa += syllable.stress == kPrimaryStress ? "ˈ" : "ˌ";
      ipa += unicode::encode(syllable.phones[std::size_t(i)]);
      if (i == syllable.nucleus) ipa += syllable.tone;
    }
  }
  return ipa;
}

}  // namespace

std::vector<bool> default_pauses(const Transcript& transcript) {
  const std::vector<Token>& tokens = transcript.written.tokens;
  if (tokens.empty()) return {true};
  std::vector<bool> pauses;
  for (std::size_t gap = 0; gap <= tokens.size(); ++gap) {
    const double seconds = break_at(transcript.written, gap);
    const bool usual = gap == 0 || gap == tokens.size() || tokens[gap - 1].mark != Mark::kNone;
    pauses.push_back(seconds < 0 ? usual : seconds > 0);
  }
  return pauses;
}

Label label_of(const Transcript& transcript, const std::vector<bool>& pauses) {
  const Sentence& sentence = transcript.written;
  Label label;
  std::vector<SpokenWord> words;
  const auto phones = [&] { return Index(label.delivery.size()); };
  const auto add_gap = [&](std::size_t gap, Delivery delivery) {
    delivery.seconds = break_at(sentence, gap);
    const bool shared =
        gap == 0 ? transcript.takes_over : gap == sentence.tokens.size() && transcript.hands_over;
    if (shared && delivery.seconds < 0) delivery.seconds = kHandOverSeconds;
    if (sentence.tokens.empty()) delivery.seconds = std::max(delivery.seconds, 0.0);
    if (pauses[gap]) label.delivery.push_back(delivery);
  };
  // One that stands before a break, and so has no phone, is reached when the words before it end.
  const auto words_end = [&] { return label.words.empty() ? 0 : label.words.back().end_phone; };
  const auto add_bookmarks = [&](const std::vector<Bookmark>& bookmarks, Index phone) {
    for (const Bookmark& bookmark : bookmarks)
      label.bookmarks.emplace_back(bookmark).phone = bookmark.phone < 0 ? words_end() : phone;
  };
  add_gap(0, sentence.tokens.empty() ? Delivery{} : sentence.tokens[0].delivery);
  for (std::size_t i = 0; i < sentence.tokens.size(); ++i) {
    const Token& token = sentence.tokens[i];
    const Index first = phones();
    add_bookmarks(token.bookmarks, first);
    for (const SpokenWord& word : transcript.spoken[i]) {
      words.push_back(word);
      for (const Syllable& syllable : word.syllables)
        label.delivery.insert(label.delivery.end(), syllable.phones.size(), token.delivery);
    }
    words.back().mark = token.mark;
    words.back().pause = pauses[i + 1];
    label.words.push_back({token.text, first, phones(), token.start, token.end});
    add_gap(i + 1, token.delivery);
  }
  // A last mark is reached when the words end, unless a break was asked for there.
  add_bookmarks(sentence.bookmarks, sentence.break_after > 0 ? phones() : words_end());
  if (std::all_of(label.delivery.begin(), label.delivery.end(), is_plain)) label.delivery.clear();
  label.contexts = contexts_of(words, pauses[0]);
  return label;
}

std::vector<std::string> shown_lines(const Transcript& transcript) {
  const Sentence& sentence = transcript.written;
  std::string words, ipa;
  const auto add = [](std::string& line, const std::string& word) {
    line += line.empty() ? word : ' ' + word;
  };
  for (std::size_t i = 0; i <= sentence.tokens.size(); ++i) {
    if (const double seconds = break_at(sentence, i); seconds > 0) add(words, '[' + brief(seconds) + " s]");
    if (i == sentence.tokens.size()) break;
    const Token& token = sentence.tokens[i];
    if (token.readings.empty()) add(words, token.text);
    for (const Reading& reading : token.readings) add(words, reading.text);
    const std::string_view sign = kMarkSigns[int(token.mark)];
    if (sign != "." || words.empty() || words.back() != '.') words += sign;
    for (const SpokenWord& word : transcript.spoken[i]) add(ipa, written_ipa(word));
    if (token.mark != Mark::kNone && i + 1 < sentence.tokens.size()) add(ipa, "|");
  }
  if (words.empty() && ipa.empty()) return {};
  return {words, '/' + ipa + '/'};
}

}  // namespace spssx
