#include "apps/say/files.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <list>
#include <utility>

#ifdef _WIN32
#include <io.h>
#include <windows.h>
#else
#include <unistd.h>
#endif

namespace spssx::apps {
namespace {

constexpr unsigned kBlockBytes = 1 << 16;
constexpr int kFlags[]{O_RDONLY, O_WRONLY, O_WRONLY | O_CREAT | O_EXCL};

std::atomic<const std::filesystem::path::value_type*> unfinished{nullptr};
std::atomic<int> unfinished_descriptor{-1};

std::int64_t seek(int descriptor, std::int64_t offset, int origin) {
#ifdef _WIN32
  return _lseeki64(descriptor, offset, origin);
#else
  return lseek(descriptor, offset, origin);
#endif
}

void stop(int signal) {
  if (const auto* path = unfinished.load()) {
    close(unfinished_descriptor);  // Windows removes no open file
#ifdef _WIN32
    _wunlink(path);
#else
    unlink(path);
#endif
  }
  const char* line = signal == SIGINT ? "spssx-say: interrupted.\n" : "spssx-say: terminated.\n";
  [[maybe_unused]] const auto written = write(2, line, unsigned(std::strlen(line)));
  std::_Exit(128 + signal);
}

}  // namespace

File::File(int standard) : descriptor_(dup(standard)) {
#ifdef _WIN32
  if (is_open()) _setmode(descriptor_, O_BINARY);
#endif
}

File::File(const std::string& path, Mode mode) {
#ifdef _WIN32
  descriptor_ = _wopen(std::filesystem::u8path(path).c_str(), kFlags[mode] | O_BINARY, S_IREAD | S_IWRITE);
#else
  descriptor_ = open(path.c_str(), kFlags[mode], 0666);
#endif
  if (mode == kCreate) unfinished_descriptor = descriptor_;
}

bool File::is_terminal() const { return isatty(descriptor_); }

bool File::close() { return !is_open() || ::close(std::exchange(descriptor_, -1)) == 0; }

bool File::read(std::string& bytes) {
  bytes.resize(kBlockBytes);
  const auto size = ::read(descriptor_, bytes.data(), kBlockBytes);
  bytes.resize(size < 0 ? 0 : size);
  return size >= 0;
}

bool File::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto size = ::write(descriptor_, bytes.data(), unsigned(bytes.size()));
#ifdef _WIN32
    // The C runtime has no code of its own for a pipe whose reader has left.
    if (size < 0 && errno == EINVAL && GetFileType(HANDLE(_get_osfhandle(descriptor_))) == FILE_TYPE_PIPE)
      errno = EPIPE;
#endif
    if (size < 0) return false;
    bytes.remove_prefix(size);
  }
  return true;
}

std::int64_t File::position() const {
  struct stat facts;
  const bool ordinary = fstat(descriptor_, &facts) == 0 && (facts.st_mode & S_IFMT) == S_IFREG;
  return ordinary ? seek(descriptor_, 0, SEEK_CUR) : -1;
}

bool File::overwrite(std::int64_t position, std::string_view bytes) {
#ifndef _WIN32
  // After a shell's `>>`, every write lands at the end of the file, wherever it was aimed.
  const int flags = fcntl(descriptor_, F_GETFL);
  if (flags & O_APPEND && fcntl(descriptor_, F_SETFL, flags & ~O_APPEND) != 0) return true;
#endif
  const bool done =
      seek(descriptor_, position, SEEK_SET) >= 0 && write(bytes) && seek(descriptor_, 0, SEEK_END) >= 0;
#ifndef _WIN32
  fcntl(descriptor_, F_SETFL, flags);
#endif
  return done;
}

std::string system_reason() { return std::strerror(errno); }

void tell(const std::string& line) {
#ifdef _WIN32
  // A console would show UTF-8 in its own code page.
  std::wstring wide(line.size(), 0);
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, line.data(), int(line.size()), wide.data(), int(wide.size())));
  wide += L'\n';
  DWORD written = 0;
  if (WriteConsoleW(GetStdHandle(STD_ERROR_HANDLE), wide.data(), DWORD(wide.size()), &written, nullptr))
    return;
#endif
  File(2).write(line + "\n");
}

void prepare_process() {
#ifdef _WIN32
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, stop);
#else
  for (const int signal : {SIGINT, SIGTERM, SIGHUP})
    if (std::signal(signal, stop) == SIG_IGN) std::signal(signal, SIG_IGN);  // as under nohup
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
  // If stderr is closed, the output file must not take its number, and its warnings.
  for (int standard = 0; standard < 3; ++standard)
    if (fcntl(standard, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0) break;
#endif
}

void remove_on_signal(const std::string& path) {
  static auto* const kept = new std::list<std::filesystem::path>;  // a handler may be reading an earlier one
  unfinished = kept->emplace_back(std::filesystem::u8path(path)).c_str();
}

}  // namespace spssx::apps
