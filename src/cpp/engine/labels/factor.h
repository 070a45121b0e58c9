// A number that is read from a label.
#pragma once

#include <string>
#include <string_view>

namespace spssx {

class Factor {
 public:
  // `pattern` is a glob around one group: (\d+), ([\d\.]+) or ([-\d]+). Throws std::invalid_argument
  // otherwise.
  explicit Factor(std::string_view pattern);

  // The first number that lies between matches of the two globs; NaN if none does.
  float read(std::string_view label) const;

  const std::string& before() const { return before_; }
  const std::string& group() const { return group_; }
  const std::string& after() const { return after_; }

 private:
  std::string before_, group_, after_;
  std::size_t literal_;  // the bytes at the end of `before_` that are no wildcards
  bool signed_ = false, decimal_ = false;
};

}  // namespace spssx
