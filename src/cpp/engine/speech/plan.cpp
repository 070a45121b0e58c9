#include "engine/speech/plan.h"

#include <algorithm>
#include <cmath>

#include "engine/speech/question_rise.h"
#include "engine/speech/timing.h"

namespace spssx {
namespace {

constexpr double kVoicingThreshold = 0.5;
constexpr double kAbsurd = 1e6;  // above any feature, even a linear gain in 16-bit steps

// A recording is often a little longer or shorter than its label.
Table natural_stream(const Features& natural, Stream stream, Index frames) {
  const Table& rows = stream == Stream::kSpectrum       ? natural.spectrum
                      : stream == Stream::kAperiodicity ? natural.aperiodicity
                                                        : natural.log_f0;
  expect(rows.rows > 0, "the recording has no frames");
  Table out(frames, rows.cols);
  for (Index t = 0; t < frames; ++t) std::copy_n(rows[std::min(t, rows.rows - 1)], rows.cols, out[t]);
  if (stream == Stream::kVoicing)
    for (double& value : out.values) value = std::isfinite(value);
  return out;
}

void expect_range(const Table& rows, const char* otherwise, bool gaps = false) {
  bool sound = true;
  for (const double value : rows.values) sound &= std::abs(value) < kAbsurd || (gaps && std::isnan(value));
  expect(sound, otherwise);
}

Timeline timeline_of(const Label& label, const std::vector<Index>& edges, Index spoken,
                     double frame_seconds) {
  const auto time = [&](Index phone) { return double(spoken + edges.at(phone)) * frame_seconds; };
  Timeline timeline;
  for (const std::string& context : label.contexts) {
    const auto phone = Index(timeline.phones.size());
    timeline.phones.push_back({std::string(phone_of(context)), context, time(phone), time(phone + 1)});
  }
  for (const WrittenWord& word : label.words)
    timeline.words.push_back(
        {word.text, "", time(word.first_phone), time(word.end_phone), word.start, word.end});
  for (const Bookmark& mark : label.bookmarks)
    timeline.marks.push_back({mark.name, "", time(mark.phone), time(mark.phone), mark.start, mark.end});
  return timeline;
}

}  // namespace

Features generate_features(const Voice& voice, const Contexts& contexts, Durations durations, bool sharpen,
                           const Features* natural) {
  expect(durations.cols > 0 && contexts.size() > 0, "an utterance needs phones and their durations");
  const auto generate = [&](Stream stream, Span<const bool> voiced = {}) {
    voice.model(stream).check(contexts, durations);
    Request request{&contexts, durations, voiced, sharpen ? voice.global_variance(stream) : nullptr, {}};
    const Table recorded = natural ? natural_stream(*natural, stream, request.frames()) : Table();
    request.natural = recorded.view();
    return voice.model(stream).generate(request);
  };
  const Table voicing = generate(Stream::kVoicing);
  const Index frames = voicing.rows;
  const auto voiced = std::make_unique<bool[]>(frames);
  for (Index t = 0; t < frames; ++t) voiced[t] = voicing[t][0] > kVoicingThreshold;
  Table log_f0 = std::count(voiced.get(), voiced.get() + frames, true)
                     ? generate(Stream::kPitch, {voiced.get(), frames})
                     : Table(frames, 1);
  for (Index t = 0; t < frames; ++t)
    if (!voiced[t]) log_f0[t][0] = NAN;
  return {generate(Stream::kSpectrum), std::move(log_f0), generate(Stream::kAperiodicity)};
}

Plan plan_utterance(const Voice& voice, const Label& label, bool keep_timing, const Controls& controls,
                    Index spoken) {
  if (keep_timing && label.times.empty())
    throw Error("the labels have no times to keep; add them, or let the voice choose the timing.");
  const Contexts contexts({label.contexts.begin(), label.contexts.end()}, voice.questions);
  TableOf<std::int64_t> durations;
  Features features;
  // A voice's numbers can be well formed and yet absurd, which shows only when a leaf is reached.
  try {
    durations = state_durations(voice, contexts, keep_timing ? label.times : Span<const double>());
    features = generate_features(voice, contexts, durations.view(), controls.sharpens());
    expect_range(features.spectrum, "its spectrum is out of all range");
    expect_range(features.log_f0, "its log_f0 is out of all range", true);
    expect_range(features.aperiodicity, "its aperiodicity is out of all range");
  } catch (const std::logic_error& reason) {
    throw Error(std::string("the voice cannot speak (") + reason.what() + "); its file may be damaged.",
                Fault::kBadVoice);
  }
  const auto lengths = Request{&contexts, durations.view(), {}, nullptr, {}}.by_phone();
  if (voice.front_end && controls.raises_questions())
    raise_question(features.log_f0, label, lengths, voice.front_end->settings().language,
                   voice.synthesis.question_rise, voice.spec.frame_seconds());
  change_delivery(features, voice.spec, label, lengths, controls);
  const auto edges = change_speed(features, voice.spec, label, durations.view(), controls.speed);
  return {std::move(features), timeline_of(label, edges, spoken, voice.spec.frame_seconds())};
}

}  // namespace spssx
