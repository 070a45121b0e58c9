#include "soft_fit.h"

#include <algorithm>
#include <cmath>

#include "simd/dispatch.h"

namespace spssx {
namespace {

// A column that keeps less than this share of its squared norm is orthogonalised a second time.
constexpr double kCancelled = 1e-2;

std::vector<Quad> products(const Columns& columns, const SparseColumn& z) {
  std::vector<Quad> sums(columns.blocks());
  vectorised([&] {
    for (Index b = 0; b < columns.blocks(); ++b) {
      const Quad* block = columns.block(b);
      Quad sum;
      for (Index i = 0; i < z.size(); ++i) sum.add(block[z.rows[i]], z.values[i]);
      sums[b] = sum;
    }
  });
  return sums;
}

double& element(std::vector<Quad>& quads, Index i) { return quads[i / kAbreast].values[i % kAbreast]; }

}  // namespace

GrowingFit::GrowingFit(const SoftTargets& targets, double ridge, Index capacity)
    : weight(targets.count.rows + (ridge > 0 ? capacity : 0), targets.count.cols),
      basis(weight.rows(), groups()),
      newest(weight.rows(), groups()),
      residual(weight.rows(), targets.mean.cols),
      total(groups()),
      step(dimensions()),
      error(dimensions()),
      next_ridge_row_(targets.count.rows) {
  const Index samples = targets.count.rows;
  for (Index g = 0; g < groups(); ++g) {
    for (Index n = 0; n < weight.rows(); ++n) weight.at(n, g) = n < samples ? targets.count[n][g] : ridge;
    for (Index n = 0; n < samples; ++n) total[g] += weight.at(n, g);
    if (total[g] > 0)
      for (Index n = 0; n < samples; ++n) basis.at(n, g) = weight.at(n, g) / std::sqrt(total[g]);
  }
  for (Index d = 0; d < dimensions(); ++d) {
    const Index g = group_of(d);
    if (total[g] == 0) continue;
    double centre = 0;
    for (Index n = 0; n < samples; ++n) centre += weight.at(n, g) * targets.mean[n][d] / total[g];
    for (Index n = 0; n < samples; ++n) {
      const double offset = targets.mean[n][d] - centre;
      residual.at(n, d) = weight.at(n, g) * offset;
      error[d] += weight.at(n, g) * (offset * offset + targets.variance[n][d]);
    }
  }
}

void GrowingFit::subtract_from_newest(const std::vector<Quad>& shares) {
  // Blocks this far apart hold the same groups in the same lanes.
  const Index period = std::min(groups(), basis.blocks());
  std::vector<Quad> sum(basis.rows());
  for (Index phase = 0; phase < period; ++phase) {
    std::fill(sum.begin(), sum.end(), Quad{});
    vectorised([&] {
      for (Index b = phase; b < basis.blocks(); b += groups()) {
        const Quad share = shares[b], *block = basis.block(b);
        for (Index n = 0; n < basis.rows(); ++n) sum[n].add_product(block[n], share);
      }
    });
    for (Index i = 0; i < kAbreast; ++i) {
      const Index g = group_of(phase * kAbreast + i);
      for (Index n = 0; n < basis.rows(); ++n) newest.at(n, g) -= sum[n].values[i];
    }
  }
}

std::vector<double> GrowingFit::newest_norms() const {
  std::vector<double> norms(groups());
  for (Index g = 0; g < groups(); ++g)
    for (Index n = 0; n < newest.rows(); ++n)
      if (weight.at(n, g) > 0) norms[g] += newest.at(n, g) * newest.at(n, g) / weight.at(n, g);
  return norms;
}

void GrowingFit::add(SparseColumn z, const std::vector<double>& least) {
  const Index rows = weight.rows();
  if (next_ridge_row_ < rows) z.push(next_ridge_row_++, 1);
  newest = Columns(rows, groups());
  for (Index g = 0; g < groups(); ++g)
    for (Index i = 0; i < z.size(); ++i) newest.at(z.rows[i], g) = weight.at(z.rows[i], g) * z.values[i];
  const auto before = newest_norms();
  subtract_from_newest(products(basis, z));
  auto norms = newest_norms();

  for (Index g = 0; g < groups(); ++g) {
    if (norms[g] <= least[g] || norms[g] >= kCancelled * before[g]) continue;
    SparseColumn rest;
    for (Index n = 0; n < rows; ++n)
      if (weight.at(n, g) > 0) rest.push(n, newest.at(n, g) / weight.at(n, g));
    auto shares = products(basis, rest);
    for (Index c = 0; c < basis.count(); ++c)
      if (group_of(c) != g) element(shares, c) = 0;
    subtract_from_newest(shares);
    norms = newest_norms();
  }

  std::vector<double> scale(groups());
  basis.widen(groups());
  for (Index g = 0; g < groups(); ++g) {
    scale[g] = norms[g] > least[g] ? 1 / std::sqrt(norms[g]) : 0;
    for (Index n = 0; n < rows; ++n) basis.at(n, basis.count() - groups() + g) = newest.at(n, g) *= scale[g];
  }
  auto overlaps = products(residual, z);
  for (Index d = 0; d < dimensions(); ++d) {
    const Index g = group_of(d);
    step[d] = element(overlaps, d) * scale[g];
    error[d] = std::max(error[d] - step[d] * step[d], 0.0);
    for (Index n = 0; n < rows; ++n) residual.at(n, d) -= step[d] * newest.at(n, g);
  }
}

}  // namespace spssx
