#include "engine/labels/contexts.h"

namespace spssx {

Questions::Questions(const Group& stored) : stored_(stored) {
  expect(stored.array<std::int32_t>("counts", {kAnySize}).size <= kMostQuestions,
         "there are more than 100,000 questions");
  if (!stored.has("factor_patterns")) return;
  for (const std::string_view pattern : stored.texts("factor_patterns")) factors.emplace_back(pattern);
  expect(Index(factors.size()) <= kMostQuestions, "there are more than 100,000 questions");
}

const Matcher& Questions::matcher() const {
  const std::lock_guard<std::mutex> lock(building_);
  if (!matcher_)
    matcher_.emplace(stored_.texts("patterns"), stored_.array<std::int32_t>("counts", {kAnySize}).span());
  return *matcher_;
}

Contexts::Contexts(std::vector<std::string_view> labels, const Questions& questions)
    : labels_(std::move(labels)), questions_(&questions), factors_(&questions.factors) {}

Contexts::Contexts(std::vector<std::string_view> labels, const std::vector<Factor>& factors,
                   Matrix<const Word> answers)
    : labels_(std::move(labels)), factors_(&factors), answers_(TableOf<Word>(answers)) {
  expect(answers.rows == size(), "there must be one row of answers for each label");
}

Contexts Contexts::asking(const Questions& questions) const {
  Contexts other(labels_, questions);
  other.kept_ = kept_;
  return other;
}

Matrix<const Word> Contexts::answers() const {
  if (!answers_) {
    const Matcher& matcher = questions_->matcher();
    TableOf<Word> answers(size(), matcher.words());
    matcher.answer(labels_, answers.view());
    answers_ = std::move(answers);
  }
  return answers_->view();
}

Matrix<const double> Contexts::numbers() const {
  if (!numbers_) {
    Table numbers(size(), Index(factors_->size()));
    for (Index i = 0; i < numbers.rows; ++i)
      for (Index f = 0; f < numbers.cols; ++f) numbers[i][f] = (*factors_)[f].read(labels_[i]);
    numbers_ = std::move(numbers);
  }
  return numbers_->view();
}

}  // namespace spssx
