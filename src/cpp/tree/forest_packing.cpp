#include <algorithm>
#include <stdexcept>

#include "tree/packed_forest.h"

namespace spssx {
namespace {

using Bytes = std::vector<std::uint8_t>;

void append(Bytes& bytes, std::uint64_t value, Index count) {
  for (Index i = 0; i < count; ++i) bytes.push_back(std::uint8_t(value >> 8 * i));
}

Index bits_in(std::uint64_t value) { return value ? 1 + bits_in(value >> 1) : 0; }

// False if a code needs more than four bits, or there are too few for squeezing to pay.
bool squeeze(const std::int8_t* code, Index outputs, Bytes& squeezed) {
  const Index groups = (outputs + 7) / 8;
  squeezed.assign((groups + 3) / 4, 0);
  for (Index group = 0; group < groups; ++group) {
    const Span<const std::int8_t> own(code + 8 * group, std::min<Index>(8, outputs - 8 * group));
    const auto [low, high] = std::minmax_element(own.begin(), own.end());
    const int size = std::max(-1 - *low, int(*high)), choice = !*low && !*high ? 0
                                                               : size < 2      ? 1
                                                               : size < 4      ? 2
                                                                               : 3;
    if (size >= 8 || groups == 1) return false;
    const int bits = kSqueezedBits[choice];
    std::uint64_t word = 0;
    for (Index k = 0; k < own.size; ++k) word |= std::uint64_t(own[k] & ((1 << bits) - 1)) << bits * k;
    squeezed[group / 4] |= std::uint8_t(choice << 2 * (group % 4));
    append(squeezed, word, bits);
  }
  return true;
}

// False if a jump does not fit in a head.
bool lay_out(const Splits& trees, Span<const std::int64_t> offsets,
             const ContrastsOf<const std::uint16_t, const std::int8_t>& contrasts, const PackedForest& form,
             Bytes& records, std::vector<std::int64_t>& roots) {
  struct Waiting {
    Index node, parent;  // the record that jumps here, or -1
  };
  std::vector<Waiting> stack;
  Bytes code;
  records.clear(), roots.clear();
  for (Index tree = 0; tree + 1 < offsets.size; ++tree) {
    const Index first = offsets[tree], splits = offsets[tree + 1] - first;
    if (splits > 0) roots.push_back(Index(records.size())), stack.push_back({0, -1});
    for (Index visited = 1; !stack.empty(); ++visited) {
      const auto [node, parent] = stack.back();
      stack.pop_back();
      if (node >= splits || visited > splits)
        throw std::invalid_argument("a tree's nodes do not fit together");
      const Index s = first + node, here = Index(records.size());
      if (parent >= 0) {
        if (bits_in(here - parent) + form.question_bits + 2 > 8 * form.head_bytes) return false;
        const std::uint64_t jump = std::uint64_t(here - parent) << (form.question_bits + 2);
        for (Index i = 0; i < form.head_bytes; ++i) records[parent + i] |= std::uint8_t(jump >> 8 * i);
      }
      const bool squeezed = squeeze(contrasts.code[s], form.outputs, code);
      if (!squeezed) code.assign(contrasts.code[s], contrasts.code[s + 1]);
      const std::uint64_t flags = squeezed + 2 * (trees.no[s] >= 0);
      append(records, trees.question[s] | flags << form.question_bits, form.head_bytes);
      append(records, contrasts.scale[s][0], 2), append(records, contrasts.scale[s][1], 2);
      records.insert(records.end(), code.begin(), code.end());
      if (trees.yes[s] >= 0) stack.push_back({trees.yes[s], here});
      if (trees.no[s] >= 0) stack.push_back({trees.no[s], -1});
    }
  }
  records.resize(records.size() + tail_bytes(form.outputs));
  return true;
}

}  // namespace

PackedForest pack_forest(const Splits& trees, Span<const std::int64_t> offsets,
                         const ContrastsOf<const std::uint16_t, const std::int8_t>& contrasts, Bytes& records,
                         std::vector<std::int64_t>& roots) {
  PackedForest forest{{}, {}, contrasts.code.cols};
  if (forest.outputs > kMostForestOutputs) throw std::invalid_argument("a forest has too many outputs");
  for (const std::int32_t question : trees.question) {
    if (question < 0 || question >> 24) throw std::invalid_argument("a tree asks an impossible question");
    while (question >> forest.question_bits) ++forest.question_bits;
  }
  while (!lay_out(trees, offsets, contrasts, forest, records, roots)) ++forest.head_bytes;
  forest.records = records, forest.roots = roots;
  return forest;
}

}  // namespace spssx
