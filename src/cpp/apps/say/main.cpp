// spssx-say: `spssx say` without Python.
#include "apps/places.h"
#include "apps/say/dropped_files.h"
#include "apps/say/text_input.h"
#include "apps/say/wav_output.h"

namespace spssx::apps {
namespace {

constexpr int kBadInput = 1, kBadUsage = 2;

// The library is given a file's content, and so cannot name it.
std::string naming(std::string sentence, const Options& options) {
  for (const auto& [unnamed, file] :
       {std::pair(std::string("The lexicon"), options.lexicon), {"The label", options.labels}})
    if (file && sentence.rfind(unnamed, 0) == 0) sentence.replace(0, unnamed.size(), *file);
  return sentence;
}

void warn(const char* sentence, void* options) {
  tell("spssx-say: warning: " + naming(sentence, *static_cast<const Options*>(options)));
}

std::string joined(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) text += (text.empty() ? "" : " ") + word;
  for (const std::string_view ending : {"\r\n", "\r", "\v", "\f", "\xC2\x85", "\u2028", "\u2029"})
    for (std::size_t at = 0; (at = text.find(ending, at)) != text.npos;)
      text.replace(at, ending.size(), "\n");
  return text;
}

void speak(const Options& options, spssx_speech* speech, const std::string& language, WavOutput& output) {
  const auto drain = [&] {
    for (spssx_block block; checked(spssx_speech_read(speech, &block)) == SPSSX_OK;)
      output.write(block.samples, block.sample_count);
  };
  char last = '\n';
  const auto write = [&](const std::string& text) {
    checked(spssx_speech_write(speech, text.data(), text.size()));
    if (!text.empty()) last = text.back();
    drain();
  };
  if (options.lexicon) {
    const std::string lexicon = TextInput(*options.lexicon, language).whole();
    checked(spssx_speech_set_lexicon(speech, lexicon.data(), lexicon.size()));
  }
  if (options.labels) {
    const std::string labels = TextInput(*options.labels, language).whole();
    checked(spssx_speech_write_labels(speech, labels.data(), labels.size(), options.keep_timing));
  } else if (options.words.empty() || options.words == std::vector<std::string>{"-"}) {
    write("");  // a voice that cannot read says so before any text is waited for
    for (TextInput input(options.file.value_or("-"), language); const auto text = input.next();) write(*text);
  } else {
    write(joined(options.words));
  }
  if (last != '\n') write("\n");
  checked(spssx_speech_end(speech));
  drain();
  output.finish();
}

void say(Options& options) {
  const int sources = !options.words.empty() + options.file.has_value() + options.labels.has_value();
  if (sources > 1 || (sources == 0 && File(0).is_terminal()))
    throw BadUsage("give one of TEXT, --file and --labels, or pipe text in");
  const std::string path = options.voice ? find_voice(*options.voice) : usual_voice_places().built_in;
  if (path.empty()) throw Failure("this installation has no built-in voice; name a voice file with -v.");
  const VoiceHandle voice = open_voice(path);
  if (const std::string left_out = spssx_voice_describe(voice.get(), SPSSX_WARNING); !left_out.empty())
    warn((path + ": " + left_out).c_str(), &options);
  use_espeak_nearby();

  const SpeechHandle speech = open_speech(voice.get());
  apply_settings(options, speech.get());
  checked(spssx_speech_on_warning(speech.get(), warn, &options));
  int rate = spssx_voice_rate(voice.get());
  for (const auto& [control, value] : options.settings)
    if (control == SPSSX_RATE) rate = int(value);
  WavOutput output(
      options.output,
      {path, options.file.value_or(""), options.labels.value_or(""), options.lexicon.value_or("")}, rate);
  speak(options, speech.get(), spssx_voice_describe(voice.get(), SPSSX_LANGUAGE), output);
}

int run(const std::vector<std::string>& arguments) {
  prepare_process();
  Options options;
  try {
    const std::vector<Options> dropped = dropped_files(arguments);
    for (Options task : dropped) {
      task.output = unused_wav_name(std::filesystem::u8path(*task.file).replace_extension().u8string());
      tell("Writing " + *task.output);
      say(task);
    }
    if (!dropped.empty()) return 0;
    options = parse_options(arguments);
    if (options.help)
      File(1).write(std::string(kUsage) + kHelp);
    else if (options.version)
      File(1).write(std::string("spssx-say ") + spssx_version() + "\n");
    else
      say(options);
  } catch (const ListenerLeft&) {
  } catch (const BadUsage& error) {
    tell(std::string(kUsage) + "spssx-say: error: " + error.what());
    return kBadUsage;
  } catch (const std::exception& error) {
    tell("spssx-say: " + naming(error.what(), options));
    return kBadInput;
  }
  return 0;
}

}  // namespace
}  // namespace spssx::apps

#ifdef _WIN32
int wmain(int count, wchar_t** words) {
  std::vector<std::string> arguments;
  for (int i = 1; i < count; ++i) arguments.push_back(std::filesystem::path(words[i]).u8string());
  const int status = spssx::apps::run(arguments);
  if (status != 0) spssx::apps::keep_window_open();
  return status;
}
#else
int main(int count, char** words) { return spssx::apps::run({words + 1, words + count}); }
#endif
