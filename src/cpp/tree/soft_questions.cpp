#include "soft_questions.h"

#include <algorithm>

#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

// Enough for a phone set, and few enough that the sums of all fields stay in the first-level cache.
constexpr Index kFieldLevels = 96;

using Answers = std::vector<std::uint8_t>;

struct Field {
  std::vector<std::int32_t> level;  // by sample
  std::vector<Index> example;       // by level: a sample, or -1

  Field(std::vector<std::int32_t> levels, Index count) : level(std::move(levels)), example(count, -1) {
    for (Index n = 0; n < Index(level.size()); ++n) example[level[n]] = n;
  }

  Index size() const { return Index(example.size()); }

  bool decides(const Answers& yes) const {
    if (size() > kFieldLevels) return false;
    for (Index n = 0; n < Index(level.size()); ++n)
      if (yes[n] != yes[example[level[n]]]) return false;
    return true;
  }

  Field divided_by(const Answers& yes) const {
    std::vector<std::int32_t> renamed(2 * size(), -1), divided(level.size());
    std::int32_t count = 0;
    for (Index n = 0; n < Index(level.size()); ++n) {
      auto& name = renamed[2 * level[n] + yes[n]];
      if (name < 0) name = count++;
      divided[n] = name;
    }
    return {std::move(divided), count};
  }
};

// Question files list a field's questions together, so dividing the newest field finds the label's own.
Index place(const Answers& yes, std::vector<Field>& fields, Index factors, Index likeliest) {
  if (fields[likeliest].decides(yes)) return likeliest;
  for (Index f = 0; f < Index(fields.size()); ++f)
    if (fields[f].decides(yes)) return f;
  Field divided = fields.back().divided_by(yes);
  if (divided.size() <= kFieldLevels && Index(fields.size()) > factors)
    fields.back() = std::move(divided);
  else
    fields.push_back(Field(std::vector<std::int32_t>(yes.size()), 1).divided_by(yes));
  return Index(fields.size()) - 1;
}

std::vector<Field> find_fields(const SoftAnswers& answers, std::vector<Index>& field_of) {
  const Index samples = answers.bits.rows, factors = answers.levels.cols;
  std::vector<Field> fields;
  for (Index f = 0; f < factors; ++f) {
    std::vector<std::int32_t> level(samples);
    for (Index n = 0; n < samples; ++n) level[n] = std::int32_t(answers.levels[n][f] - answers.offsets[f]);
    fields.emplace_back(std::move(level), answers.offsets[f + 1] - answers.offsets[f]);
  }
  fields.emplace_back(std::vector<std::int32_t>(samples), 1);
  Answers yes(samples);
  std::vector<Word> words(samples);
  for (Index q = 0; q < answers.hard_questions; ++q) {
    report_share(double(q) / double(answers.hard_questions));
    if (q % kWordBits == 0)
      for (Index n = 0; n < samples; ++n) words[n] = answers.bits[n][q / kWordBits];
    for (Index n = 0; n < samples; ++n) yes[n] = (words[n] >> (q % kWordBits)) & 1;
    field_of.push_back(place(yes, fields, factors, q ? field_of.back() : 0));
  }
  for (Index f = 0; f < factors; ++f) field_of.insert(field_of.end(), answers.grades.cols, f);
  return fields;
}

}  // namespace

QuestionTable::QuestionTable(const SoftAnswers& answers) : first_level_{0}, first_entry_{0} {
  const auto found = find_fields(answers, field_of_);
  for (const auto& field : found) first_level_.push_back(first_level_.back() + field.size());
  level_.resize(answers.bits.rows * fields());
  for (Index n = 0; n < answers.bits.rows; ++n)
    for (Index f = 0; f < fields(); ++f)
      level_[n * fields() + f] = std::int32_t(first_level_[f] + found[f].level[n]);
  for (Index q = 0; q < questions(); ++q) {
    const Index f = field_of_[q], soft = q - answers.hard_questions;
    for (Index v = 0; v < found[f].size(); ++v) {
      const Index example = found[f].example[v];
      if (example < 0) continue;
      const double grade = soft < 0 ? test_bit(answers.bits[example], q)
                                    : answers.grades[answers.offsets[f] + v][soft % answers.grades.cols];
      if (grade == 0) continue;
      entry_level_.push_back(std::int32_t(first_level_[f] + v));
      entry_grade_.push_back(grade);
      entry_square_.push_back(grade * grade);
    }
    first_entry_.push_back(Index(entry_level_.size()));
  }
}

double QuestionTable::answer(Index question, Index sample) const {
  const auto level = level_[sample * fields() + field_of_[question]];
  const auto last = entry_level_.begin() + first_entry_[question + 1];
  const auto entry = std::lower_bound(entry_level_.begin() + first_entry_[question], last, level);
  return entry != last && *entry == level ? entry_grade_[entry - entry_level_.begin()] : 0;
}

Quad QuestionTable::sum_by_level(const SparseColumn& scale, const Quad* x, Quad* by_level) const {
  Quad total;
  vectorised([&] {
    const Index width = fields();
    std::fill_n(by_level, levels(), Quad{});
    for (Index i = 0; i < scale.size(); ++i) {
      Quad term;
      term.add(x[scale.rows[i]], scale.values[i]);
      const std::int32_t* level = &level_[scale.rows[i] * width];
      Index f = 0;
      for (; f + 4 <= width; f += 4)
        for (Index k = 0; k < 4; ++k) by_level[level[f + k]].add(term);
      for (; f < width; ++f) by_level[level[f]].add(term);
    }
    for (Index v = first_level_[width - 1]; v < levels(); ++v) total.add(by_level[v]);
  });
  return total;
}

void QuestionTable::sum_by_question(const Quad* by_level, Span<const std::int32_t> questions, bool squared,
                                    Quad* sums) const {
  const double* grade = squared ? entry_square_.data() : entry_grade_.data();
  vectorised([&] {
    for (Index i = 0; i < questions.size; ++i) {
      Quad even, odd;
      Index e = first_entry_[questions[i]];
      const Index last = first_entry_[questions[i] + 1];
      for (; e + 2 <= last; e += 2) {
        even.add(by_level[entry_level_[e]], grade[e]);
        odd.add(by_level[entry_level_[e + 1]], grade[e + 1]);
      }
      if (e < last) even.add(by_level[entry_level_[e]], grade[e]);
      even.add(odd);
      sums[i] = even;
    }
  });
}

}  // namespace spssx
