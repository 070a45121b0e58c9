#include "engine/labels/factor.h"

#include <cmath>

#include "engine/labels/matcher.h"
#include "engine/table.h"

namespace spssx {
namespace {

constexpr int kMostDigits = 30;  // a float can hold that

// The length of the number group that `text` starts with, or 0.
std::size_t group_size(std::string_view text) {
  std::size_t at = 0;
  const auto take = [&](std::string_view part) {
    const bool found = text.substr(at, part.size()) == part;
    at += found * part.size();
    return found;
  };
  if (take("(\\d+)")) return at;
  if (!take("([")) return 0;
  while (take("\\d") || take("0-9") || take("\\-") || take("\\.") || take("-") || take(".")) continue;
  return at > 2 && take("]+)") ? at : 0;
}

}  // namespace

Factor::Factor(std::string_view pattern) {
  int groups = 0;
  for (std::size_t at = 0; (at = pattern.find('(', at)) != pattern.npos; ++at) {
    const std::size_t size = group_size(pattern.substr(at));
    if (size && ++groups == 1)
      before_ = pattern.substr(0, at), group_ = pattern.substr(at, size), after_ = pattern.substr(at + size);
  }
  expect(groups == 1, R"(needs one number group: (\d+), ([\d\.]+) or ([-\d]+))");
  literal_ = before_.size() - (before_.find_last_of("*?") + 1);
  for (std::size_t i = 1; i < group_.size(); ++i) signed_ |= group_[i] == '-' && group_[i - 1] != '0';
  decimal_ = group_.find('.') != group_.npos;
}

float Factor::read(std::string_view label) const {
  const std::string_view lead = std::string_view(before_).substr(before_.size() - literal_);
  const bool anywhere = before_.size() == literal_ + 1 && before_[0] == '*';
  for (std::size_t at = 0; (at = label.find(lead, at)) != label.npos && at + literal_ < label.size(); ++at) {
    const std::size_t start = at + literal_;
    const bool negative = signed_ && label[start] == '-';
    std::size_t end = start + negative;
    double value = 0, scale = 1;
    int digits = 0;
    for (bool fraction = false; end < label.size() && digits <= kMostDigits; ++end) {
      if (label[end] >= '0' && label[end] <= '9')
        value = 10 * value + (label[end] - '0'), scale *= fraction ? 10 : 1, ++digits;
      else if (label[end] == '.' && decimal_ && !fraction)
        fraction = true;
      else
        break;
    }
    if (digits > 0 && digits <= kMostDigits && matches(after_, label.substr(end)) &&
        (anywhere || matches(before_, label.substr(0, start))))
      return float((negative ? -value : value) / scale);
  }
  return NAN;
}

}  // namespace spssx
