// Phones in context as the models see them, and the questions that a voice asks of them.
#pragma once

#include <mutex>

#include "engine/file/group.h"
#include "engine/labels/factor.h"
#include "engine/labels/matcher.h"

namespace spssx {

class Questions {
 public:
  explicit Questions(const Group& stored);

  // It is built when first wanted, since a voice of networks never asks.
  const Matcher& matcher() const;

  std::vector<Factor> factors;

 private:
  Group stored_;
  mutable std::mutex building_;
  mutable std::optional<Matcher> matcher_;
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
  Matrix<const Word> answers() const;    // worked out when first wanted, since a network asks none
  Matrix<const double> numbers() const;  // (phones, factors); NaN where a label does not define one

  // The same phones, under other questions.
  Contexts asking(const Questions& questions) const;
  // Where a part that several streams share keeps its work on these phones. It is null at first.
  std::shared_ptr<void>& kept_for(const void* part) const { return (*kept_)[part]; }

 private:
  using Kept = std::map<const void*, std::shared_ptr<void>>;

  std::vector<std::string_view> labels_;
  const Questions* questions_ = nullptr;
  const std::vector<Factor>* factors_;
  std::shared_ptr<Kept> kept_ = std::make_shared<Kept>();
  mutable std::optional<TableOf<Word>> answers_;
  mutable std::optional<Table> numbers_;
};

}  // namespace spssx
