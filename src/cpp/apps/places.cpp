#include "apps/places.h"

#include <cstdlib>
#include <fstream>
#include <iterator>

#include "apps/library.h"

#if defined(_WIN32)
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

constexpr char kRelay[] = "spssx-espeak.exe";

fs::file_status status_of(const fs::path& path) {
  std::error_code ignored;
  return fs::status(path, ignored);
}

fs::path own_folder() { return own_file().parent_path(); }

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

std::string built_in_voice() {
  if (is_self_contained()) return (own_folder() / "builtin.spssx").u8string();
  if (std::string file = packaged("spssx/voice/builtin.spssx"); !file.empty()) return file;
  // The program is in the build folder, in bin/, or in libexec/speech-dispatcher-modules/.
  fs::path folder = own_folder();
  for (int up = 0; up < 3 && !folder.empty(); ++up, folder = folder.parent_path())
    if (const fs::path file = folder / "share/spssx/builtin.spssx"; fs::is_regular_file(status_of(file)))
      return file.u8string();
  return {};
}

}  // namespace

// With links followed, since pipx and Speech Dispatcher start a program through one.
fs::path own_file() {
#if defined(_WIN32)
  HMODULE module = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                     reinterpret_cast<const wchar_t*>(kRelay), &module);
  wchar_t path[4 * MAX_PATH] = {};
  GetModuleFileNameW(module, path, 4 * MAX_PATH - 1);
#elif defined(__APPLE__)
  char path[4096] = {};
  std::uint32_t size = sizeof path;
  _NSGetExecutablePath(path, &size);
#else
  const char* path = "/proc/self/exe";
#endif
  std::error_code error;
  const fs::path followed = fs::canonical(path, error);
  return error ? fs::path(path) : followed;
}

bool is_self_contained() { return fs::is_regular_file(status_of(own_folder() / "builtin.spssx")); }

VoicePlaces usual_voice_places() {
  VoicePlaces places;
  places.own = user_voice_folder();
  if (is_self_contained()) places.shipped = (own_folder() / "voices").u8string();
  places.built_in = built_in_voice();
  return places;
}

void choose_default_voice(const std::string& folder, const std::string& name) {
  std::string content = name + '\n';
  for (const std::string& earlier : default_voices(folder))
    if (earlier != name) content += earlier + '\n';
  replace_file(fs::u8path(folder) / kDefaultVoicesFile, content);
}

std::string find_voice(const std::string& given) {
  const fs::path path = fs::u8path(given);
  const fs::file_status status = status_of(path);
  if (given.find_first_of("/\\:") != given.npos || is_voice_file(path) ||
      (fs::exists(status) && !fs::is_directory(status)))
    return given;
  std::string names;
  const VoicePlaces places = usual_voice_places();
  std::map<std::string, std::string> voices = voices_in(places.own);
  voices.merge(voices_in(places.shipped));
  for (const auto& [name, file] : voices) {
    if (name == given) return file;
    names += (names.empty() ? "choose from " : ", ") + name;
  }
  if (fs::is_directory(status)) return given;
  throw Failure(given + ": there is no such file, and no voice of that name; " +
                (names.empty() ? "name a voice file, or add one with `spssx voices add FILE`" : names) + ".");
}

void use_espeak_nearby() {
  if (!environment_variable("SPSSX_ESPEAK_LIBRARY").empty()) return;
  // The folder's espeak-ng is 64-bit, so on Windows a 32-bit host reaches it through a program.
  const bool relayed = sizeof(void*) == 4 && fs::is_regular_file(status_of(own_folder() / kRelay));
  const fs::path own = own_folder() / (relayed ? fs::path(kRelay) : fs::path("espeak-ng") / kEspeak);
  const std::string library =
      is_self_contained() ? own.u8string() : packaged(fs::path("espeakng_loader") / kEspeak);
  if (!library.empty()) checked(spssx_use_espeak(library.c_str(), nullptr));
}

std::optional<std::string> read_file(const fs::path& path) {
  if (!fs::is_regular_file(status_of(path))) return {};
  std::ifstream file(path, std::ios::binary);
  if (!file) return {};
  return std::string(std::istreambuf_iterator<char>(file), {});
}

void replace_file(const fs::path& path, const std::string& content) {
  std::error_code error, ignored;
  fs::create_directories(path.parent_path(), ignored);
  const fs::path target = fs::is_symlink(path, ignored) ? fs::weakly_canonical(path, ignored) : path;
  const fs::path partial = fs::path(target).concat(".partial");
  const fs::file_status old = status_of(target);
  // Renaming over a file asks only its folder's permission.
  if (!fs::exists(old) || std::ofstream(target, std::ios::app)) {
    std::ofstream file(partial, std::ios::binary);
    if (fs::exists(old)) fs::permissions(partial, old.permissions(), ignored);
    file << content;
    file.close();
    if (file) fs::rename(partial, target, error);
    if (file && !error) return;
  }
  fs::remove(partial, ignored);
  throw Failure(path.u8string() + " cannot be written; check its permissions, or make room.");
}

}  // namespace spssx::apps
