#include "tree/contrasts.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include "interrupt.h"
#include "simd.h"

namespace spssx {
namespace {

template <class Value>
void add_scaled(float* out, float scale, const Value* values, Index size) {
#pragma omp simd
  for (Index k = 0; k < size; ++k) out[k] += scale * values[k];
}

// Left to itself the compiler takes 32 bytes at a time, and up to 31 singly.
void add_codes(float* __restrict out, float scale, const std::int8_t* __restrict codes, Index size) {
  Index k = 0;
#if defined(__GNUC__)
  using Bytes = std::int8_t __attribute__((vector_size(8), aligned(1)));
  using Words = std::int32_t __attribute__((vector_size(32)));
  using Reals = float __attribute__((vector_size(32), aligned(4)));
  for (; k + 8 <= size; k += 8) {
    const Bytes b = *reinterpret_cast<const Bytes*>(codes + k);
    const Words words = {b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7]};
    *reinterpret_cast<Reals*>(out + k) += scale * __builtin_convertvector(words, Reals);
  }
#endif
  for (; k < size; ++k) out[k] += scale * codes[k];
}

template <class... Values>
void prefetch([[maybe_unused]] const Values*... places) {
#if defined(__GNUC__)
  (__builtin_prefetch(places), ...);
#endif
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

void sum_contrasts(const Splits& trees, Span<const std::int64_t> offsets,
                   const ContrastsOf<const float, const std::int8_t>& contrasts, Matrix<const Word> answers,
                   Matrix<float> out) {
  std::fill(out.data, out[out.rows], 0.0f);
  // The samples go down together, a level at a time, so that a split is fetched long before it is used.
  struct Walker {
    Index sample, node;
  };
  std::vector<Walker> walkers(answers.rows);
  // Checked on the way, since a sentence visits far fewer splits than there are.
  const auto descend = [=, walkers = walkers.data()](Index first, Index splits, auto size) {
    for (Index i = 0; i < answers.rows; ++i) walkers[i] = {i, 0};
    for (Index walking = answers.rows, kept; walking > 0; walking = kept) {
      kept = 0;
      for (Index w = 0; w < walking; ++w) {
        const auto [i, node] = walkers[w];
        const Index s = first + node, question = trees.question[s];
        if (question < 0 || question >= answers.cols * kWordBits) return false;
        const bool yes = test_bit(answers[i], question);
        const Index child = trees.no[s] + yes * (Index(trees.yes[s]) - trees.no[s]);
        if ((child >= splits) | (std::uint64_t(child) <= std::uint64_t(node))) return false;
        if constexpr (std::is_same_v<decltype(size), Index>) {
          const Index next = first + std::max<Index>(child, 0);
          prefetch(contrasts.code[next], contrasts.code[next] + size, contrasts.scale[next],
                   &trees.question[next], &trees.no[next], &trees.yes[next]);
        }
        add_codes(out[i], contrasts.scale[s][yes], contrasts.code[s], size);
        walkers[kept] = {i, child};
        kept += child >= 0;
      }
    }
    return true;
  };
  for (Index tree = 0; tree + 1 < offsets.size; ++tree) {
    check_interrupt();
    const Index first = offsets[tree], splits = offsets[tree + 1] - first;
    if (splits == 0) continue;
    const bool sound = vectorised([&] {
      // Most streams are so narrow that a loop of unknown length costs more than its work.
      if (out.cols == 1) return descend(first, splits, std::integral_constant<Index, 1>());
      if (out.cols == 3) return descend(first, splits, std::integral_constant<Index, 3>());
      if (out.cols == 5) return descend(first, splits, std::integral_constant<Index, 5>());
      return descend(first, splits, out.cols);
    });
    if (!sound) throw std::invalid_argument("a tree has a question or a node that does not exist");
  }
}

}  // namespace spssx
