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

void append_code(Bytes& bytes, const std::int8_t* code, Index outputs, Bytes& sparse) {
  sparse.clear();
  for (Index k = 0, at = 0; k < outputs && length_bytes(outputs); ++k) {
    for (int left = code[k]; left != 0;) {
      const Index gap = std::min<Index>(k - at, 15);
      const int part = (at += gap) == k ? std::clamp(left, -8, 7) : 0;
      sparse.push_back(std::uint8_t(gap << 4 | (part & 15)));
      left -= part;
    }
  }
  // A sparse code takes longer to add than a dense one, so it has to save a quarter.
  const bool dense = !length_bytes(outputs) || 4 * Index(sparse.size()) > 3 * outputs;
  append(bytes, dense ? outputs : sparse.size(), length_bytes(outputs));
  if (dense)
    bytes.insert(bytes.end(), code, code + outputs);
  else
    bytes.insert(bytes.end(), sparse.begin(), sparse.end());
}

// False if a jump does not fit in a head.
bool lay_out(const Splits& trees, Span<const std::int64_t> offsets,
             const ContrastsOf<const std::uint16_t, const std::int8_t>& contrasts, const PackedForest& form,
             Bytes& records, std::vector<std::int64_t>& roots) {
  struct Waiting {
    Index node, parent;  // the record that jumps here, or -1
  };
  std::vector<Waiting> stack;
  Bytes sparse;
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
        if (bits_in(here - parent) + form.question_bits + 1 > 8 * form.head_bytes) return false;
        const std::uint64_t jump = std::uint64_t(here - parent) << (form.question_bits + 1);
        for (Index i = 0; i < form.head_bytes; ++i) records[parent + i] |= std::uint8_t(jump >> 8 * i);
      }
      append(records, trees.question[s] | std::uint64_t(trees.no[s] >= 0) << form.question_bits,
             form.head_bytes);
      append(records, contrasts.scale[s][0], 2), append(records, contrasts.scale[s][1], 2);
      append_code(records, contrasts.code[s], form.outputs, sparse);
      if (trees.yes[s] >= 0) stack.push_back({trees.yes[s], here});
      if (trees.no[s] >= 0) stack.push_back({trees.no[s], -1});
    }
  }
  append(records, 0, 8);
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
