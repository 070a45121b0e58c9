#include "engine/speech/voice.h"

#include <algorithm>

#include "engine/file/reading.h"

namespace spssx {
namespace {

// What a file may list under `needs`: the additions to its format version that change how it speaks.
constexpr std::string_view kKnownNeeds[]{"", "layers"};
constexpr Index kTextFormat = 1;  // of the labels; a voice understands only those it was trained on

const Group& understood(const Group& stored) {
  if (stored.has("needs"))
    for (const std::string_view need : stored.texts("needs"))
      if (!std::count(std::begin(kKnownNeeds), std::end(kKnownNeeds), need))
        throw NeedsNewer{"it uses " + cited(need)};
  return stored;
}

std::unique_ptr<const FrontEnd> load_front_end(const Group& stored) {
  if (!stored.exists()) return nullptr;
  if (const Index format = stored.whole("format", 0, 1 << 30); format != kTextFormat)
    throw NeedsNewer{"its text labels have format " + std::to_string(format)};
  FrontEndSettings settings;
  settings.language = stored.text("language");
  settings.espeak_version = stored.text("espeak_version", "");
  settings.rules = stored.text("rules", "");
  const auto words = stored.texts("words"), pronunciations = stored.texts("pronunciations"),
             phones = stored.texts("phones");
  expect(words.size() == pronunciations.size(), "the text front end is malformed");
  for (const auto* texts : {&words, &pronunciations, &phones})
    expect(!std::count(texts->begin(), texts->end(), ""), "the text front end is malformed");
  for (std::size_t i = 0; i < words.size(); ++i)
    settings.lexicon.emplace_hint(settings.lexicon.end(), words[i], pronunciations[i]);
  settings.phones.assign(phones.begin(), phones.end());
  return std::make_unique<const FrontEnd>(std::move(settings));
}

std::string sections_of(std::string_view context) {
  constexpr std::string_view kWordBytes = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
  std::string sections;
  for (std::size_t at = 0; (at = context.find('/', at)) != context.npos; ++at) {
    const std::size_t end = context.find_first_not_of(kWordBytes, at + 1);
    if (end != context.npos && end > at + 1 && context[end] == ':') sections += context.substr(at, end - at);
  }
  return sections;
}

}  // namespace

std::shared_ptr<const Voice> Voice::open(const std::string& path) {
  return open(read_voice_file(path), path);
}

std::shared_ptr<const Voice> Voice::open(const Content& content, const std::string& where) {
  try {
    return std::make_shared<const Voice>(open_archive(content, where));
  } catch (const NeedsNewer& unknown) {
    throw Error(where + " needs a newer spssx than " SPSSX_VERSION " (" + unknown.reason + "); upgrade it.",
                Fault::kOtherVersion);
  } catch (const std::logic_error& reason) {
    throw Error(where + " is damaged (" + reason.what() + "); get another copy.", Fault::kBadVoice);
  }
}

Voice::Voice(std::shared_ptr<const Archive> opened)
    : archive(std::move(opened)),
      stored(archive),
      spec(understood(stored) / "features"),
      synthesis(stored / "synthesis"),
      refiner(stored.has("refiner") ? std::make_unique<const Refiner>(stored / "refiner", spec) : nullptr),
      questions(stored / "questions"),
      front_end(load_front_end(stored / "front_end")) {
  for (int i = 0; i < int(std::size(kStreamNames)); ++i) {
    models_[i] = load_model(stored / "streams" / kStreamNames[i], Stream(i));
    const Group spread = stored / "global_variance" / kStreamNames[i];
    if (!spread.exists()) continue;
    const Index size = models_[i]->columns / models_[i]->windows.rows;
    const auto mean = spread.array<double>("mean", {size}),
               variance = spread.array<double>("variance", {size});
    expect(std::all_of(mean.begin(), mean.end(), [](double v) { return v >= 0; }),
           "a global variance is negative");
    spreads_[i] = GlobalVariance{{mean.begin(), mean.end()}, {variance.begin(), variance.end()}};
  }
  check_fit();
}

// Each part has checked itself; asking about one phone shows whether the models belong to the questions.
void Voice::check_fit() const {
  for (const char* name : {"notice", "warning"}) stored.text(name, "");
  const Index states = model(Stream::kDuration).columns;
  expect(model(Stream::kVoicing).rows == states, "its voicing model does not fit its durations");
  const std::pair<Stream, Index> sizes[]{{Stream::kSpectrum, spec.spectrum_size},
                                         {Stream::kPitch, 1},
                                         {Stream::kAperiodicity, spec.aperiodicity_size}};
  for (const auto& [stream, size] : sizes)
    if (model(stream).rows != states || model(stream).columns != size * model(stream).windows.rows)
      reject("its " + std::string(kStreamNames[int(stream)]) + " model does not fit its features");
  const Contexts one({stored.text("example_context", "x-pau+x")}, questions);
  for (const auto& each : models_) each->states(one);
}

bool Voice::knows_labels_like(std::string_view context) const {
  return !stored.has("example_context") ||
         sections_of(context) == sections_of(stored.text("example_context"));
}

}  // namespace spssx
