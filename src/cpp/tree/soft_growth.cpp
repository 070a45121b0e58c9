#include "soft_growth.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

// A column is collinear if less than this share of its node's squared norm is new.
constexpr double kCollinear = 1e-9;
// A child that holds exactly the least count must not be lost to rounding.
constexpr double kCountSlack = 1e-9;

}  // namespace

SoftGrower::SoftGrower(const SoftAnswers& answers, const SoftTargets& targets,
                       Span<const double> variance_floor, const SoftRules& rules)
    : rules_(rules),
      table_(answers),
      fit_(targets, rules.ridge, rules.max_splits),
      by_level_(table_.levels()),
      sums_(questions()),
      squares_(questions()),
      projection_(questions()) {
  for (Index d = 0; d < fit_.dimensions(); ++d)
    least_error_.push_back(variance_floor[d] * fit_.total[fit_.group_of(d)]);
  SparseColumn everything;
  for (Index n = 0; n < targets.count.rows; ++n) everything.push(n, 1);
  open(std::move(everything));
}

// Calls visit(column, products) with z'x for every candidate z of the node, for each column x.
template <class Visit>
void SoftGrower::project(const Node& node, const Columns& columns, Visit visit) {
  for (Index b = 0; b < columns.blocks() && node.size() > 0; ++b) {
    check_interrupt();
    const Quad total = table_.sum_by_level(node.membership, columns.block(b), by_level_.data());
    table_.sum_by_question(by_level_.data(), node.question, false, sums_.data());
    vectorised([&] {
      for (Index i = 0; i < std::min(kAbreast, columns.count() - b * kAbreast); ++i) {
        for (Index c = 0; c < node.size(); ++c)
          projection_[c] = sums_[c].values[i] - node.centre[c] * total.values[i];
        visit(b * kAbreast + i, projection_.data());
      }
    });
  }
}

void SoftGrower::choose_candidates(Node& node) {
  std::vector<std::int32_t> all(questions());
  std::iota(all.begin(), all.end(), 0);
  const double count = table_.sum_by_level(node.membership, fit_.weight.block(0), by_level_.data()).values[0];
  table_.sum_by_question(by_level_.data(), all, false, sums_.data());
  const double least = std::max(rules_.min_count * (1 - kCountSlack), count * kCountSlack);
  for (const auto q : all) {
    const double yes = sums_[q].values[0];
    if (yes <= least || count - yes <= least) continue;
    node.question.push_back(q);
    node.centre.push_back(yes / count);
  }
}

// Sets each denominator to z'Wz + ridge.
void SoftGrower::start_denominators(Node& node) {
  SparseColumn squared = node.membership;
  for (double& value : squared.values) value *= value;
  for (Index b = 0; b < fit_.weight.blocks(); ++b) {
    const Quad total = table_.sum_by_level(squared, fit_.weight.block(b), by_level_.data());
    table_.sum_by_question(by_level_.data(), node.question, false, sums_.data());
    table_.sum_by_question(by_level_.data(), node.question, true, squares_.data());
    for (Index i = 0; i < std::min(kAbreast, fit_.groups() - b * kAbreast); ++i) {
      node.least.push_back(kCollinear * total.values[i]);
      for (Index c = 0; c < node.size(); ++c) {
        const double centre = node.centre[c];
        node.denominator.push_back(squares_[c].values[i] - 2 * centre * sums_[c].values[i] +
                                   centre * centre * total.values[i] + rules_.ridge);
      }
    }
  }
}

void SoftGrower::open(SparseColumn membership) {
  Node node;
  node.membership = std::move(membership);
  choose_candidates(node);
  start_denominators(node);
  const Index size = node.size();
  node.numerator.resize(fit_.dimensions() * size);
  project(node, fit_.residual,
          [&](Index d, const double* products) { std::copy_n(products, size, &node.numerator[d * size]); });
  project(node, fit_.basis, [&](Index column, const double* products) {
    double* denominator = &node.denominator[fit_.group_of(column) * size];
    for (Index c = 0; c < size; ++c) denominator[c] -= products[c] * products[c];
  });
  nodes_.push_back(std::move(node));
}

void SoftGrower::update(Node& node) {
  const Index size = node.size();
  project(node, fit_.newest, [&](Index g, const double* products) {
    double* denominator = &node.denominator[g * size];
    for (Index c = 0; c < size; ++c) denominator[c] -= products[c] * products[c];
    for (Index d = g; d < fit_.dimensions(); d += fit_.groups()) {
      double* numerator = &node.numerator[d * size];
      const double step = fit_.step[d];
      for (Index c = 0; c < size; ++c) numerator[c] -= step * products[c];
    }
  });
}

void SoftGrower::split(Index parent, Index question) {
  if (nodes() / 2 >= rules_.max_splits) throw std::invalid_argument("the tree has all its splits");
  if (parent < 0 || parent >= nodes()) throw std::invalid_argument("there is no such node");
  Node& node = nodes_[parent];
  const Index chosen =
      std::find(node.question.begin(), node.question.end(), question) - node.question.begin();
  if (chosen == node.size()) throw std::invalid_argument("that question cannot split that node");

  SparseColumn z, no, yes;
  for (Index i = 0; i < node.membership.size(); ++i) {
    const Index row = node.membership.rows[i];
    const double m = node.membership.values[i], f = table_.answer(question, row);
    z.push(row, m * (f - node.centre[chosen]));
    if (f < 1) no.push(row, m * (1 - f));
    if (f > 0) yes.push(row, m * f);
  }
  fit_.add(std::move(z), node.least);
  if (rules_.overlap)  // Under a ridge the same column would gain a second time.
    for (Index g = 0; g < fit_.groups(); ++g) node.denominator[g * node.size() + chosen] = 0;
  else
    node = Node{};
  for (Index n = 0; n < nodes(); ++n) {
    update(nodes_[n]);
    report_share(double(n + 1) / double(nodes() + 2));
  }
  open(std::move(no));
  open(std::move(yes));
}

}  // namespace spssx
