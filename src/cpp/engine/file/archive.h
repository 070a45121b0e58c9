// The container of a voice file: named arrays, used where they lie. docs/voice-file.md gives its layout.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "view.h"

namespace spssx {

constexpr std::string_view kArchiveMagic("\x89SPSSX\r\n", 8);
constexpr std::uint32_t kArchiveVersion = 2;

enum class Type : std::uint8_t {
  kFlag,
  kU8,
  kI8,
  kU16,
  kI16,
  kU32,
  kI32,
  kI64,
  kF16,
  kF32,
  kF64,
  kText,
  kTexts
};

struct Entry {
  Type type = Type::kU8;
  std::vector<Index> shape;  // of texts, their bytes
  std::string_view bytes;
};

// Bytes, and whatever keeps them alive.
struct Content {
  std::string_view bytes;
  std::shared_ptr<const void> owner;
};

// The file is sound, but holds what this version does not know.
struct NeedsNewer {
  std::string reason;
};

class Archive {
 public:
  Archive() = default;
  // Throws std::invalid_argument with the reason if it is damaged, and NeedsNewer if it is too new.
  explicit Archive(Content content);
  Archive(const Archive&) = delete;

  const std::map<std::string, Entry, std::less<>>& entries() const { return entries_; }

  // What has been made of the part of this name under `parts/`, if anything has. Only loading asks, and one
  // thread loads.
  std::weak_ptr<const void>& loaded_part(std::string_view name) const {
    return loaded_parts_[std::string(name)];
  }

  // For a reader of another format. The bytes are copied.
  void add(const std::string& name, Type type, std::vector<Index> shape, const void* data);
  void add_number(const std::string& name, double value) { add(name, Type::kF64, {}, &value); }
  void add_whole(const std::string& name, std::int64_t value) { add(name, Type::kI64, {}, &value); }
  void add_flag(const std::string& name, bool value) { add(name, Type::kFlag, {}, &value); }
  void add_text(const std::string& name, std::string_view text);
  void add_texts(const std::string& name, const std::vector<std::string>& texts);

 private:
  const char* keep(const void* data, std::size_t size);

  Content content_;
  std::deque<std::vector<std::uint64_t>> kept_;
  std::map<std::string, Entry, std::less<>> entries_;
  mutable std::map<std::string, std::weak_ptr<const void>> loaded_parts_;
};

}  // namespace spssx
