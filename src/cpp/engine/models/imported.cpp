// A stream of an .htsvoice: an HSMM with windows of its own, and global variance as hts_engine applies it.
#include <cmath>

#include "engine/models/parts/hard_trees.h"

namespace spssx {
namespace {

class Imported : public Model {
 public:
  Imported(const Group& stored, Stream role) : Model(role), clustered_(stored) {
    rows = clustered_.trees.count(), columns = clustered_.columns(), has_detail = true;
    const auto taps = stored.array<double>("windows", {kAnySize, kAnySize});
    expect(taps.shape[0] > 0 && taps.shape[1] % 2 == 1 && taps.size <= 128, "its windows are impossible");
    windows = Table({taps.data, taps.shape[0], taps.shape[1]});
    if (!stored.has("spread")) return;
    spread_.emplace(stored / "spread");
    for (const std::string_view pattern : (stored / "spread").texts("off")) off_.emplace_back(pattern);
    expect(spread_->columns() * windows.rows == columns, "a global variance does not fit its features");
  }

  Gaussians states(const Contexts& contexts, Durations) const override {
    return clustered_.look_up(contexts);
  }
  std::string summary() const override { return columns ? clustered_.summary() : "none"; }

  Table generate(const Request& request) const override {
    const Gaussians gaussians = clustered_.look_up(*request.contexts);
    Table out;
    if (windows.rows == 1 && stream != Stream::kVoicing) {
      out = repeated(gaussians.mean.view(), request.by_state());
      for (double& value : out.values) value /= windows[0][windows.cols / 2];
    } else {
      out = trajectory(gaussians, request.plain());
    }
    if (request.global_variance && spread_ && out.rows && stream != Stream::kVoicing) stretch(out, request);
    return out;
  }

 private:
  // In full, however short the utterance, to the target of its first phone.
  void stretch(Table& out, const Request& request) const {
    std::vector<Index> speech;
    Index phone = 0, t = 0;
    for (const Index length : request.by_phone()) {
      const std::string_view label = request.contexts->labels()[phone++];
      const bool off =
          std::any_of(off_.begin(), off_.end(), [&](const auto& glob) { return matches(glob, label); });
      for (const Index end = t + length; t < end; ++t)
        if (!off && (!request.voiced.size || request.voiced[t])) speech.push_back(t);
    }
    const Spread spread(out.view(), speech);
    const float* target =
        spread_->mean.row(spread_->trees.find(request.contexts->answers().slice(0, 1))[0][0]);
    std::vector<double> by(out.cols);
    for (Index d = 0; d < out.cols; ++d) by[d] = std::sqrt(target[d] / std::max(spread.variance[d], 1e-12));
    spread.stretch(out.view(), speech, by);
  }

  Clustered clustered_;
  std::optional<Clustered> spread_;
  std::vector<std::string> off_;  // the phones that global variance leaves alone
};

}  // namespace

std::unique_ptr<Model> load_imported(const Group& stored, Stream stream) {
  return std::make_unique<Imported>(stored, stream);
}

}  // namespace spssx
