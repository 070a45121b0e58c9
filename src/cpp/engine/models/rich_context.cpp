// Generation from mixtures of rich context models (Takamichi and others, 2014). Eq. 19 and 20: each leaf is
// an equal-weight mixture of its training contexts, with one covariance. Voicing has none: it is that of the
// start.
#include <cmath>

#include "engine/error.h"
#include "engine/models/parts/candidates.h"
#include "engine/models/parts/draws.h"
#include "engine/models/parts/mixture_generation.h"
#include "engine/wording.h"

namespace spssx {
namespace {

class RichContext : public Model {
 public:
  RichContext(const Group& stored, Stream role) : Model(role), clustered_(stored / "clustered") {
    if (stream == Stream::kDuration) throw NeedsNewer{"it uses rich-context for duration"};
    rows = clustered_.trees.count(), columns = clustered_.columns(), has_detail = true;
    const Group options = stored / "options";
    const int algorithm = options.choice("algorithm", {"single", "em", "divergence"});
    start_ = Start(options.choice("start", {"overgrown", "ordinary", "random", "natural"}));
    seed_ = options.has("seed") ? options.array<std::int64_t>("seed", {})[0] : 0;
    options_ = {algorithm == 1, options.choice("selection", {"frame", "state"}) == 1,
                options.whole("iterations", 1, 1000, 20), options.number("gv_weight", 0, 1e6, 1)};
    if (algorithm == 2) {
      candidates_.emplace(stored / "candidates", clustered_);
      return;
    }
    if (start_ == kOvergrown)
      expect(
          overgrown_.emplace(stored / "overgrown").columns() == columns && overgrown_->trees.count() == rows,
          "the two sets of trees describe different features");
    if (stream == Stream::kVoicing) return;
    deviations_ = (stored / "mixtures").array<float>("deviations", {kAnySize, columns});
    offsets_ = (stored / "mixtures").array<std::int64_t>("offsets", {clustered_.trees.leaves() + 1});
    expect(columns > 0 && leaves_none_empty(offsets_, deviations_.shape[0]),
           "the mixtures do not match the leaves");
  }

  Gaussians states(const Contexts& contexts, Durations) const override {
    return (stream == Stream::kVoicing && overgrown_ ? *overgrown_ : clustered_).look_up(contexts);
  }

  Table generate(const Request& request) const override {
    if (candidates_) return trajectory(candidates_->choose(clustered_, *request.contexts), request);
    Table out = start(request);
    if (offsets_.size) iterate(request, out);
    return out;
  }

  Selection selected(const Request& request) const override {
    if (offsets_.size) {
      Table out = start(request);
      return iterate(request, out);
    }
    if (!candidates_) return Model::selected(request);
    const Gaussians own = candidates_->choose(clustered_, *request.contexts);
    return {
        {repeated(own.mean.view(), request.by_state()), repeated(own.variance.view(), request.by_state())},
        {}};
  }

  std::string summary() const override {
    const Index means = candidates_ ? candidates_->size() : deviations_.shape[0];
    return (means ? grouped(means) + " means in " : "") + clustered_.summary() +
           (overgrown_ ? ", starting from " + overgrown_->summary() : "");
  }

 private:
  enum Start { kOvergrown, kOrdinary, kRandom, kNatural };

  Selection iterate(const Request& request, Table& out) const {
    const auto leaves = clustered_.trees.find(request.contexts->answers());
    return generate_from_mixtures({{deviations_.data, deviations_.shape[0], columns}, offsets_.span()},
                                  leaves.values, clustered_.at(leaves), request, options_, out);
  }

  // c⁽⁰⁾.
  Table start(const Request& request) const {
    const auto& tied = overgrown_ ? *overgrown_ : clustered_;
    const auto leaves = tied.trees.find(request.contexts->answers());
    Gaussians first = tied.at(leaves);
    Draws draws{std::uint64_t(seed_)};
    for (Index i = 0; start_ == kRandom && offsets_.size && i < first.mean.rows; ++i) {
      const std::int64_t* range = &offsets_[leaves.values[i]];
      const float* drawn = deviations_.row(range[0] + draws.below(std::uint32_t(range[1] - range[0])));
      for (Index k = 0; k < columns; ++k) first.mean[i][k] += std::sqrt(first.variance[i][k]) * drawn[k];
    }
    Table out = trajectory(first, request.plain());
    if (start_ == kNatural) take_natural(request, out);
    return out;
  }

  void take_natural(const Request& request, Table& out) const {
    if (!request.natural.cols)
      throw Error("this voice's " + std::string(kStreamNames[int(stream)]) +
                  " starts from the recording itself, so it can only be evaluated; to speak, train it with "
                  "another `start` than \"natural\".");
    expect(request.natural.rows == out.rows && request.natural.cols == out.cols,
           "the recording has another shape");
    for (std::size_t i = 0; i < out.values.size(); ++i)
      if (!std::isnan(request.natural.data[i])) out.values[i] = request.natural.data[i];
    if (stream != Stream::kVoicing || !options_.by_state) return;
    double* state = out[0];
    for (const Index frames : request.by_state()) {
      double sum = 0;
      for (Index t = 0; t < frames; ++t) sum += state[t];
      state = std::fill_n(state, frames, sum / double(std::max<Index>(frames, 1)));
    }
  }

  Clustered clustered_;
  std::optional<Clustered> overgrown_;
  std::optional<Candidates> candidates_;  // for selection by divergence, in place of mixtures
  Tensor<float> deviations_;              // leaf c owns the rows from offsets_[c] to offsets_[c + 1]
  Tensor<std::int64_t> offsets_;
  MixtureOptions options_;
  Start start_;
  std::int64_t seed_;
};

}  // namespace

std::unique_ptr<Model> load_rich_context(const Group& stored, Stream stream) {
  return std::make_unique<RichContext>(stored, stream);
}

}  // namespace spssx
