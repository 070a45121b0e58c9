// Phones in context as the models see them, and the questions that a voice asks of them.
#pragma once

#include "engine/file/group.h"
#include "engine/labels/factor.h"
#include "engine/labels/matcher.h"

namespace spssx {

struct Questions {
  explicit Questions(const Group& stored);

  Matcher matcher;
  std::vector<Factor> factors;
};

// Belongs to one thread. The labels' text and the questions outlive it.
class Contexts {
 public:
  Contexts(std::vector<std::string_view> labels, const Questions& questions);
  // With answers that are known already.
  Contexts(std::vector<std::string_view> labels, const std::vector<Factor>& factors,
           Matrix<const Word> answers);

  Index size() const { return Index(labels_.size()); }
  const std::vector<std::string_view>& labels() const { return labels_; }
  Matrix<const Word> answers() const { return answers_.view(); }
  Matrix<const double> numbers() const;  // (phones, factors); NaN where a label does not define one

 private:
  std::vector<std::string_view> labels_;
  const std::vector<Factor>* factors_;
  TableOf<Word> answers_;
  mutable std::optional<Table> numbers_;
};

}  // namespace spssx
