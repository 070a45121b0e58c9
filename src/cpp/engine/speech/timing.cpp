#include "engine/speech/timing.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/wording.h"

namespace spssx {

void require_speakable(double frames, const FeatureSpec& spec) {
  if (frames > 0 && frames <= kMostFrames) return;
  const auto seconds = [&](double count) {
    return brief(std::nearbyint(count * spec.frame_seconds())) + " s";
  };
  throw Error("the utterance would last " + seconds(frames) + "; it must last from a frame to " +
              seconds(kMostFrames) + ".");
}

TableOf<std::int64_t> state_durations(const Voice& voice, const Contexts& contexts,
                                      Span<const double> times) {
  auto [frames, variance] = voice.model(Stream::kDuration).states(contexts);
  // Single precision is what an .htsvoice holds, so that hts_engine rounds to the same frames.
  for (double& mean : frames.values) mean = float(std::clamp(mean, -1e30, 1e30));
  if (times.size) {
    expect(times.size == 2 * frames.rows, "there must be a start and an end for each phone");
    const auto edge = [&](Index i) { return std::floor(times[i] / voice.spec.frame_seconds() + 0.5); };
    double start = edge(0);
    for (Index phone = 0; phone < frames.rows; ++phone) {
      const double end = std::max(start, edge(2 * phone + 1));
      divide_phone(end - start, {frames[phone], frames.cols}, variance[phone]);
      start = end;
    }
  } else {
    for (double& mean : frames.values) mean = std::max(std::floor(mean + 0.5), 1.0);
  }
  require_speakable(std::accumulate(frames.values.begin(), frames.values.end(), 0.0), voice.spec);
  TableOf<std::int64_t> durations(frames.rows, frames.cols);
  std::copy(frames.values.begin(), frames.values.end(), durations.values.begin());
  return durations;
}

void divide_phone(double frames, Span<double> mean, const double* variance) {
  const Index states = mean.size;
  const auto width = [=](Index s) { return std::max(variance[s], 1e-6); };
  std::vector<double> spare(states, 1);  // frames beyond the first; a state with none is pinned there
  for (Index round = 0; round < states; ++round) {  // each pins at least one more state, or changes nothing
    double missing = frames, total = 0;
    for (Index s = 0; s < states; ++s)
      missing -= spare[s] > 0 ? mean[s] : 1, total += spare[s] > 0 ? width(s) : 0;
    const double rho = missing / std::max(total, 1e-30);
    for (Index s = 0; s < states; ++s) spare[s] = spare[s] > 0 ? mean[s] + rho * width(s) - 1 : 0;
  }
  const bool roomy = frames >= double(states);
  double sum = 0, before = 0;
  for (Index s = 0; s < states; ++s) spare[s] = sum += std::max(roomy ? spare[s] : mean[s], 1e-9);
  // Rounding the running sum, and not each state, leaves no drift.
  for (Index s = 0; s < states; ++s) {
    const double end = std::floor(spare[s] / sum * (frames - double(states * roomy)) + 0.5);
    mean[s] = end - before + roomy, before = end;
  }
}

void pause_before(Division division, double speed, const FeatureSpec& spec, Plan& plan) {
  // Seconds, beyond the pause between two sentences.
  constexpr double kLonger[]{0, 0.45, 0.9, 1.8};
  // In fast speech a pause shrinks twice over, as all others do.
  const double seconds = kLonger[int(division)] / (speed * std::max(speed, 1.0));
  const auto added = Index(std::nearbyint(seconds / spec.frame_seconds()));
  if (!added || plan.timeline.phones.empty() || !is_pause(plan.timeline.phones[0].text)) return;
  Timed& pause = plan.timeline.phones[0];
  const double start = pause.start;
  const auto middle = Index((pause.end - start) / spec.frame_seconds() / 2);
  for (Table* rows : {&plan.features.spectrum, &plan.features.log_f0, &plan.features.aperiodicity}) {
    std::vector<double> held;
    for (Index t = 0; t < added; ++t) held.insert(held.end(), (*rows)[middle], (*rows)[middle + 1]);
    rows->values.insert(rows->values.begin() + middle * rows->cols, held.begin(), held.end());
    rows->rows += added;
  }
  delay(plan.timeline, double(added) * spec.frame_seconds());
  pause.start = start;
}

void delay(Timeline& timeline, double seconds) {
  for (std::vector<Timed>* spans : {&timeline.phones, &timeline.words, &timeline.marks}) {
    for (Timed& span : *spans) {
      span.start += seconds;
      span.end += seconds;
    }
  }
}

}  // namespace spssx
