// The entries of an archive that lie under one name, checked as they are taken.
// Whatever is missing or does not fit throws std::invalid_argument.
#pragma once

#include <array>
#include <initializer_list>
#include <optional>
#include <typeinfo>

#include "engine/file/archive.h"
#include "engine/table.h"

namespace spssx {

constexpr Index kAnySize = -1;

// An array in the type that its user wants: the archive's own bytes if they have that type. Floats are
// finite.
template <class T>
struct Tensor {
  const T* data = nullptr;
  Index size = 0;
  std::array<Index, 4> shape{};
  std::shared_ptr<const void> owner;

  const T& operator[](Index i) const { return data[i]; }
  const T* begin() const { return data; }
  const T* end() const { return data + size; }
  Span<const T> span() const { return {data, size}; }
  const T* row(Index i) const { return data + i * (size / shape[0]); }

  bool all_positive() const {
    bool positive = true;
    for (const T value : *this) positive &= value > 0;
    return positive;
  }
};

class Group {
 public:
  explicit Group(std::shared_ptr<const Archive> archive) : archive_(std::move(archive)) {}

  Group operator/(std::string_view name) const;
  Group numbered(std::string_view name, Index number) const;
  bool has(std::string_view name) const;  // an entry, or a group
  bool exists() const;
  int depth() const { return depth_; }

  double number(std::string_view name, double low, double high, std::optional<double> otherwise = {}) const;
  Index whole(std::string_view name, Index low, Index high, std::optional<Index> otherwise = {}) const;
  bool flag(std::string_view name, bool otherwise) const;
  std::string_view text(std::string_view name, std::optional<std::string_view> otherwise = {}) const;
  std::vector<std::string_view> texts(std::string_view name) const;
  // Which of `choices` the text is; the first if there is none.
  int choice(std::string_view name, std::initializer_list<std::string_view> choices) const;

  // For std::uint8_t, std::int8_t, std::int32_t, std::int64_t, float and double. At least eight bytes may be
  // read after the end.
  template <class T>
  Tensor<T> array(std::string_view name, std::initializer_list<Index> shape) const;

  // The part that this group's `shared` names. It is made once, however many models name it.
  template <class Part>
  std::shared_ptr<const Part> shared() const {
    const std::string_view name = text("shared");
    std::weak_ptr<const void>& loaded = archive_->loaded_part(typeid(Part).name() + std::string(name));
    auto part = std::static_pointer_cast<const Part>(loaded.lock());
    if (!part) {
      part = std::make_shared<const Part>(Group(archive_) / "parts" / name);
      loaded = part;
    }
    return part;
  }

 private:
  const Entry* find(std::string_view name) const;
  const Entry& at(std::string_view name) const;
  [[noreturn]] void refuse(std::string_view name, const std::string& reason) const;

  std::shared_ptr<const Archive> archive_;
  std::string prefix_;
  int depth_ = 0;
};

// Text from a file as part of a message: in quotes, short, and plain ASCII.
std::string cited(std::string_view text);

}  // namespace spssx
