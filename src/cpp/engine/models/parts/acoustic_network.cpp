#include "engine/models/parts/acoustic_network.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace spssx {
namespace {

constexpr float kLargestLogLength = 8;
constexpr double kShortestPhone = 0.2;  // of the usual length; a label may give a phone no frames at all

}  // namespace

// What the five streams of one utterance share.
struct AcousticNetwork::Utterance {
  TableOf<float> hidden, outputs;
  std::vector<double> phone_frames;  // that `outputs` are for
};

AcousticNetwork::AcousticNetwork(const Group& stored)
    : stored_(stored),
      inputs_(stored.texts("inputs")),
      text_(stored / "text", inputs_.size()),
      timing_(stored / "timing", text_.outputs()),
      expansion_(stored / "expansion", text_.outputs() + 1),
      states_(stored / "states", expansion_.outputs() / kStates),
      state_frames_(stored.number("state_frames", 0.1, 1000)) {
  expect(timing_.outputs() == kStates && expansion_.outputs() % kStates == 0 && states_.outputs() % 6 == 1,
         "the parts of its network do not fit together");
}

AcousticNetwork::Utterance& AcousticNetwork::utterance_of(const Contexts& contexts) const {
  std::shared_ptr<void>& kept = contexts.kept_for(this);
  if (!kept) {
    auto utterance = std::make_shared<Utterance>();
    utterance->hidden = text_.run(inputs_.read(contexts.labels()));
    kept = std::move(utterance);
  }
  return *static_cast<Utterance*>(kept.get());
}

Table AcousticNetwork::lengths(const Contexts& contexts) const {
  const TableOf<float> logarithms = timing_.run(utterance_of(contexts).hidden);
  Table frames(logarithms.rows, kStates);
  std::transform(logarithms.values.begin(), logarithms.values.end(), frames.values.begin(),
                 [this](float value) {
                   const float bounded =
                       value < kLargestLogLength ? std::max(value, -kLargestLogLength) : kLargestLogLength;
                   return state_frames_ * std::exp(double(bounded));
                 });
  return frames;
}

const TableOf<float>& AcousticNetwork::outputs(const Contexts& contexts, Durations durations) const {
  Utterance& utterance = utterance_of(contexts);
  const Table own = durations.cols ? Table() : lengths(contexts);
  std::vector<double> phone_frames;
  for (Index phone = 0; phone < contexts.size(); ++phone)
    phone_frames.push_back(durations.cols ? std::accumulate(durations[phone], durations[phone + 1], 0.0)
                                          : std::accumulate(own[phone], own[phone + 1], 0.0));
  if (phone_frames == utterance.phone_frames) return utterance.outputs;

  const TableOf<float>& hidden = utterance.hidden;
  TableOf<float> timed(hidden.rows, hidden.cols + 1);
  for (Index phone = 0; phone < hidden.rows; ++phone) {
    std::copy_n(hidden[phone], hidden.cols, timed[phone]);
    const double relative = phone_frames[phone] / (kStates * state_frames_);
    timed[phone][hidden.cols] = float(std::log(std::max(relative, kShortestPhone)));
  }
  TableOf<float> by_state = expansion_.run(timed);
  by_state.rows *= kStates;
  by_state.cols /= kStates;
  utterance.outputs = states_.run(by_state);
  utterance.phone_frames = std::move(phone_frames);
  return utterance.outputs;
}

}  // namespace spssx
