// What a network is told of a phone, read from a label that spssx made of text.
//
// Each input has a name. "phone=Aa" is the phone itself, and "is=vowel" one of its phonetic classes, so that
// a phone that was never heard starts near those that it resembles. A field that holds a word gives
// "mk=comma". One that holds a count n gives log(1 + n) / 2 under its key, and "key=n" too if n is small. All
// but the counts are 1.
#pragma once

#include <functional>
#include <string_view>
#include <unordered_map>

#include "engine/table.h"

namespace spssx {

void for_each_input(std::string_view label, const std::function<void(std::string_view, float)>& take);

class PhoneInputs {
 public:
  // The text of the names must outlive it.
  explicit PhoneInputs(const std::vector<std::string_view>& names);

  Index size() const { return size_; }
  // (phones, names). An input of any other name is left out.
  TableOf<float> read(const std::vector<std::string_view>& labels) const;

 private:
  Index size_;
  std::unordered_map<std::string_view, Index> columns_;
};

}  // namespace spssx
