#include "engine/file/htsvoice.h"

#include <cmath>
#include <cstring>
#include <set>

#include "engine/file/group.h"
#include "engine/file/hts_sections.h"
#include "engine/file/hts_trees.h"
#include "engine/splitting.h"

namespace spssx {
namespace {

using std::string;
using Text = std::string_view;

constexpr Index kMostStates = 64, kMostStreams = 8, kMostWindows = 8, kMostTaps = 15;
constexpr float kLeastVariance = 1e-12f;  // files write 0 for what is fixed

// A tree for each state, and a row for each leaf.
struct Clusters {
  std::vector<HtsTree> trees;
  Index leaves = 0, size = 0;
  std::vector<float> mean, variance, voiced;
};

struct Stream {
  string name;
  Index size;
  bool multi_space;
  Table windows;
  Clusters clusters;
  std::optional<Clusters> global_variance;
};

Clusters read_clusters(HtsSections& file, HtsQuestions& questions, const string& pdf, const string& tree,
                       Index count, Index size, bool weighted) {
  const Text bytes = file.sections(pdf, 1)[0];
  const Index width = 2 * size + weighted;
  std::vector<std::uint32_t> counts(count);
  std::memcpy(counts.data(), bytes.data(), std::min(bytes.size(), 4 * counts.size()));
  std::int64_t total = 0;
  for (const std::uint32_t each : counts) total += each;
  if (std::count(counts.begin(), counts.end(), 0u) || Index(bytes.size()) != 4 * (count + width * total))
    reject(pdf + " has " + std::to_string(bytes.size()) + " bytes, which does not fit " +
           std::to_string(total) + " rows of " + std::to_string(width) + " numbers");
  TableOf<float> rows(Index(total), width);
  std::memcpy(rows[0], bytes.data() + 4 * count, bytes.size() - 4 * count);
  for (Index i = 0; i < rows.rows; ++i)
    for (Index k = 0; k < width; ++k)
      if (!std::isfinite(rows[i][k]) || (k >= size && k < 2 * size && rows[i][k] < 0))
        reject(pdf + " holds a negative variance, or a number that is not finite");

  // With no tree, hts_engine takes the first distribution.
  const Text text = count == 1 && file.text(tree, "").empty() ? "{*}[2]\n\"1\"" : file.sections(tree, 1)[0];
  Clusters clusters;
  clusters.size = size;
  try {
    clusters.trees = parse_hts_trees(text, count, questions);
  } catch (const std::invalid_argument& reason) {
    reject(tree + ": " + reason.what());
  }
  for (Index state = 0, first = 0; state < count; first += counts[state++]) {
    const auto& leaves = clusters.trees[state].leaves;
    for (const Index leaf : leaves) {
      if (leaf >= Index(counts[state]) || leaves.size() > counts[state])
        reject(tree + " has leaves that " + pdf + " lacks");
      const float* row = rows[first + leaf];
      clusters.mean.insert(clusters.mean.end(), row, row + size);
      for (Index k = 0; k < size; ++k) clusters.variance.push_back(std::max(row[size + k], kLeastVariance));
      clusters.voiced.push_back(weighted ? row[2 * size] : 1);
      ++clusters.leaves;
    }
  }
  return clusters;
}

Table read_windows(const std::vector<Text>& texts, const string& key) {
  std::vector<std::vector<double>> given;
  Index half = 0;
  for (Text rest : texts) {
    auto& taps = given.emplace_back();
    for (Text word; !(word = take_word(rest)).empty() && Index(taps.size()) <= kMostTaps + 1;) {
      if (!real_number(word)) reject(key + " is not a list of numbers");
      taps.push_back(*real_number(word));
    }
    const Index count = Index(taps.size()) - 1;
    if (count < 1 || count > kMostTaps || taps[0] != double(count) ||
        std::any_of(taps.begin(), taps.end(), [](double tap) { return !(std::abs(tap) < 1e3); }))
      reject(key + " is not a count followed by that many taps, 15 at most");
    half = std::max(half, count / 2);
  }
  Table windows(Index(given.size()), 2 * half + 1);
  for (Index w = 0; w < windows.rows; ++w)  // an even window reaches further back than ahead
    std::copy(given[w].begin() + 1, given[w].end(), windows[w] + half - Index(given[w].size() - 1) / 2);
  for (Index k = 0; k < windows.cols; ++k)
    if ((windows[0][k] != 0) != (k == half)) reject(key + " does not start with a static window");
  return windows;
}

Stream read_stream(HtsSections& file, HtsQuestions& questions, const string& name, Index states) {
  const auto key = [&](const char* start) { return start + ("[" + name + "]"); };
  const Index size = file.number(key("VECTOR_LENGTH"), 1, 1023);
  const bool multi_space = file.number(key("IS_MSD"), 0, 1, "0");
  const Index count = file.number(key("NUM_WINDOWS"), 1, kMostWindows);
  Stream stream{name,        size,
                multi_space, read_windows(file.sections(key("STREAM_WIN"), count), key("STREAM_WIN")),
                {},          {}};
  stream.clusters = read_clusters(file, questions, key("STREAM_PDF"), key("STREAM_TREE"), states,
                                  size * count, multi_space);
  if (file.number(key("USE_GV"), 0, 1, "0")) {
    stream.global_variance = read_clusters(file, questions, key("GV_PDF"), key("GV_TREE"), 1, size, false);
    for (const float mean : stream.global_variance->mean)
      if (mean < 0) reject(key("GV_PDF") + " holds a negative variance");
  }
  return stream;
}

void add_clusters(Archive& archive, const string& at, const Clusters& clusters) {
  std::vector<std::int32_t> nodes;
  std::vector<std::int64_t> offsets{0};
  for (int part = 0; part < 3; ++part)
    for (const HtsTree& tree : clusters.trees)
      for (const auto& node : tree.nodes) nodes.push_back(node[part]);
  for (const HtsTree& tree : clusters.trees) offsets.push_back(offsets.back() + Index(tree.nodes.size()));
  archive.add(at + "nodes", Type::kI32, {3, Index(offsets.back())}, nodes.data());
  archive.add(at + "node_offsets", Type::kI64, {Index(offsets.size())}, offsets.data());
  archive.add(at + "mean", Type::kF32, {clusters.leaves, clusters.size}, clusters.mean.data());
  archive.add(at + "variance", Type::kF32, {clusters.leaves, clusters.size}, clusters.variance.data());
}

void add_stream(Archive& archive, const string& role, const Stream& stream, const HtsSections& file) {
  const string at = "streams/" + role + "/";
  archive.add_text(at + "model", "htsvoice");
  add_clusters(archive, at, stream.clusters);
  archive.add(at + "windows", Type::kF64, {stream.windows.rows, stream.windows.cols}, stream.windows[0]);
  if (!stream.global_variance) return;
  const Clusters& spread = *stream.global_variance;
  add_clusters(archive, at + "spread/", spread);
  archive.add_texts(at + "spread/off", parse_hts_patterns(file.text("GV_OFF_CONTEXT", "")));
  // The first leaf stands for the tree, which the model asks afresh for each utterance.
  archive.add("global_variance/" + role + "/mean", Type::kF32, {stream.size}, spread.mean.data());
  archive.add("global_variance/" + role + "/variance", Type::kF32, {stream.size}, spread.variance.data());
}

void add_filter_options(Archive& archive, Text option) {
  std::map<Text, double> given{{"ALPHA", 0}, {"GAMMA", 0}, {"LN_GAIN", 0}};
  for (Text rest = option; !rest.empty();) {
    Text value = trimmed(take_until(rest, ','));
    if (const auto known = given.find(take_until(value, '=')); known != given.end()) {
      known->second = real_number(trimmed(value)).value_or(NAN);
      if (!(std::abs(known->second) < 1e9)) reject("the option " + cited(option) + " cannot be read");
    }
  }
  archive.add_number("features/alpha", given["ALPHA"]);
  archive.add_whole("features/stage", std::int64_t(given["GAMMA"]));
  archive.add_flag("features/log_gain", given["LN_GAIN"] == 1);
}

// Roles go by position: spectrum, log F0, and then perhaps something that shapes the excitation.
void add_roles(Archive& archive, const std::vector<Stream>& streams, const HtsSections& file) {
  expect(!streams[0].multi_space && streams[1].size == 1,
         "its first two streams are not a spectrum and a log F0");
  const Stream* third = streams.size() > 2 && !streams[2].multi_space ? &streams[2] : nullptr;
  const bool bands = third && (third->name == "BAP" || third->name == "bap");
  if (third && !bands && third->size % 2 == 0) third = nullptr;
  string unused;
  for (std::size_t i = third ? 3 : 2; i < streams.size(); ++i)
    unused += (unused.empty() ? "" : ", ") + cited(streams[i].name);
  if (!unused.empty())
    archive.add_text("warning", "speaking without its stream " + unused + ", whose use is unknown.");

  const Index states = Index(streams[0].clusters.trees.size());
  const Table plain(1, 1, 1.0);
  Stream voicing{"", 1, false, plain, streams[1].clusters, {}};
  voicing.clusters.size = 1, voicing.clusters.mean = voicing.clusters.voiced;
  voicing.clusters.variance.assign(voicing.clusters.leaves, 1);
  const Stream none{"", 0, false, plain, {std::vector<HtsTree>(states), states, 0, {}, {}, {}}, {}};
  add_stream(archive, "spectrum", streams[0], file);
  add_stream(archive, "pitch", streams[1], file);
  add_stream(archive, "voicing", voicing, file);
  add_stream(archive, "aperiodicity", third ? *third : none, file);
  archive.add_whole("features/spectrum_size", streams[0].size);
  archive.add_whole("features/aperiodicity_size", third ? third->size : 0);
  archive.add_text("features/aperiodicity_kind", bands ? "rhvoice" : "low-pass");
  add_filter_options(archive, file.text("OPTION[" + streams[0].name + "]", ""));
}

}  // namespace

std::shared_ptr<const Archive> read_htsvoice(Text bytes) {
  HtsSections file(bytes);
  if (const Text version = file.text("HTS_VOICE_VERSION"); version != "1.0" && version != "1")
    reject("its version is " + cited(version) + ", and only 1.0 is known");
  const Index states = file.number("NUM_STATES", 1, kMostStates);
  std::vector<Text> names;
  for (Text rest = file.text("STREAM_TYPE"); !rest.empty();) names.push_back(trimmed(take_until(rest, ',')));
  expect(Index(names.size()) == file.number("NUM_STREAMS", 2, kMostStreams) &&
             std::set<Text>(names.begin(), names.end()).size() == names.size(),
         "STREAM_TYPE does not name NUM_STREAMS different streams");
  HtsQuestions questions;
  Stream duration{"", states, false, Table(1, 1, 1.0), {}, {}};
  duration.clusters = read_clusters(file, questions, "DURATION_PDF", "DURATION_TREE", 1, states, false);
  std::vector<Stream> streams;
  for (const Text name : names) {
    expect(cited(name) == "'" + string(name) + "'", "STREAM_TYPE holds an impossible name");
    streams.push_back(read_stream(file, questions, string(name), states));
  }

  const auto archive = std::make_shared<Archive>();
  add_stream(*archive, "duration", duration, file);
  add_roles(*archive, streams, file);
  archive->add_whole("features/rate", file.number("SAMPLING_FREQUENCY", 1, 1000000));
  archive->add_whole("features/frame_shift", file.number("FRAME_PERIOD", 1, 1000000));
  archive->add_number("features/full_scale", 32768);
  archive->add_text("synthesis/vocoder", "filter");
  archive->add_texts("questions/names", questions.names);
  archive->add_texts("questions/patterns", questions.patterns);
  archive->add("questions/counts", Type::kI32, {Index(questions.counts.size())}, questions.counts.data());
  archive->add_text("notice", file.rest().empty() ? file.text("COMMENT", "") : file.rest());
  return archive;
}

}  // namespace spssx
