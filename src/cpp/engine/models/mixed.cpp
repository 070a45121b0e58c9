// Speaker interpolation (Yoshimura and others, 1997), for models of any kinds.
// μ = Σ a_k μ_k and σ² = Σ a_k σ²_k, so that a voice mixed with itself stays the same.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/models/model.h"
#include "engine/wording.h"

namespace spssx {
namespace {

struct Member {
  std::unique_ptr<const Model> model;
  double weight;
  std::optional<Questions> questions;  // its own, unless they are the mixed voice's

  Contexts asked(const Contexts& contexts) const {
    return questions ? Contexts(contexts.labels(), *questions) : contexts;
  }
};

class Mixed : public Model {
 public:
  Mixed(const Group& stored, Stream role) : Model(role) {
    const auto weights = stored.array<double>("weights", {kAnySize});
    expect(
        weights.all_positive() && std::abs(std::accumulate(weights.begin(), weights.end(), 0.0) - 1) < 1e-5,
        "the weights of a mix are not shares of 1");
    for (Index i = 0; i < weights.size; ++i) {
      members_.push_back({load_model(stored.numbered("member", i), role), weights[i], {}});
      if (const Group own = stored.numbered("questions", i); own.exists())
        members_.back().questions.emplace(own);
    }
    const Model& first = *members_[0].model;
    rows = first.rows, columns = first.columns, windows = first.windows, continuous = true;
    for (const Member& member : members_) {
      const Model& each = *member.model;
      // Some models give only the first column of voicing.
      expect(each.rows == rows && each.windows.rows == windows.rows &&
                 (each.columns == columns || stream == Stream::kVoicing),
             "the members of a mix do not fit together");
      columns = std::min(columns, each.columns);
      continuous &= each.continuous, chained |= each.chained, has_detail |= each.has_detail;
    }
  }

  Gaussians states(const Contexts& contexts, Durations durations) const override {
    Gaussians out{Table(contexts.size() * rows, columns), Table(contexts.size() * rows, columns)};
    for (const Member& member : members_) {
      const Gaussians own = member.model->states(member.asked(contexts), durations);
      add(out.mean, own.mean, member.weight), add(out.variance, own.variance, member.weight);
    }
    return out;
  }

  Table generate(const Request& request) const override {
    Table out = Model::generate(request.plain());
    for (const Member& member : members_) {
      if (!member.model->has_detail) continue;
      const Contexts contexts = member.asked(*request.contexts);
      Request own = request;
      own.contexts = &contexts;
      add(out, member.model->detail(own), member.weight);
    }
    return request.sharpen(std::move(out));
  }

  std::string summary() const override {
    std::string text;
    for (const Member& member : members_)
      text += (text.empty() ? "" : " + ") + brief(member.weight, 2) + " " + member.model->name + " (" +
              member.model->summary() + ")";
    return text;
  }

 private:
  static void add(Table& to, const Table& from, double weight) {
    for (Index i = 0; i < to.rows; ++i)
      for (Index k = 0; k < to.cols; ++k) to[i][k] += weight * from[i][k];
  }

  std::vector<Member> members_;
};

}  // namespace

std::unique_ptr<Model> load_mixed(const Group& stored, Stream stream) {
  return std::make_unique<Mixed>(stored, stream);
}

}  // namespace spssx
