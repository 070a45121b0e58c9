#include "engine/text/espeak_system.h"

#include <cstdlib>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#else
#include <dlfcn.h>
#include <fcntl.h>
#include <locale.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>
#endif
#ifdef __APPLE__
#include <xlocale.h>
#endif

namespace spssx {

namespace {

constexpr std::size_t kLongestPath = 140;  // espeak-ng silently cuts a longer one

#ifdef _WIN32
std::wstring wide(const std::string& path) {
  std::wstring text(path.size(), 0);
  text.resize(MultiByteToWideChar(CP_UTF8, 0, path.data(), int(path.size()), text.data(), int(text.size())));
  for (wchar_t& sign : text) sign = sign == '/' ? '\\' : sign;
  return text;
}

// Nothing if it is too long, or not in the system's code page.
std::string narrow(const wchar_t* path) {
  char bytes[kLongestPath + 1];
  BOOL lost = FALSE;
  const bool utf8 = GetACP() == CP_UTF8;
  const int size = WideCharToMultiByte(CP_ACP, utf8 ? 0 : WC_NO_BEST_FIT_CHARS, path, -1, bytes, sizeof bytes,
                                       nullptr, utf8 ? nullptr : &lost);
  return size && !lost ? bytes : "";
}
#else
std::string path_of(int descriptor) {
  const std::string path = "/proc/self/fd/" + std::to_string(descriptor);
  return access(path.c_str(), R_OK) == 0 ? path : "";
}
#endif

}  // namespace

#ifdef _WIN32

std::vector<std::string> espeak_library_names() {
  std::vector<std::string> names{"espeak-ng.dll", "libespeak-ng.dll"};
  if (const char* programs = std::getenv("ProgramFiles"))
    names.push_back(std::string(programs) + "\\eSpeak NG\\libespeak-ng.dll");
  return names;
}

void* load_library(const std::string& path) {
  // Neither a dialogue about a missing file, nor a library from the working folder.
  const std::wstring given = wide(path);
  wchar_t whole[4 * MAX_PATH] = {};
  const bool has_folder = given.find('\\') != given.npos;
  if (has_folder) GetFullPathNameW(given.c_str(), 4 * MAX_PATH, whole, nullptr);
  DWORD mode = 0;
  SetThreadErrorMode(SEM_FAILCRITICALERRORS, &mode);
  void* library =
      LoadLibraryExW(has_folder ? whole : given.c_str(), nullptr,
                     LOAD_LIBRARY_SEARCH_DEFAULT_DIRS | (has_folder ? LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR : 0));
  SetThreadErrorMode(mode, nullptr);
  return library;
}

void* find_function(void* library, const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), name));
}

std::string short_path(const std::string& folder) {
  if (std::string path = narrow(wide(folder).c_str()); !path.empty()) return path;
  wchar_t brief[kLongestPath + 1];
  const DWORD size = GetShortPathNameW(wide(folder).c_str(), brief, kLongestPath + 1);
  return size && size <= kLongestPath ? narrow(brief) : "";
}

PassingFile::PassingFile(const std::string&) {}
PassingFile::~PassingFile() {}
PlainLocale::PlainLocale() {}
PlainLocale::~PlainLocale() {}
void on_fork(void (*)(), void (*)(), void (*)()) {}

#else

std::vector<std::string> espeak_library_names() {
#ifdef __APPLE__
  return {"libespeak-ng.dylib", "libespeak-ng.1.dylib", "/opt/homebrew/lib/libespeak-ng.1.dylib"};
#else
  return {"libespeak-ng.so", "libespeak-ng.so.1"};
#endif
}

void* load_library(const std::string& path) { return dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL); }

void* find_function(void* library, const char* name) { return dlsym(library, name); }

std::string short_path(const std::string& folder) {
  if (folder.size() <= kLongestPath) return folder;
  const int descriptor =
      open(folder.c_str(), O_RDONLY | O_CLOEXEC);  // open for as long as espeak-ng is loaded
  const std::string path = path_of(descriptor);
  if (path.empty()) close(descriptor);
  return path;
}

PassingFile::PassingFile([[maybe_unused]] const std::string& text) {
#ifdef MFD_CLOEXEC
  descriptor = memfd_create("espeak-ng", MFD_CLOEXEC);
  if (write(descriptor, text.data(), text.size()) == ssize_t(text.size())) path = path_of(descriptor);
#endif
}

PassingFile::~PassingFile() {
  if (descriptor >= 0) close(descriptor);
}

PlainLocale::PlainLocale() {
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  before_ = uselocale(plain);
}

PlainLocale::~PlainLocale() { uselocale(static_cast<locale_t>(before_)); }

void on_fork(void (*before)(), void (*in_parent)(), void (*in_child)()) {
  pthread_atfork(before, in_parent, in_child);
}

#endif

}  // namespace spssx
