#include "engine/models/blend.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/wording.h"

namespace spssx {
namespace {

// The first `to.cols` columns of `to` go a share of the way to those of `theirs`.
void move_towards(Table& to, const Table& theirs, double share) {
  for (Index i = 0; i < to.rows; ++i)
    for (Index k = 0; k < to.cols; ++k) to[i][k] += share * (theirs[i][k] - to[i][k]);
}

Table first_columns(Table table, Index columns) {
  if (table.cols == columns) return table;
  Table narrow(table.rows, columns);
  move_towards(narrow, table, 1);
  return narrow;
}

}  // namespace

void Blend::add(Member member) {
  const Model& model = *member.model;
  if (members_.empty()) {
    rows = model.rows;
    columns = model.columns;
    windows = model.windows;
    continuous = true;
  }
  // Some models give only the first column of voicing.
  expect(model.rows == rows && model.windows.rows == windows.rows &&
             (model.columns == columns || stream == Stream::kVoicing),
         "the members of a mix do not fit together");
  columns = std::min(columns, model.columns);
  continuous &= model.continuous;
  chained |= model.chained;
  has_detail |= model.has_detail || member.needs_utterance;
  members_.push_back(std::move(member));
}

Gaussians Blend::average(const Contexts& contexts, Durations durations, bool of_utterance) const {
  Gaussians sum;
  for (const Member& member : members_) {
    if (member.needs_utterance && !of_utterance) continue;
    Gaussians own = member.questions ? member.model->states(contexts.asking(*member.questions), durations)
                                     : member.model->states(contexts, durations);
    const bool has_variance = own.variance.cols > 0;
    if (&member == &members_.front()) {
      sum.mean = first_columns(std::move(own.mean), columns);
      if (has_variance) sum.variance = first_columns(std::move(own.variance), columns);
    } else {
      move_towards(sum.mean, own.mean, member.share);
      if (has_variance) move_towards(sum.variance, own.variance, member.share);
    }
  }
  return finished(std::move(sum));
}

Gaussians Blend::states(const Contexts& contexts, Durations durations) const {
  return average(contexts, durations, false);
}

Table Blend::generate(const Request& request) const {
  Table out = trajectory(average(*request.contexts, request.durations, true), request.plain());
  for (std::size_t i = 0; i < members_.size(); ++i) {
    const Member& member = members_[i];
    if (!member.model->has_detail) continue;
    const Contexts contexts =
        member.questions ? request.contexts->asking(*member.questions) : *request.contexts;
    Request own = request;
    own.contexts = &contexts;
    const Table detail = member.model->detail(own);
    const double weight = weight_of(i);
    for (std::size_t k = 0; k < out.values.size(); ++k) out.values[k] += weight * detail.values[k];
  }
  return request.sharpen(std::move(out));
}

double Blend::weight_of(std::size_t member) const {
  double weight = members_[member].share;
  for (std::size_t later = member + 1; later < members_.size(); ++later) weight *= 1 - members_[later].share;
  return weight;
}

std::string Blend::summary() const {
  std::string text;
  for (std::size_t i = 0; i < members_.size(); ++i) {
    const Model& model = *members_[i].model;
    text += (i ? " + " : "") + brief(weight_of(i), 2) + " " + model.name + " (" + model.summary() + ")";
  }
  return text;
}

std::unique_ptr<Model> load_blend(const Group& stored, Stream stream) {
  const auto weights = stored.array<double>("weights", {kAnySize});
  expect(weights.all_positive() && std::abs(std::accumulate(weights.begin(), weights.end(), 0.0) - 1) < 1e-5,
         "the weights of a mix are not shares of 1");
  auto blend = std::make_unique<Blend>(stream);
  double so_far = 0;
  for (Index i = 0; i < weights.size; ++i) {
    so_far += weights[i];
    Blend::Member member;
    member.model = load_model(stored.numbered("member", i), stream);
    member.share = weights[i] / so_far;
    if (const Group own = stored.numbered("questions", i); own.exists())
      member.questions = std::make_unique<const Questions>(own);
    blend->add(std::move(member));
  }
  return blend;
}

}  // namespace spssx
