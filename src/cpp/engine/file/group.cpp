#include "engine/file/group.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/wording.h"
#include "simd/codes.h"

namespace spssx {
namespace {

template <class T>
constexpr Type kTypeOf = std::is_same_v<T, std::uint8_t>   ? Type::kU8
                         : std::is_same_v<T, std::int8_t>  ? Type::kI8
                         : std::is_same_v<T, std::int32_t> ? Type::kI32
                         : std::is_same_v<T, std::int64_t> ? Type::kI64
                         : std::is_same_v<T, float>        ? Type::kF32
                                                           : Type::kF64;

// Every number that a voice holds, whole or not, is exact in a double or out of all range.
double value_at(const Entry& entry, Index i) {
  const auto as = [&](auto kind) { return reinterpret_cast<const decltype(kind)*>(entry.bytes.data())[i]; };
  // clang-format off
  switch (entry.type) {
    case Type::kI8: return as(std::int8_t());
    case Type::kU16: return as(std::uint16_t());
    case Type::kI16: return as(std::int16_t());
    case Type::kU32: return as(std::uint32_t());
    case Type::kI32: return as(std::int32_t());
    case Type::kI64: return double(as(std::int64_t()));
    case Type::kF16: return (as(std::uint16_t()) & 0x7C00) == 0x7C00 ? NAN : from_half(as(std::uint16_t()));
    case Type::kF32: return as(float());
    case Type::kF64: return as(double());
    default: return as(std::uint8_t());
  }
  // clang-format on
}

template <class T>
bool fits(double value) {
  constexpr double kLargest =
      std::is_same_v<T, std::int64_t> ? 0x1p62 : double(std::numeric_limits<T>::max());
  return value >= double(std::numeric_limits<T>::lowest()) && value <= kLargest;
}

}  // namespace

std::string cited(std::string_view text) {
  std::string shown(text.substr(0, 60));
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return "'" + shown + "'";
}

Group Group::operator/(std::string_view name) const {
  Group inner = *this;
  inner.prefix_.append(name).push_back('/');
  ++inner.depth_;
  return inner;
}

Group Group::numbered(std::string_view name, Index number) const {
  return *this / (std::string(name) + std::to_string(number));
}

bool Group::exists() const {
  const auto next = archive_->entries().lower_bound(prefix_);
  return next != archive_->entries().end() && next->first.compare(0, prefix_.size(), prefix_) == 0;
}

bool Group::has(std::string_view name) const { return find(name) || (*this / name).exists(); }

const Entry* Group::find(std::string_view name) const {
  const auto found = archive_->entries().find(prefix_ + std::string(name));
  return found == archive_->entries().end() ? nullptr : &found->second;
}

const Entry& Group::at(std::string_view name) const {
  const Entry* entry = find(name);
  if (!entry) refuse(name, "is missing");
  return *entry;
}

void Group::refuse(std::string_view name, const std::string& reason) const {
  throw std::invalid_argument(prefix_ + std::string(name) + " " + reason);
}

double Group::number(std::string_view name, double low, double high, std::optional<double> otherwise) const {
  if (otherwise && !find(name)) return *otherwise;
  const double value = array<double>(name, {})[0];
  if (value < low || value > high)
    refuse(name, "is " + brief(value) + "; it must be from " + brief(low) + " to " + brief(high));
  return value;
}

Index Group::whole(std::string_view name, Index low, Index high, std::optional<Index> otherwise) const {
  if (otherwise && !find(name)) return *otherwise;
  number(name, double(low), double(high));
  return Index(array<std::int64_t>(name, {})[0]);
}

bool Group::flag(std::string_view name, bool otherwise) const { return whole(name, 0, 1, otherwise); }

std::string_view Group::text(std::string_view name, std::optional<std::string_view> otherwise) const {
  if (otherwise && !find(name)) return *otherwise;
  if (at(name).type != Type::kText) refuse(name, "is not a text");
  return at(name).bytes;
}

std::vector<std::string_view> Group::texts(std::string_view name) const {
  std::string_view rest = at(name).bytes;
  if (at(name).type != Type::kTexts || (!rest.empty() && rest.back())) refuse(name, "is not a list of texts");
  std::vector<std::string_view> texts;
  for (; !rest.empty(); rest.remove_prefix(texts.back().size() + 1)) texts.emplace_back(rest.data());
  return texts;
}

int Group::choice(std::string_view name, std::initializer_list<std::string_view> choices) const {
  const std::string_view given = text(name, *choices.begin());
  const auto found = std::find(choices.begin(), choices.end(), given);
  if (found == choices.end()) refuse(name, "cannot be " + cited(given));
  return int(found - choices.begin());
}

template <class T>
Tensor<T> Group::array(std::string_view name, std::initializer_list<Index> shape) const {
  const Entry& entry = at(name);
  const auto agree = [](Index wanted, Index found) { return wanted == kAnySize || wanted == found; };
  if (entry.type > (std::is_integral_v<T> ? Type::kI64 : Type::kF64)) refuse(name, "is of the wrong kind");
  if (!std::equal(shape.begin(), shape.end(), entry.shape.begin(), entry.shape.end(), agree))
    refuse(name, "does not fit the arrays beside it");
  Tensor<T> tensor{reinterpret_cast<const T*>(entry.bytes.data()), 1, {}, archive_};
  for (std::size_t axis = 0; axis < shape.size(); ++axis)
    tensor.size *= tensor.shape[axis] = entry.shape[axis];
  bool sound = true;
  if (entry.type != kTypeOf<T>) {
    const auto values = std::make_shared<std::vector<T>>(tensor.size + 8);
    for (Index i = 0; i < tensor.size && sound; ++i)
      if (const double value = value_at(entry, i); (sound = fits<T>(value))) (*values)[i] = T(value);
    tensor.data = values->data(), tensor.owner = values;
  } else if constexpr (std::is_floating_point_v<T>) {
    for (const T value : tensor) sound &= std::isfinite(value);
  }
  if (!sound) refuse(name, "holds an impossible number");
  return tensor;
}

template Tensor<std::uint8_t> Group::array(std::string_view, std::initializer_list<Index>) const;
template Tensor<std::int8_t> Group::array(std::string_view, std::initializer_list<Index>) const;
template Tensor<std::int32_t> Group::array(std::string_view, std::initializer_list<Index>) const;
template Tensor<std::int64_t> Group::array(std::string_view, std::initializer_list<Index>) const;
template Tensor<float> Group::array(std::string_view, std::initializer_list<Index>) const;
template Tensor<double> Group::array(std::string_view, std::initializer_list<Index>) const;

}  // namespace spssx
