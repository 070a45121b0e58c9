// A forest for each state, blended with the smoother learners that its file holds.
#include <cmath>

#include "engine/models/blend.h"
#include "engine/models/parts/predictors.h"
#include "engine/models/parts/soft_state.h"
#include "engine/models/parts/timing_questions.h"
#include "engine/wording.h"

namespace spssx {
namespace {

// One learner of a forest. Those that ask about timing are given durations, unless they predict them.
class Learner : public Model {
 public:
  Learner(const Group& stored, Stream role) : Model(role) {
    columns = stored.numbered("forest", 0).array<float>("centre", {kAnySize}).size;
  }

 protected:
  TableOf<Word> answers_of(const Contexts& contexts, Durations durations) const {
    return stream == Stream::kDuration ? TableOf<Word>(contexts.answers())
                                       : with_timing(contexts.answers(), durations);
  }

  template <class T>
  void set_state(Table& mean, Index state, const TableOf<T>& by_phone) const {
    for (Index phone = 0; phone < by_phone.rows; ++phone)
      std::copy_n(by_phone[phone], columns, mean[phone * rows + state]);
  }
};

// The randomised trees, which also give the variances.
class Trees : public Learner {
 public:
  Trees(const Group& stored, Stream role) : Learner(stored, role), variance_trees_(stored) {
    expect(variance_trees_.count() == rows, "a forest does not have five states");
    log_variance_ = stored.array<float>(
        "log_variance", {variance_trees_.leaves(), stream == Stream::kVoicing ? kAnySize : columns});
    for (Index state = 0; state < rows; ++state)
      sums_.emplace_back(stored.numbered("forest", state), columns);
  }

  Gaussians states(const Contexts& contexts, Durations durations) const override {
    const TableOf<Word> answers = answers_of(contexts, durations);
    Table mean(contexts.size() * rows, columns);
    for (Index state = 0; state < rows; ++state) set_state(mean, state, sums_[state].predict(answers.view()));
    if (stream == Stream::kVoicing) return {std::move(mean), {}};
    Table variance = rows_at(log_variance_, variance_trees_.find(contexts.answers()));
    for (double& value : variance.values) value = std::exp(float(value));
    return {std::move(mean), std::move(variance)};
  }

  std::string summary() const override {
    Index trees = 0, splits = 0;
    for (const TreeSum& sum : sums_) {
      trees += sum.trees();
      splits += sum.splits();
    }
    return grouped(splits) + " splits in " + std::to_string(trees) + " trees";
  }

 private:
  HardTrees variance_trees_;
  Tensor<float> log_variance_;
  std::vector<TreeSum> sums_;  // one for each state
};

class SoftMeans : public Learner {
 public:
  SoftMeans(const Group& stored, Stream role) : Learner(stored, role) {
    for (Index state = 0; state < rows; ++state) {
      trees_.emplace_back(stored.numbered("soft", state), stream == Stream::kVoicing ? kAnySize : columns);
      expect(trees_.back().columns() >= columns, "a soft tree does not fit its forest");
    }
  }

  Gaussians states(const Contexts& contexts, Durations) const override {
    Table mean(contexts.size() * rows, columns);
    for (Index state = 0; state < rows; ++state) set_state(mean, state, trees_[state].mean(contexts));
    return {std::move(mean), {}};
  }

  std::string summary() const override {
    Index splits = 0;
    for (const SoftState& state : trees_) splits += state.tree().splits();
    return ", and " + grouped(splits) + " in soft trees";
  }

 private:
  std::vector<SoftState> trees_;
};

std::string described(const Process& process) {
  return "; a process of " + grouped(process.centres()) + " centres";
}

std::string described(const PhraseNetworks& networks) {
  return "; " + std::to_string(networks.count()) + " networks";
}

// A regression that predicts all the states of a phone at once.
template <class Predictor>
class PhoneMeans : public Learner {
 public:
  PhoneMeans(const Group& stored, Stream role, std::string_view part)
      : Learner(stored, role), predictor_(stored / part, rows * columns) {}

  Gaussians states(const Contexts& contexts, Durations durations) const override {
    const TableOf<float> predicted = predictor_.predict(answers_of(contexts, durations).view());
    Table mean(contexts.size() * rows, columns);
    std::copy(predicted.values.begin(), predicted.values.end(), mean.values.begin());
    return {std::move(mean), {}};
  }

  std::string summary() const override { return described(predictor_); }

 private:
  Predictor predictor_;
};

class Forest : public Blend {
 public:
  Forest(const Group& stored, Stream role) : Blend(role), usual_timing_(stored / "timing") {
    expect(usual_timing_.trees.count() == 1 && usual_timing_.columns() == kStates,
           "a forest does not have five states");
    const Group options = stored / "options";
    const auto add_learner = [&](std::unique_ptr<Model> learner, const char* share, bool needs_utterance) {
      add({std::move(learner), options.number(share, 0, 1, 0), nullptr, needs_utterance});
    };
    add({std::make_unique<Trees>(stored, role), 1, nullptr, false});
    if (stored.has("soft0")) add_learner(std::make_unique<SoftMeans>(stored, role), "soft_share", false);
    if (stored.has("smooth"))
      add_learner(std::make_unique<PhoneMeans<Process>>(stored, role, "smooth"), "smooth_share", false);
    if (stored.has("network")) {
      // Durations come from `states` alone, so for them its rows must be an utterance.
      const bool timing = role == Stream::kDuration;
      auto networks = std::make_unique<PhoneMeans<PhraseNetworks>>(stored, role, "network");
      networks->chained = timing;
      add_learner(std::move(networks), "network_share", !timing);
    }
  }

  Gaussians states(const Contexts& contexts, Durations durations) const override {
    if (stream == Stream::kDuration || durations.cols) return Blend::states(contexts, durations);
    const Table usual = usual_timing_.look_up(contexts).mean;
    TableOf<std::int64_t> frames(usual.rows, usual.cols);
    std::transform(usual.values.begin(), usual.values.end(), frames.values.begin(),
                   [](double mean) { return std::int64_t(std::nearbyint(std::clamp(mean, 0.0, 1e9))); });
    return Blend::states(contexts, frames.view());
  }

  // Each learner's words follow on from those before.
  std::string summary() const override {
    std::string text;
    for (const Member& member : members_) text += member.model->summary();
    return text;
  }

 private:
  Gaussians finished(Gaussians averaged) const override {
    if (stream == Stream::kVoicing) return probabilities(std::move(averaged.mean), 1e-3);
    if (stream == Stream::kDuration) round_states(averaged.mean);
    return averaged;
  }

  Clustered usual_timing_;  // stands in for durations that are not known yet
};

}  // namespace

std::unique_ptr<Model> load_forest(const Group& stored, Stream stream) {
  return std::make_unique<Forest>(stored, stream);
}

}  // namespace spssx
