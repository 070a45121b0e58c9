#include "apps/say/dropped_files.h"

#include "apps/installed_voices.h"
#include "apps/say/files.h"

#ifdef _WIN32
#include <windows.h>
#endif

namespace spssx::apps {
namespace {

namespace fs = std::filesystem;

#ifdef _WIN32
constexpr bool kOnWindows = true;
#else
constexpr bool kOnWindows = false;
#endif

bool is_dropped(const std::string& argument) {
  std::error_code ignored;
  const fs::path path = fs::u8path(argument);
  return (path.is_absolute() || path.extension() == ".txt" || is_voice_file(path)) &&
         fs::is_regular_file(path, ignored);
}

}  // namespace

std::vector<Options> dropped_files(const std::vector<std::string>& arguments) {
  if (!kOnWindows && !is_self_contained()) return {};
  if (arguments.empty() || !std::all_of(arguments.begin(), arguments.end(), is_dropped)) return {};
  std::optional<std::string> voice;
  std::vector<Options> tasks;
  for (const std::string& argument : arguments) {
    if (is_voice_file(fs::u8path(argument)))
      voice = argument;
    else
      tasks.emplace_back().file = argument;
  }
  if (tasks.empty()) throw Failure("to hear a voice, drop a text file on this program together with it.");
  if (!voice) {
    InstalledVoices voices;
    if (const InstalledVoice* usual = choose_voice(voices.list(), "", "")) voice = usual->path;
  }
  for (Options& task : tasks) task.voice = voice;
  return tasks;
}

void keep_window_open() {
#ifdef _WIN32
  DWORD sharers[2];
  if (!File(0).is_terminal() || !File(2).is_terminal() || GetConsoleProcessList(sharers, 2) != 1) return;
  tell("Press Enter to close this window.");
  std::string line;
  File(0).read(line);
#endif
}

}  // namespace spssx::apps
