// A voice is read, and not mapped: a mapped file that someone copies over would kill the host.
#include "engine/file/reading.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <system_error>

#include "engine/error.h"
#include "engine/file/htsvoice.h"

#ifdef _WIN32
#define NOMINMAX 1
#include <windows.h>
#endif
#ifdef __linux__
#include <sys/mman.h>
#endif

namespace spssx {
namespace {

constexpr std::size_t kLargestFile = std::size_t(1) << 31, kHugePage = 2 << 20;

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

File open_file(const std::string& path) {
#ifdef _WIN32
  std::wstring wide(path.size() + 1, L'\0');
  MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, wide.data(), int(wide.size()));
  return {_wfopen(wide.c_str(), L"rb"), std::fclose};
#else
  return {std::fopen(path.c_str(), "rb"), std::fclose};
#endif
}

// Clearing thousands of small pages one by one would take longer than all the rest of opening a voice.
std::shared_ptr<char> allocate(std::size_t size) {
  const bool huge = size >= kHugePage / 2;
  if (huge) size = std::max(size, kHugePage);
  const std::align_val_t alignment{huge ? kHugePage : 64};
  std::shared_ptr<char> memory(static_cast<char*>(::operator new(size, alignment)),
                               [=](char* data) { ::operator delete(data, alignment); });
#ifdef MADV_HUGEPAGE
  if (huge) madvise(memory.get(), size, MADV_HUGEPAGE);
#endif
  return memory;
}

// A guess: a pipe does not say.
std::size_t size_of(std::FILE* file) {
  if (std::fseek(file, 0, SEEK_END) != 0) return 0;
  const long size = std::ftell(file);
  std::rewind(file);
  return size < 0 ? 0 : std::size_t(size);
}

bool is_htsvoice(std::string_view start) { return start.substr(0, 8) == "[GLOBAL]"; }

void require_voice(std::string_view start, const std::string& where) {
  if (start.substr(0, 6) == kArchiveMagic.substr(0, 6) || is_htsvoice(start)) return;
  if (start.substr(0, 4) == "PK\x03\x04")
    throw Error(where + " seems to be a voice of format version 1; convert it with `spssx upgrade`.",
                Fault::kOtherVersion);
  throw Error(where + " is not a voice; give a .spssx or .htsvoice file.", Fault::kBadVoice);
}

}  // namespace

Content read_voice_file(const std::string& path) {
  const auto unreadable = [&] {
    const std::string reason = std::generic_category().message(errno);
    return Error(path + ": the voice cannot be read (" + reason + "); check the path.", Fault::kNoFile);
  };
  const File file = open_file(path);
  if (!file) throw unreadable();
  char start[16];
  std::size_t room = size_of(file.get()), size = std::fread(start, 1, sizeof start, file.get());
  if (std::ferror(file.get())) throw unreadable();
  require_voice({start, size}, path);
  std::shared_ptr<char> memory;
  for (room = std::max(room, size) + 1; !memory || !std::feof(file.get()); room *= 2) {
    if (room > kLargestFile)
      throw Error(path + " is larger than the 2 GB that a voice may be.", Fault::kBadVoice);
    const auto larger = allocate(room);
    std::memcpy(larger.get(), memory ? memory.get() : start, size);
    memory = larger;
    size += std::fread(memory.get() + size, 1, room - size, file.get());
    if (std::ferror(file.get())) throw unreadable();
  }
  return {{memory.get(), size}, memory};
}

std::shared_ptr<const Archive> open_archive(const Content& content, const std::string& where) {
  require_voice(content.bytes, where);
  return is_htsvoice(content.bytes) ? read_htsvoice(content.bytes) : std::make_shared<const Archive>(content);
}

}  // namespace spssx
