#include "engine/file/archive.h"

#include <algorithm>
#include <cstring>

#include "engine/table.h"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Voice files are little-endian, and are used in place."
#endif

namespace spssx {
namespace {

struct Header {
  char magic[8];
  std::uint32_t version, entries;
  std::uint64_t size;
};

struct Row {
  std::uint64_t data;
  std::uint32_t name;
  std::uint16_t name_size;
  std::uint8_t type, rank;
  std::uint32_t shape[4];
};

static_assert(sizeof(Header) == 24 && sizeof(Row) == 32);

constexpr std::size_t kChecksumBytes = 16, kLongestName = 1024;
constexpr std::size_t kItemBytes[]{1, 1, 1, 2, 2, 4, 4, 8, 2, 4, 8, 1, 1};
constexpr std::uint32_t kMostEntries = 100000;

template <class T>
T read_at(std::string_view bytes, std::size_t at) {
  T value;
  std::memcpy(&value, bytes.data() + at, sizeof value);
  return value;
}

// Fletcher's sums over 64-bit words, which run as fast as memory is read.
bool checksum_holds(std::string_view bytes) {
  const std::size_t end = bytes.size() - kChecksumBytes;
  std::uint64_t sum = 0, sum_of_sums = 0;
  for (std::size_t at = 0; at < end; at += 8) sum_of_sums += sum += read_at<std::uint64_t>(bytes, at);
  return sum == read_at<std::uint64_t>(bytes, end) && sum_of_sums == read_at<std::uint64_t>(bytes, end + 8);
}

Entry entry_of(const Row& row, std::string_view body) {
  expect(row.type < std::size(kItemBytes) && row.rank <= 4, "an entry is of an unknown kind");
  Entry entry{Type(row.type), {row.shape, row.shape + row.rank}, {}};
  expect(entry.type < Type::kText || row.rank == 1, "a text has a shape");
  // An empty array's other sizes are bounded too, so that no product of them overflows.
  std::uint64_t size = kItemBytes[row.type], bound = 1;
  for (int axis = 0; axis < row.rank; ++axis) {
    size *= row.shape[axis], bound *= std::max(row.shape[axis], 1u);
    expect(bound <= body.size() + 65536, "an entry is larger than the file");
  }
  expect(row.data % 8 == 0 && row.data <= body.size() && size <= body.size() - row.data,
         "an entry lies outside the file");
  entry.bytes = body.substr(std::size_t(row.data), std::size_t(size));
  return entry;
}

}  // namespace

Archive::Archive(Content content) : content_(std::move(content)) {
  std::string_view bytes = content_.bytes;
  expect(bytes.size() >= sizeof(Header) + kChecksumBytes, "it is cut short");
  expect(bytes.substr(0, 8) == kArchiveMagic, "its first bytes were changed, as if it were text");
  const auto header = read_at<Header>(bytes, 0);
  expect(header.size <= bytes.size(), "it is cut short");
  expect(header.size == bytes.size() && header.size % 8 == 0, "it is longer than it says");
  expect(checksum_holds(bytes), "its checksum is wrong");
  if (header.version > kArchiveVersion)
    throw NeedsNewer{"it has format version " + std::to_string(header.version)};
  if (reinterpret_cast<std::uintptr_t>(bytes.data()) % 8)
    bytes = {keep(bytes.data(), bytes.size()), bytes.size()};
  const std::string_view body = bytes.substr(0, bytes.size() - kChecksumBytes);
  expect(header.version == kArchiveVersion && header.entries <= kMostEntries &&
             sizeof header + header.entries * sizeof(Row) <= body.size(),
         "its header cannot be read");
  std::size_t taken = 0;
  for (std::size_t i = 0; i < header.entries; ++i) {
    const auto row = read_at<Row>(body, sizeof header + i * sizeof(Row));
    expect(
        row.name_size <= kLongestName && row.name <= body.size() && row.name_size <= body.size() - row.name,
        "a name lies outside the file");
    Entry entry = entry_of(row, body);
    expect((taken += entry.bytes.size()) <= body.size(), "its entries overlap");
    entries_.emplace_hint(entries_.end(), body.substr(row.name, row.name_size), std::move(entry));
  }
}

// With eight bytes to spare, as every entry of a file has.
const char* Archive::keep(const void* data, std::size_t size) {
  auto& words = kept_.emplace_back(size / 8 + 2);
  if (size) std::memcpy(words.data(), data, size);
  return reinterpret_cast<const char*>(words.data());
}

void Archive::add(const std::string& name, Type type, std::vector<Index> shape, const void* data) {
  std::size_t size = kItemBytes[int(type)];
  for (const Index each : shape) size *= std::size_t(each);
  entries_[name] = {type, std::move(shape), {keep(data, size), size}};
}

void Archive::add_text(const std::string& name, std::string_view text) {
  add(name, Type::kText, {Index(text.size())}, text.data());
}

void Archive::add_texts(const std::string& name, const std::vector<std::string>& texts) {
  std::string joined;
  for (const std::string& text : texts) joined.append(text.c_str()).push_back('\0');
  add(name, Type::kTexts, {Index(joined.size())}, joined.data());
}

}  // namespace spssx
