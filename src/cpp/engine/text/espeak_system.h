// What running espeak-ng in the host's process asks of the operating system. Paths are in UTF-8.
#pragma once

#include <string>
#include <vector>

namespace spssx {

// Empty if it is not set.
std::string environment_variable(const char* name);

// The usual file names of espeak-ng's library here: the wheel's first, and then the system's.
std::vector<std::string> espeak_library_names();

// Null if it cannot be loaded. It stays loaded.
void* load_library(const std::string& path);
void* find_function(void* library, const char* name);

// A spelling of a folder that fits espeak-ng's buffers and that its `fopen` understands, or nothing.
std::string short_path(const std::string& folder);

// A file that holds `text` while this lives. `path` is empty where the system has no such thing.
struct PassingFile {
  explicit PassingFile(const std::string& text);
  PassingFile(const PassingFile&) = delete;
  ~PassingFile();

  std::string path;
  int descriptor = -1;
};

// Puts this thread in the C locale, because espeak-ng asks the locale which bytes are spaces and letters. On
// Windows it is the UTF-8 one, which espeak-ng chooses as it starts, and by which `fopen` reads a path.
class PlainLocale {
 public:
  PlainLocale();
  PlainLocale(const PlainLocale&) = delete;
  ~PlainLocale();

#ifdef _WIN32
  bool is_utf8() const { return is_utf8_; }

 private:
  bool is_utf8_ = false;
  int mode_before_ = 0;
  std::wstring name_before_;
#else
 private:
  void* before_ = nullptr;
#endif
};

// Calls these around every fork.
void on_fork(void (*before)(), void (*in_parent)(), void (*in_child)());

}  // namespace spssx
