#include "apps/say/options.h"

#include <cstdlib>

namespace spssx::apps {

const char kUsage[] = "usage: spssx-say [-v VOICE] [-o FILE.wav] [OPTION ...] [TEXT ...]\n";
const char kHelp[] = R"(
Speak text, SSML or HTS labels into a WAV file.

  TEXT                     what to say; '-' or nothing reads stdin
  -f, --file FILE          a text file to read aloud
  --labels FILE            an HTS label file
  -v, --voice VOICE        a voice's name or file (default: built in)
  -o, --output FILE        a .wav file, or '-' for stdout
  --lexicon FILE           pronunciations that override the voice's
  --plain                  read <speak> as text, and not as SSML
  --keep-timing            use the labels' phone durations
  --no-gv                  turn off the next three at once
  --no-sharpening          turn off global variance, the postfilter and the refiner
  --no-echo                turn off the echo of a voice that has one
  --no-question-rise       let a yes-or-no question end as the model says
  --speed X                times the normal speed, from 0.5 to 8
  --pitch-shift SEMITONES  raise or lower the pitch, by up to 24
  --pitch-range X          scale the intonation, from 0 (a monotone) to 4
  --volume DB              louder or softer, from -60 to 20
  --rate HZ                the output's sampling rate (default: the voice's)
  -h, --help               show this help
  --version                show the version
)";

namespace {

constexpr struct {
  std::string_view name, letter;
  std::optional<std::string> Options::* value;
} kNames[]{{"--file", "-f", &Options::file},
           {"--labels", "--labels", &Options::labels},
           {"--voice", "-v", &Options::voice},
           {"--output", "-o", &Options::output},
           {"--lexicon", "--lexicon", &Options::lexicon}};

constexpr std::pair<std::string_view, spssx_control> kNumbers[]{{"--speed", SPSSX_SPEED},
                                                                {"--pitch-shift", SPSSX_PITCH_SHIFT},
                                                                {"--pitch-range", SPSSX_PITCH_RANGE},
                                                                {"--volume", SPSSX_VOLUME},
                                                                {"--rate", SPSSX_RATE}};

constexpr struct {
  std::string_view name;
  spssx_control control;
  double value;
} kSwitches[]{{"--plain", SPSSX_PLAIN_TEXT, 1},
              {"--no-gv", SPSSX_SHARPEN, 0},
              {"--no-sharpening", SPSSX_SHARPENING, 0},
              {"--no-echo", SPSSX_ECHO, 0},
              {"--no-question-rise", SPSSX_QUESTION_RISE, 0}};

std::optional<double> number_in(const std::string& word) {
  char* end;
  const double value = std::strtod(word.c_str(), &end);
  return *end || word.empty() ? std::nullopt : std::optional(value);
}

// "-5" and "- a list item" are text.
bool is_option(const std::string& word) {
  return word.size() > 1 && word[0] == '-' && word.find(' ') >= word.find('=') && !number_in(word);
}

bool take_switch(Options& options, const std::string& word) {
  for (const auto& [name, control, value] : kSwitches) {
    if (word != name) continue;
    options.settings.push_back({control, value});
    return true;
  }
  if (word == "--keep-timing") return options.keep_timing = true;
  if (word == "--help" || word == "-h") return options.help = true;
  if (word == "--version") return options.version = true;
  return false;
}

// Moves `at` on if the value is the next argument.
void take_value(Options& options, const std::vector<std::string>& arguments, std::size_t& at) {
  const std::string& word = arguments[at];
  const std::string flag = word.substr(0, word[1] == '-' ? word.find('=') : 2);
  const auto value = [&] {
    if (flag != word) return word.substr(flag.size() + (word[flag.size()] == '='));
    if (++at == arguments.size() || is_option(arguments[at])) throw BadUsage(flag + " needs a value");
    return arguments[at];
  };
  for (const auto& [name, letter, member] : kNames)
    if (flag == name || flag == letter) return void(options.*member = value());
  for (const auto& [name, control] : kNumbers) {
    if (flag != name) continue;
    const std::string given = value();
    if (!number_in(given)) throw BadUsage(flag + " needs a number such as 2 or 1.5, not '" + given + "'");
    return options.settings.push_back({control, *number_in(given)});
  }
  throw BadUsage("there is no option " + (word[1] == '-' ? flag : word) + "; --help lists them");
}

}  // namespace

Options parse_options(const std::vector<std::string>& arguments) {
  Options options;
  bool only_text = false;
  for (std::size_t at = 0; at < arguments.size(); ++at) {
    if (only_text || !is_option(arguments[at]))
      options.words.push_back(arguments[at]);
    else if (arguments[at] == "--")
      only_text = true;
    else if (!take_switch(options, arguments[at]))
      take_value(options, arguments, at);
  }
  if (options.keep_timing && !options.labels) throw BadUsage("--keep-timing goes with --labels");
  if (options.lexicon && options.labels) throw BadUsage("--lexicon needs text; labels hold no words");
  return options;
}

void apply_settings(const Options& options, spssx_speech* speech) {
  for (const auto& [control, value] : options.settings) {
    if (spssx_speech_set(speech, control, value) == SPSSX_OK) continue;
    std::string sentence = spssx_last_error();
    std::replace(sentence.begin(), sentence.end(), '_', '-');
    throw BadUsage("--" + sentence);
  }
}

}  // namespace spssx::apps
