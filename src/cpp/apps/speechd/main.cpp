// sd_spssx: an output module of Speech Dispatcher. The server plays the sound.
#include <unistd.h>

#include <csignal>
#include <optional>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "apps/places.h"
#include "apps/speechd/utterance.h"
#include "apps/speechd/voices.h"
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
      const std::string locale = variable("LANG");
      const SpeechHandle trial = open_speech(voices_.choose("", locale.substr(0, locale.find('.'))));
      checked(spssx_speech_write(trial.get(), "a", 1));
      checked(spssx_speech_end(trial.get()));
      if (spssx_block block; spssx_speech_read(trial.get(), &block) == SPSSX_NO_PHONEMISER)
        throw Failure(spssx_last_error());
    } catch (const Failure& error) {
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
    const std::string wanted = words.size() > 2 ? language_tag(std::string(words[2])) + "-" : "";
    std::string reply;
    for (const Voices::Entry& voice : voices_.list())
      if (const std::string tag = language_tag(voice.language);
          !tag.empty() && (tag + "-").rfind(wanted, 0) == 0)
        reply += "200-" + voice.name + "\t" + tag + "\tnone\n";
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
    const spssx_voice* voice = nullptr;
    try {
      voice = voices_.choose(settings_["synthesis_voice"], settings_["language"]);
    } catch (const Failure& error) {
      log(error.what());
    }
    Settings settings = settings_;
    if (command != "SPEAK") settings.set("spelling_mode=off");
    speaking_.emplace(server_, voice, std::move(settings),
                      command == "SPEAK"  ? message_of_markup(text)
                      : command == "CHAR" ? message_of_character(text)
                                          : message_of_key(text));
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
    ++finished_;
#ifdef __GLIBC__
    // It runs for days, and glibc keeps the gaps that each sentence leaves between the remembered words.
    if (finished_ % 20 == 0) malloc_trim(0);
#endif
  }

  Server server_;
  Voices voices_;
  Settings settings_;
  std::optional<Utterance> speaking_;
  std::string first_word_, paused_at_;
  unsigned finished_ = 0;
};

}  // namespace
}  // namespace spssx::apps

int main() {
  std::signal(SIGPIPE, SIG_IGN);
  if (isatty(STDIN_FILENO)) {
    spssx::apps::log("Speech Dispatcher starts this program; `spssx speechd register` tells it to.");
    return 2;
  }
  try {
    spssx::apps::Module().run();
  } catch (const spssx::apps::ServerLeft&) {
  }
  return 0;
}
