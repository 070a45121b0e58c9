#include "engine/speech/question_rise.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/text/unicode.h"

namespace spssx {
namespace {

constexpr double kLongestRise = 0.3;  // seconds
constexpr Index kOpeningWords = 2;    // as in "To whom" and "And why"

// The words that open the other kind of question, which falls.
constexpr std::pair<std::string_view, std::string_view> kQuestionWords[]{
    {"de",
     " wann warum was weshalb welche welchem welchen welcher welches wem wen wer wessen wie wieso wieviel "
     "wo wofür woher wohin womit woran worauf worum wovon wozu "},
    {"en", " how what when where which who whom whose why "},
    {"es", " adónde cómo cuál cuáles cuándo cuánta cuántas cuánto cuántos dónde qué quién quiénes "},
    {"fr", " combien comment laquelle lequel où pourquoi qu quand que quel quelle quelles quels qui quoi "},
    {"it", " che chi com come cos cosa dov dove perché qual quale quali quando quanta quante quanti quanto "},
    {"nl", " hoe hoeveel waar waarom wanneer wat welk welke wie "},
};

// Its first run of letters, in lower case and between spaces.
std::string stem_of(std::string_view word) {
  const std::u32string signs = unicode::lower(unicode::nfc(unicode::decode(word)));
  const auto first = std::find_if(signs.begin(), signs.end(), unicode::is_letter);
  return ' ' +
         unicode::encode(std::u32string(first, std::find_if_not(first, signs.end(), unicode::is_letter))) +
         ' ';
}

bool rises(const Label& label, std::string_view language) {
  const auto known = std::find_if(std::begin(kQuestionWords), std::end(kQuestionWords), [&](const auto& row) {
    return row.first == language.substr(0, language.find('-'));
  });
  const auto last = std::find_if(label.contexts.rbegin(), label.contexts.rend(),
                                 [](const std::string& context) { return !is_pause(phone_of(context)); });
  if (known == std::end(kQuestionWords) || label.words.empty() || last == label.contexts.rend() ||
      last->find("/mk:question") == last->npos)
    return false;
  Index place = 0;  // in its phrase
  for (const WrittenWord& word : label.words) {
    if (word.first_phone > 0 && is_pause(phone_of(label.contexts.at(word.first_phone - 1)))) place = 0;
    if (place++ < kOpeningWords && known->second.find(stem_of(word.text)) != std::string_view::npos)
      return false;
  }
  return true;
}

}  // namespace

void raise_question(Table& log_f0, const Label& label, const std::vector<Index>& lengths,
                    std::string_view language, double semitones, double frame_seconds) {
  if (semitones == 0 || !rises(label, language)) return;
  const auto frame_of = [&](Index phone) {
    return std::accumulate(lengths.begin(), lengths.begin() + std::min(phone, Index(lengths.size())),
                           Index(0));
  };
  const Index spoken = frame_of(label.words.back().end_phone);
  double sum = 0;
  Index voiced = 0, end = 0;
  for (Index t = 0; t < spoken; ++t)
    if (!std::isnan(log_f0[t][0])) sum += log_f0[t][0], ++voiced, end = t;
  const Index start =
      std::max(frame_of(label.words.back().first_phone), end - Index(kLongestRise / frame_seconds));
  if (end <= start) return;
  const double top = sum / double(voiced) + semitones * std::log(2) / 12;
  if (log_f0[end][0] >= top) return;
  for (Index t = start; t < log_f0.rows; ++t) {
    const double share = std::min(double(t - start) / double(end - start), 1.0);
    log_f0[t][0] += share * (top - log_f0[t][0]);
  }
}

}  // namespace spssx
