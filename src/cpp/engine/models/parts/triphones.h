// Numbers for a phone with its neighbours, and for the ever wider classes that stand in for an unseen one.
#pragma once

#include <unordered_map>

#include "engine/labels/label.h"
#include "engine/table.h"

namespace spssx {

// (labels, 5): the triphone, the phone with the next, the phone with the one before, the phone, and 0 for
// any. Neighbours come from the sequence, so any label format works. Beyond the utterance its end phone
// repeats.
inline TableOf<std::int64_t> triphone_keys(Span<const std::string_view> labels,
                                           Span<const std::string_view> phones) {
  expect(phones.size < 1 << 20, "there are too many phones");
  std::unordered_map<std::string_view, std::int64_t> numbers;
  for (Index i = 0; i < phones.size; ++i) numbers[phones[i]] = i + 1;
  const std::int64_t unknown = phones.size + 1, base = unknown + 1;
  const auto number = [&](Index i) {
    const auto found = numbers.find(phone_of(labels[i < 0 ? 0 : i < labels.size ? i : labels.size - 1]));
    return found == numbers.end() ? unknown : found->second;
  };
  TableOf<std::int64_t> keys(labels.size, 5);
  for (Index i = 0; i < labels.size; ++i) {
    const std::int64_t left = number(i - 1), centre = base * number(i), right = base * base * number(i + 1);
    keys[i][0] = left + centre + right, keys[i][1] = centre + right, keys[i][2] = left + centre,
    keys[i][3] = centre;
  }
  return keys;
}

}  // namespace spssx
