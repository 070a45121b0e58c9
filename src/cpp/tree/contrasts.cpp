#include "tree/contrasts.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "simd/dispatch.h"

namespace spssx {
namespace {

template <class Value>
void add_scaled(float* out, float scale, const Value* values, Index size) {
#pragma omp simd
  for (Index k = 0; k < size; ++k) out[k] += scale * values[k];
}

}  // namespace

void fit_contrasts(const Splits& tree, Span<const std::int64_t> leaf, Span<const float> weight,
                   const ContrastRule& rule, Matrix<const float> targets,
                   const ContrastsOf<float, std::int8_t>& out, Matrix<float> predictions) {
  const Index splits = tree.no.size, size = targets.cols;
  const auto row = [=](Index child) { return child >= 0 ? child : splits + ~child; };
  std::vector<double> weights(2 * splits + 1);
  std::vector<float> storage(weights.size() * size);
  const Matrix<float> node(storage.data(), Index(weights.size()),
                           size);  // sums going up, predictions coming down
  vectorised([&] {
    for (Index i = 0; i < leaf.size; ++i) {
      weights[splits + leaf[i]] += weight[i];
      add_scaled(node[splits + leaf[i]], weight[i], targets[i], size);
    }
    for (Index s = splits - 1; s >= 0; --s) {
      const Index yes = row(tree.yes[s]), no = row(tree.no[s]);
      const double a = std::max(weights[yes], 1e-9), b = std::max(weights[no], 1e-9), n = a * b / (a + b);
      const double to_z = std::sqrt(n) * n / (n + rule.shrinkage);
      const auto z = [&](Index k) { return to_z * (node[yes][k] / a - node[no][k] / b); };
      double step = rule.step;
      for (Index k = 0; k < size; ++k) step = std::max(step, std::abs(z(k)) / 127);
      for (Index k = 0; k < size; ++k) {
        out.code[s][k] = std::int8_t(std::nearbyint(z(k) / step));
        node[s][k] = node[yes][k] + node[no][k];
      }
      weights[s] = a + b;
      out.scale[s][0] = float(-step * std::sqrt(n) / b);
      out.scale[s][1] = float(step * std::sqrt(n) / a);
    }
    std::fill(node[0], node[1], 0.0f);
    for (Index s = 0; s < splits; ++s) {
      for (int side = 0; side < 2; ++side) {
        float* child = node[row(side ? tree.yes[s] : tree.no[s])];
        std::copy_n(node[s], size, child);
        add_scaled(child, out.scale[s][side], out.code[s], size);
      }
    }
    for (Index i = 0; i < leaf.size; ++i) add_scaled(predictions[i], 1.0f, node[splits + leaf[i]], size);
  });
}

}  // namespace spssx
