// sd_spssx: an output module of Speech Dispatcher. The server plays the sound.
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <optional>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "apps/speechd/playback.h"
#include "apps/speechd/registration.h"
#include "apps/speechd/settings.h"
#include "engine/text/pieces.h"

namespace spssx::apps {
namespace {

// Empty if the `sound-icons` package, or the user, has none of that name.
std::string icon_file(const std::string& name) {
  if (name.empty() || name[0] == '.' || name.find_first_of("/\n") != name.npos) return {};
  for (const std::string& folder : {user_data_folder(), std::string("/usr/share")})
    if (const std::string file = folder + "/sounds/sound-icons/" + name; access(file.c_str(), R_OK) == 0)
      return file;
  return {};
}

class Module {
 public:
  Module() {
    reader_.voices().log = log;
    reader_.notify = log;
  }

  void run() {
    while (true) {
      if (speaking_ && !server_.has_command(speaking_->due())) {
        if (!speaking_->step()) finish("702 END");
      } else if (!obey(server_.line())) {
        return;
      }
    }
  }

 private:
  bool obey(const std::string& line) {
    const std::string command = line.substr(0, line.find(' '));
    if (command == "SPEAK" || command == "CHAR" || command == "KEY" || command == "SOUND_ICON") {
      speak(command);
    } else if (command == "STOP") {
      finish("703 STOP");
    } else if (command == "PAUSE") {
      if (speaking_ && speaking_->pause()) paused_at_ = first_word_;
      finish("704 PAUSE");
    } else if (command == "SET" || command == "AUDIO" || command == "LOGLEVEL") {
      take_settings(command);
    } else if (line.rfind("LIST VOICES", 0) == 0) {
      list_voices(split_at<char>(line, ' '));
    } else if (command == "INIT") {
      return start();
    } else if (command == "DEBUG") {
      server_.send("200 OK DEBUGGING");
    } else if (command == "QUIT") {
      finish("703 STOP");
      server_.send("210 OK QUIT");
      return false;
    } else {
      server_.send("300 ERR UNKNOWN COMMAND");
    }
    return true;
  }

  // A module that cannot speak must say so now, for the server then gives the listener another.
  bool start() {
    try {
      use_espeak_nearby();
      reader_.check("", environment_variable("LANG"));
    } catch (const std::exception& error) {
      log(error.what());
      server_.send("399-" + std::string(split_at<char>(error.what(), '\n')[0]) +
                   "\n399 ERR CANT INIT MODULE");
      return false;
    }
    server_.send(std::string("299-spssx ") + spssx_version() + "\n299 OK LOADED SUCCESSFULLY");
    return true;
  }

  void take_settings(const std::string& command) {
    server_.send(command == "SET" ? "203 OK RECEIVING SETTINGS"
                                  : "207 OK RECEIVING " + command + " SETTINGS");
    for (const std::string& line : server_.lines()) settings_.set(line);
    if (command == "AUDIO" && settings_["audio_output_method"] != "server")
      server_.send("300-spssx needs Speech Dispatcher 0.11 or later to play its sound.\n300 MODULE ERROR");
    else
      server_.send("203 OK SETTINGS RECEIVED");
  }

  // From 0.12 on, a language may follow the command.
  void list_voices(const std::vector<std::string_view>& words) {
    std::string reply;
    for (const InstalledVoice& voice : reader_.voices().list())
      if (words.size() > 2 ? voice.speaks(std::string(words[2])) : voice.problem.empty())
        reply += "200-" + voice.name + "\t" + voice.language_tag() + "\tnone\n";
    server_.send(reply + "200 OK VOICE LIST SENT");
  }

