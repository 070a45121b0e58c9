#include "engine/text/espeak_system.h"

#include <algorithm>
#include <clocale>
#include <cstdlib>

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX 1
#endif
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

// Nothing if the code page cannot hold it.
std::string narrow(const std::wstring& text, UINT code_page) {
  std::string bytes(4 * text.size(), '\0');
  BOOL lost = FALSE;
  const bool utf8 = code_page == CP_UTF8;
  bytes.resize(WideCharToMultiByte(code_page, utf8 ? 0 : WC_NO_BEST_FIT_CHARS, text.data(), int(text.size()),
                                   bytes.data(), int(bytes.size()), nullptr, utf8 ? nullptr : &lost));
  return lost ? "" : bytes;
}

// The folder's espeak-ng takes its locale from the universal C runtime, which need not be this code's.
struct UniversalRuntime {
  template <class Function>
  static Function* find(const char* name) {
    const HMODULE runtime = GetModuleHandleW(L"ucrtbase.dll");
    return runtime ? reinterpret_cast<Function*>(find_function(runtime, name)) : nullptr;
  }

  int (*configure_thread)(int) = find<int(int)>("_configthreadlocale");
  wchar_t* (*set_locale)(int, const wchar_t*) = find<wchar_t*(int, const wchar_t*)>("_wsetlocale");
};

const UniversalRuntime& universal_runtime() {
  static const UniversalRuntime runtime;
  return runtime;
}
#else
std::string path_of(int descriptor) {
  const std::string path = "/proc/self/fd/" + std::to_string(descriptor);
  return access(path.c_str(), R_OK) == 0 ? path : "";
}
#endif

}  // namespace

#ifdef _WIN32

// From Windows itself: each C runtime keeps a copy of its own, which misses the host's changes.
std::string environment_variable(const char* name) {
  std::wstring value(GetEnvironmentVariableW(wide(name).c_str(), nullptr, 0), 0);
  const DWORD size = GetEnvironmentVariableW(wide(name).c_str(), value.data(), DWORD(value.size()));
  return narrow(value.substr(0, size), CP_UTF8);
}

std::vector<std::string> espeak_library_names() {
  std::vector<std::string> names{"espeak-ng.dll", "libespeak-ng.dll"};
  if (const std::string programs = environment_variable("ProgramFiles"); !programs.empty())
    names.push_back(programs + "\\eSpeak NG\\libespeak-ng.dll");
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

// ASCII means the same in every locale, so a short name in it comes before the real one.
std::string short_path(const std::string& folder) {
  wchar_t brief[kLongestPath + 1] = {};
  if (GetShortPathNameW(wide(folder).c_str(), brief, kLongestPath + 1) > kLongestPath) brief[0] = 0;
  const std::wstring spellings[]{wide(folder), brief};
  for (const std::wstring& spelling : spellings) {
    const bool ascii =
        std::all_of(spelling.begin(), spelling.end(), [](wchar_t sign) { return sign < 0x80; });
    if (ascii && !spelling.empty() && spelling.size() <= kLongestPath) return narrow(spelling, CP_UTF8);
  }
  const PlainLocale plain;
  for (const std::wstring& spelling : spellings) {
    const std::string path = narrow(spelling, plain.is_utf8() ? CP_UTF8 : GetACP());
    if (!path.empty() && path.size() <= kLongestPath) return path;
  }
  return "";
}

PassingFile::PassingFile(const std::string&) {}
PassingFile::~PassingFile() {}

PlainLocale::PlainLocale() {
  const UniversalRuntime& runtime = universal_runtime();
  if (!runtime.configure_thread || !runtime.set_locale) return;
  mode_before_ = runtime.configure_thread(_ENABLE_PER_THREAD_LOCALE);
  if (const wchar_t* name = runtime.set_locale(LC_CTYPE, nullptr)) name_before_ = name;
  is_utf8_ = runtime.set_locale(LC_CTYPE, L"en_US.UTF-8");  // Windows 10 has had it since 2018
  if (!is_utf8_) runtime.set_locale(LC_CTYPE, L"C");
}

PlainLocale::~PlainLocale() {
  if (!name_before_.empty()) universal_runtime().set_locale(LC_CTYPE, name_before_.c_str());
  if (mode_before_ > 0) universal_runtime().configure_thread(mode_before_);
}

void on_fork(void (*)(), void (*)(), void (*)()) {}

#else

std::string environment_variable(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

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
