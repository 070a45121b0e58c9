#include "apps/places.h"

#include <cstdlib>
#include <filesystem>
#include <vector>

#include "apps/library.h"

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#define NOMINMAX 1
#include <windows.h>
#elif defined(__APPLE__)
#include <mach-o/dyld.h>
#endif

namespace spssx::apps {
namespace {

namespace fs = std::filesystem;

#if defined(_WIN32)
constexpr char kEspeak[] = "espeak-ng.dll";
#elif defined(__APPLE__)
constexpr char kEspeak[] = "libespeak-ng.dylib";
#else
constexpr char kEspeak[] = "libespeak-ng.so";
#endif

fs::file_status status_of(const fs::path& path) {
  std::error_code ignored;
  return fs::status(path, ignored);
}

// With links followed, since pipx and Speech Dispatcher start a program through one.
fs::path own_folder() {
#if defined(_WIN32)
  wchar_t path[4 * MAX_PATH] = {};
  GetModuleFileNameW(nullptr, path, 4 * MAX_PATH - 1);
#elif defined(__APPLE__)
  char path[4096] = {};
  std::uint32_t size = sizeof path;
  _NSGetExecutablePath(path, &size);
#else
  const char* path = "/proc/self/exe";
#endif
  std::error_code ignored;
  return fs::canonical(path, ignored).parent_path();
}

// The folders that may hold Python's packages, if pip installed this program.
std::vector<fs::path> package_folders() {
  std::vector<fs::path> folders;
#ifdef SPSSX_PYTHON_FOLDER
  const fs::path above = own_folder().parent_path();
  if (above.empty()) return folders;
  if (above.filename() == "spssx") folders.push_back(above.parent_path());
  for (const char* layout :
       {"lib/" SPSSX_PYTHON_FOLDER "/site-packages", "lib64/" SPSSX_PYTHON_FOLDER "/site-packages",
        "lib/" SPSSX_PYTHON_FOLDER "/dist-packages", "lib/python/site-packages", "Lib/site-packages",
        "site-packages", "."})
    folders.push_back(above / layout);
#endif
#ifdef SPSSX_PYTHON_PACKAGES
  folders.push_back(fs::u8path(SPSSX_PYTHON_PACKAGES));
#endif
  return folders;
}

std::string packaged(const fs::path& file) {
  for (const fs::path& folder : package_folders())
    if (fs::is_regular_file(status_of(folder / file))) return (folder / file).u8string();
  return {};
}

bool is_voice_file(const fs::path& path) {
  return path.extension() == ".spssx" || path.extension() == ".htsvoice";
}

}  // namespace

std::string variable(const char* name) {
#ifdef _WIN32
  const wchar_t* value = _wgetenv(fs::path(name).c_str());
  return value ? fs::path(value).u8string() : "";
#else
  const char* value = std::getenv(name);
  return value ? value : "";
#endif
}

std::string user_data_folder() {
#ifdef _WIN32
  return variable("LOCALAPPDATA");
#else
  if (const std::string chosen = variable("XDG_DATA_HOME"); chosen[0] == '/') return chosen;
#ifdef __APPLE__
  return variable("HOME") + "/Library/Application Support";
#else
  return variable("HOME") + "/.local/share";
#endif
#endif
}

std::map<std::string, std::string> named_voices() {
  const std::string chosen = variable("SPSSX_VOICES");
  std::map<std::string, std::string> voices;
  std::error_code error;
  for (fs::directory_iterator entry(
           fs::u8path(chosen.empty() ? user_data_folder() + "/spssx/voices" : chosen), error);
       entry != fs::directory_iterator(); entry.increment(error)) {
    const fs::path& path = entry->path();
    const std::string name = path.stem().u8string();
    if (name[0] == '.' || !is_voice_file(path) || !fs::is_regular_file(status_of(path))) continue;
    if (path.extension() == ".spssx" || !voices.count(name)) voices[name] = path.u8string();
  }
  return voices;
}

std::string find_voice(const std::string& given) {
  const fs::path path = fs::u8path(given);
  const fs::file_status status = status_of(path);
  if (given.find_first_of("/\\:") != given.npos || is_voice_file(path) ||
      (fs::exists(status) && !fs::is_directory(status)))
    return given;
  std::string names;
  for (const auto& [name, file] : named_voices()) {
    if (name == given) return file;
    names += (names.empty() ? "choose from " : ", ") + name;
  }
  if (fs::is_directory(status)) return given;
  throw Failure(given + ": there is no such file, and no voice of that name; " +
                (names.empty() ? "name a voice file, or add one with `spssx voices add FILE`" : names) + ".");
}

std::string built_in_voice() {
  if (std::string file = packaged("spssx/voice/builtin.spssx"); !file.empty()) return file;
  // The program is in the build folder, in bin/, or in libexec/speech-dispatcher-modules/.
  fs::path folder = own_folder();
  for (int up = 0; up < 3 && !folder.empty(); ++up, folder = folder.parent_path())
    if (const fs::path file = folder / "share/spssx/builtin.spssx"; fs::is_regular_file(status_of(file)))
      return file.u8string();
  return {};
}

void use_espeak_nearby() {
  if (!variable("SPSSX_ESPEAK_LIBRARY").empty()) return;
  const std::string library = packaged(fs::path("espeakng_loader") / kEspeak);
  if (!library.empty()) checked(spssx_use_espeak(library.c_str(), nullptr));
}

}  // namespace spssx::apps
