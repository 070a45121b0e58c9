#include "engine/models/parts/phone_inputs.h"

#include <charconv>
#include <cmath>
#include <string>

#include "engine/labels/label.h"
#include "engine/text/contexts.h"
#include "engine/text/phone_names.h"
#include "engine/text/phonetics.h"

namespace spssx {
namespace {

constexpr unsigned kLargestNamedCount = 2;

// Removes from `text` all up to the first `sign`, and the sign, and gives what came before it.
std::string_view take_until(std::string_view& text, char sign) {
  const std::string_view taken = text.substr(0, text.find(sign));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

}  // namespace

void for_each_input(std::string_view label, const std::function<void(std::string_view, float)>& take) {
  std::string name;
  const auto take_flag = [&](std::string_view key, std::string_view value) {
    take(name.assign(key).append(1, '=').append(value), 1);
  };
  const auto take_field = [&](std::string_view key, std::string_view value) {
    // The syllable's vowel is a neighbour, which the network sees for itself.
    if (value.empty() || value == kUndefined || key == "vo") return;
    unsigned count = 0;
    const char* end = value.data() + value.size();
    const bool counted = std::from_chars(value.data(), end, count).ptr == end;
    if (counted) take(key, float(std::log(1.0 + count) / 2));
    if (!counted || count <= kLargestNamedCount) take_flag(key, value);
  };

  const std::string_view phone = phone_of(label);
  if (is_pause(phone)) {
    take_flag("is", "pause");
  } else {
    take_flag("phone", phone);
    for (const std::string_view each : classes_of(ipa_of(phone))) take_flag("is", each);
  }
  take_until(label, '@');
  take_field("hs", take_until(label, '_'));
  take_field("hsb", take_until(label, '/'));
  while (!label.empty()) {
    std::string_view field = take_until(label, '/');
    const std::string_view key = take_until(field, ':');
    take_field(key, field);
  }
}

PhoneInputs::PhoneInputs(const std::vector<std::string_view>& names) : size_(Index(names.size())) {
  for (Index column = 0; column < size_; ++column) columns_.emplace(names[column], column);
}

TableOf<float> PhoneInputs::read(const std::vector<std::string_view>& labels) const {
  TableOf<float> rows(Index(labels.size()), size_);
  for (Index phone = 0; phone < rows.rows; ++phone)
    for_each_input(labels[phone], [this, row = rows[phone]](std::string_view name, float value) {
      if (const auto found = columns_.find(name); found != columns_.end()) row[found->second] = value;
    });
  return rows;
}

}  // namespace spssx
