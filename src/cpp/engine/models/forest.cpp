// State means from a forest for each state, averaged with those of smoother models.
#include <cmath>

#include "engine/models/parts/predictors.h"
#include "engine/models/parts/soft_state.h"
#include "engine/models/parts/timing_questions.h"
#include "engine/wording.h"

namespace spssx {
namespace {

class Forest : public Model {
 public:
  Forest(const Group& stored, Stream role)
      : Model(role), variance_trees_(stored), usual_timing_(stored / "timing") {
    const Group options = stored / "options";
    soft_share_ = options.number("soft_share", 0, 1, 0),
    smooth_share_ = options.number("smooth_share", 0, 1, 0);
    network_share_ = options.number("network_share", 0, 1, 0);
    columns = stored.numbered("forest", 0).array<float>("centre", {kAnySize}).size;
    expect(variance_trees_.count() == rows && usual_timing_.trees.count() == 1 &&
               usual_timing_.columns() == kStates,
           "a forest does not have five states");
    log_variance_ = stored.array<float>(
        "log_variance", {variance_trees_.leaves(), stream == Stream::kVoicing ? kAnySize : columns});
    for (Index state = 0; state < rows; ++state) {
      forests_.emplace_back(stored.numbered("forest", state), columns);
      if (stored.has("soft0"))
        soft_.emplace_back(stored.numbered("soft", state), stream == Stream::kVoicing ? kAnySize : columns);
      expect(soft_.empty() || soft_.back().columns() >= columns, "a soft tree does not fit its forest");
    }
    if (stored.has("smooth")) smooth_.emplace(stored / "smooth", rows * columns);
    if (stored.has("network")) networks_.emplace(stored / "network", rows * columns);
    has_detail = networks_.has_value();
  }

  Gaussians states(const Contexts& contexts, Durations durations) const override {
    if (stream == Stream::kDuration) return predict(contexts, contexts.answers());
    if (durations.cols) return predict(contexts, with_timing(contexts.answers(), durations).view());
    const Table usual = usual_timing_.look_up(contexts).mean;
    TableOf<std::int64_t> frames(usual.rows, usual.cols);
    std::transform(usual.values.begin(), usual.values.end(), frames.values.begin(),
                   [](double mean) { return std::int64_t(std::nearbyint(std::clamp(mean, 0.0, 1e9))); });
    return states(contexts, frames.view());
  }

  // The networks need a whole utterance, which the rows given to `states` need not be.
  Table generate(const Request& request) const override {
    const auto answers = with_timing(request.contexts->answers(), request.durations);
    Gaussians gaussians = predict(*request.contexts, answers.view());
    if (networks_) blend(gaussians.mean, networks_->predict(answers.view()), network_share_);
    return trajectory(gaussians, request);
  }

  std::string summary() const override {
    Index trees = 0, splits = 0, soft = 0;
    for (const TreeSum& forest : forests_) trees += forest.trees(), splits += forest.splits();
    for (const SoftState& state : soft_) soft += state.tree().splits();
    return grouped(splits) + " splits in " + std::to_string(trees) + " trees" +
           (soft_.empty() ? "" : ", and " + grouped(soft) + " in soft trees") +
           (smooth_ ? "; a process of " + grouped(smooth_->centres()) + " centres" : "") +
           (networks_ ? "; " + std::to_string(networks_->count()) + " networks" : "");
  }

 private:
  static void blend(Table& mean, const TableOf<float>& theirs, double share) {
    for (std::size_t i = 0; i < mean.values.size(); ++i)
      mean.values[i] += share * (theirs.values[i] - mean.values[i]);
  }

  Gaussians predict(const Contexts& contexts, Matrix<const Word> answers) const {
    Table mean(contexts.size() * rows, columns);
    for (Index state = 0; state < rows; ++state) {
      const TableOf<float> hard = forests_[state].predict(answers);
      const Table soft = soft_.empty() ? Table() : soft_[state].mean(contexts);
      for (Index phone = 0; phone < hard.rows; ++phone) {
        double* row = mean[phone * rows + state];
        std::copy_n(hard[phone], columns, row);
        for (Index k = 0; soft.rows && k < columns; ++k) row[k] += soft_share_ * (soft[phone][k] - row[k]);
      }
    }
    if (smooth_) blend(mean, smooth_->predict(answers), smooth_share_);
    if (stream == Stream::kVoicing) return probabilities(std::move(mean), 1e-3);
    if (stream == Stream::kDuration) round_states(mean);
    Table variance = rows_at(log_variance_, variance_trees_.find(contexts.answers()));
    for (double& value : variance.values) value = std::exp(float(value));
    return {std::move(mean), std::move(variance)};
  }

  // Rounding the running sum, and not each state, keeps the phone's length within half a frame.
  static void round_states(Table& frames) {
    for (Index phone = 0; phone < frames.rows; ++phone) {
      double sum = 0, before = 0;
      for (Index state = 0; state < frames.cols; ++state) {
        sum += std::max(frames[phone][state], 1.0);
        before += frames[phone][state] = std::floor(sum + 0.5) - before;
      }
    }
  }

  HardTrees variance_trees_;
  Clustered usual_timing_;  // stands in for durations that are not known yet
  Tensor<float> log_variance_;
  std::vector<TreeSum> forests_;   // one for each state
  std::vector<SoftState> soft_;    // one for each state, or none
  std::optional<Process> smooth_;  // of all the states
  std::optional<Networks> networks_;
  double soft_share_, smooth_share_, network_share_;
};

}  // namespace

std::unique_ptr<Model> load_forest(const Group& stored, Stream stream) {
  return std::make_unique<Forest>(stored, stream);
}

}  // namespace spssx