  void speak(const std::string& command) {
    finish("703 STOP");
    server_.send("202 OK RECEIVING MESSAGE");
    std::string text;
    for (const std::string& line : server_.lines()) text += line + '\n';
    if (!text.empty()) text.pop_back();
    drop_repeated_tag(text);
    server_.send("200 OK SPEAKING\n701 BEGIN");
    if (const std::string file = command == "SOUND_ICON" ? icon_file(text) : ""; !file.empty())
      return server_.send("706-" + file + "\n706 ICON\n702 END");
    Preferences preferences = settings_.preferences();
    if (command != "SPEAK") preferences.spelling = false;
    reader_.begin(command == "SPEAK"  ? message_of_markup(text)
                  : command == "CHAR" ? message_of_character(text)
                                      : message_of_key(text),
                  std::move(preferences));
    speaking_.emplace(server_, reader_);
  }

  // Resuming plain text from its start, the server takes its own "<speak>" for words to be said.
  void drop_repeated_tag(std::string& text) {
    constexpr std::size_t kTag = sizeof "<speak>" - 1, kNear = 64;
    if (text.rfind("<speak>", 0) != 0) return first_word_.clear();
    const std::string head = text.substr(0, kNear);
    const std::size_t stray = head.find("speak", kTag);
    const std::size_t resumed = stray == head.npos ? stray : head.find(paused_at_, stray + 5);
    if (!paused_at_.empty() && resumed != head.npos) text.erase(kTag, resumed - kTag), paused_at_.clear();
    const std::size_t start = std::min(text.find_first_not_of(" \n", kTag), text.size());
    first_word_ = text.substr(start, std::min<std::size_t>(text.find_first_of(" \n<.,", start) - start, 16));
  }

  void finish(const char* event) {
    if (!speaking_) return;
    server_.send(event);
    speaking_.reset();
    reader_.stop();
    ++finished_;
#ifdef __GLIBC__
    // It runs for days, and glibc keeps the gaps that each sentence leaves between the remembered words.
    if (finished_ % 20 == 0) malloc_trim(0);
#endif
  }

  Server server_;
  Reader reader_;
  Settings settings_;
  std::optional<Playback> speaking_;
  std::string first_word_, paused_at_;
  unsigned finished_ = 0;
};

constexpr char kUsage[] = R"(Speech Dispatcher starts this program. To set it up:

  sd_spssx register [--default]  offer your voices to it; --default makes this its default module
  sd_spssx unregister            take them back
  sd_spssx default NAME          choose the voice for programs that ask for none)";
constexpr char kRestart[] =
    "It takes effect when you next log in, or after `pkill -u $USER speech-dispatch`.";

std::string choose_default(const std::string& name) {
  InstalledVoices voices;
  const InstalledVoice* voice = voice_named(voices.list(), name);
  const std::string folder = usual_voice_places().own;
  if (!voice) throw Failure("there is no voice named '" + name + "'; put its file in " + folder + ".");
  if (!voice->problem.empty()) throw Failure(voice->problem);
  choose_default_voice(folder, voice->name);
  return "'" + voice->name + "' is now the default voice for its language.";
}

// What to tell the user, or nothing if the words are no command.
std::optional<std::string> set_up(const std::vector<std::string>& words) {
  using Words = std::vector<std::string>;
  const bool as_default = words == Words{"register", "--default"};
  if (as_default || words == Words{"register"})
    return "Registered " + register_module(as_default) + ".\n" + kRestart + "\nThen try: spd-say " +
           (as_default ? "" : "-o spssx ") + "Hello";
  if (words == Words{"unregister"})
    return unregister_module() ? std::string("Unregistered.\n") + kRestart : "It was not registered.";
  if (words.size() == 2 && words[0] == "default") return choose_default(words[1]);
  return {};
}

}  // namespace
}  // namespace spssx::apps

int main(int count, char** words) {
  std::signal(SIGPIPE, SIG_IGN);
  try {
    if (const auto answer = spssx::apps::set_up({words + 1, words + count})) {
      std::puts(answer->c_str());
      return 0;
    }
  } catch (const std::exception& error) {
    spssx::apps::log(error.what());
    return 1;
  }
  // The server gives the path of a configuration file, and a person gives a terminal.
  if (isatty(STDIN_FILENO)) {
    spssx::apps::log(spssx::apps::kUsage);
    return 2;
  }
  try {
    spssx::apps::Module().run();
  } catch (const spssx::apps::ServerLeft&) {
  }
  return 0;
}
