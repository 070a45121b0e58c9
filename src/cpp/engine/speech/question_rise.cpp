#include "engine/speech/question_rise.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/text/unicode.h"

namespace spssx {
namespace {

constexpr double kLongestRise = 0.3;  // seconds

// The words that tell the two kinds of question apart. Each list has a space on both sides of each word.
struct QuestionWords {
  std::string_view language;
  std::string_view asking;    // they open the kind of question that falls
  std::string_view leading;   // they may stand before those, as in "To whom" and "And why"
  std::string_view verbs;     // they open a question for yes or no
  std::string_view subjects;  // after an asking word, they show that it asks nothing, as in "When you arrive"
  std::string_view
      joining;  // asking words that also open a clause before the question, whatever follows them
};

constexpr QuestionWords kQuestionWords[]{
    {"de",
     " wann warum was weshalb weswegen welche welchem welchen welcher welches wem wen wer wessen wie wieso "
     "wieviel "
     "wieviele wo wobei wodurch wofür wogegen woher wohin womit wonach woran worauf woraus worin worum "
     "worüber wovon "
     "wovor wozu inwiefern inwieweit ",
     " aber ab also an auf aus bei bis denn doch durch für gegen in ja mit na nach nun oder ohne seit sag um "
     "und unter "
     "von vor wegen zu über ",
     " bin bist ist sind seid war warst waren wäre habe hast hat haben habt hatte hattest hätte kann kannst "
     "können "
     "könnt könnte könntest könnten wirst wird werden würde würdest würden willst will wollen soll sollen "
     "muss musst "
     "müssen darf darfst dürfen möchtest möchten weißt weiß wissen wisst gibt kommst ",
     " ich du er sie es wir ihr man der die das ", ""},
    {"en", " how what whatever when where whence wherefore whither which who whom whose why ",
     " about after ah and at but by during exactly for from in into just now of oh ok okay on or since so "
     "then through "
     "till to under until well with yes ",
     " am is are was were isn aren wasn weren do does did don doesn didn have has had haven hasn hadn can "
     "could couldn "
     "will would won wouldn shall should shouldn may might must ",
     " i you he she it we they ", ""},
    {"es", " adónde cómo cuál cuáles cuándo cuánta cuántas cuánto cuántos dónde qué quién quiénes ",
     " a bueno con contra de desde en entonces entre hacia hasta o para pero por pues sobre y ", "", "", ""},
    {"fr",
     " auquel combien comment duquel laquelle lequel lesquelles lesquels où pourquoi qu quand que quel "
     "quelle quelles quels qui quoi ",
     " alors avec chez contre d dans de depuis donc en et jusqu mais ou par pour sous sur vers à ", " est ",
     "", " quand "},
    {"it", " che chi com come cos cosa dov dove perché qual quale quali quando quanta quante quanti quanto ",
     " a allora con da di e fino in ma o per su tra ", "", "", " quando "},
    {"nl", " hoe hoeveel hoelang waar waarheen waarmee waarom waarover waarvoor wanneer wat welk welke wie ",
     " aan bij dus en in maar met naar of om op over sinds tot uit van voor ",
     " ben bent is zijn was heb hebt heeft hebben kan kun kunt kunnen wil wilt zal zou mag moet weet ",
     " ik je jij u hij zij ze we wij jullie ", ""},
};

using Phrase = std::vector<std::string>;

bool is_in(std::string_view list, const Phrase& phrase, std::size_t place) {
  return place < phrase.size() && list.find(' ' + phrase[place] + ' ') != list.npos;
}

// The runs of letters between each two pauses, in lower case.
std::vector<Phrase> phrases_of(const Label& label) {
  std::vector<Phrase> phrases;
  for (const WrittenWord& word : label.words) {
    if (phrases.empty() ||
        (word.first_phone > 0 && is_pause(phone_of(label.contexts.at(word.first_phone - 1)))))
      phrases.emplace_back();
    const std::u32string signs = unicode::lower(unicode::nfc(unicode::decode(word.text)));
    for (auto end = signs.begin(), start = end;
         (start = std::find_if(end, signs.end(), unicode::is_letter)) != signs.end();) {
      end = std::find_if_not(start, signs.end(), unicode::is_letter);
      phrases.back().push_back(unicode::encode(std::u32string(start, end)));
    }
  }
  return phrases;
}

bool rises(const Label& label, std::string_view language) {
  const auto known = std::find_if(std::begin(kQuestionWords), std::end(kQuestionWords), [&](const auto& row) {
    return row.language == language.substr(0, language.find('-'));
  });
  const auto last = std::find_if(label.contexts.rbegin(), label.contexts.rend(),
                                 [](const std::string& context) { return !is_pause(phone_of(context)); });
  if (known == std::end(kQuestionWords) || label.words.empty() || last == label.contexts.rend() ||
      last->find("/mk:question") == last->npos)
    return false;
  const std::vector<Phrase> phrases = phrases_of(label);
  bool asked_for_more = false;  // than yes or no
  for (const Phrase& phrase : phrases) {
    std::size_t first = 0;
    while (is_in(known->leading, phrase, first)) ++first;
    // In "Is it true, what he said?" the first phrase decides, and in "What is it, do you know?" the last.
    const bool at_an_end = &phrase == &phrases.back() || !asked_for_more;
    if (is_in(known->verbs, phrase, first) && at_an_end && !(asked_for_more && first > 0)) return true;
    if (!is_in(known->asking, phrase, first) || is_in(known->subjects, phrase, first + 1)) continue;
    const bool question_follows = &phrase != &phrases.back() && phrases.back().size() > 1;
    const bool inverted = is_in(known->verbs, phrase, first + 1);
    asked_for_more =
        asked_for_more || inverted || !(question_follows && is_in(known->joining, phrase, first));
  }
  return !asked_for_more;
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
