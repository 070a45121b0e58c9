#include "engine/file/hts_trees.h"

#include "engine/file/group.h"
#include "engine/splitting.h"

namespace spssx {
namespace {

using Text = std::string_view;
using Asked = std::map<Text, std::int32_t>;

constexpr Index kFirstState = 2;  // HTK's state 1 emits nothing

Text unquoted(Text word) {
  const bool has = word.size() > 1 && word[0] == word.back() && (word[0] == '"' || word[0] == '\'');
  return has ? word.substr(1, word.size() - 2) : word;
}

std::optional<long long> node_number(Text word) {
  const bool negative = word.substr(0, 1) == "-";
  const auto size = whole_number(word.substr(negative));
  return size && negative ? -*size : size;
}

Index leaf_number(Text word) {
  const Text name = unquoted(word), digits = name.substr(name.find_last_not_of("0123456789") + 1);
  if (digits.size() > 9 || whole_number(digits).value_or(0) < 1)
    reject("the leaf " + cited(name) + " has no number");
  return Index(*whole_number(digits) - 1);
}

void add_question(Text line, HtsQuestions& questions, Asked& asked) {
  Text rest = line;
  const Text keyword = take_word(rest), name = unquoted(take_word(rest)), braces = trimmed(rest);
  std::vector<std::string> key;
  if (keyword == "QS" && braces.size() > 1 && braces[0] == '{' && braces.back() == '}')
    key = parse_hts_patterns(braces.substr(1, braces.size() - 2));
  if (key.empty()) reject(cited(line) + " is not a question");
  key.emplace_back(name);
  const auto [found, added] = questions.numbers.emplace(key, std::int32_t(questions.names.size()));
  if (added) {
    questions.names.emplace_back(name);
    questions.counts.push_back(std::int32_t(key.size() - 1));
    questions.patterns.insert(questions.patterns.end(), key.begin(), key.end() - 1);
  }
  asked.emplace(name, found->second);
}

// If the line opens a tree, takes `{*}[2]` off it and gives the state.
std::optional<long long> take_state(Text& line) {
  const Text rest = trimmed(line);
  const std::size_t close = rest.substr(0, 1) == "{" ? rest.find("}[") : rest.npos;
  if (close == rest.npos) return {};
  expect(parse_hts_patterns(rest.substr(1, close - 1)) == std::vector<std::string>{"*"},
         "a tree serves only some phones, which spssx does not read");
  line = rest.substr(close + 2);
  Text state = take_word(line);
  return whole_number(take_until(state, ']')).value_or(0);
}

HtsTree parse_tree(const std::vector<Text>& words, const Asked& asked) {
  if (words.size() == 1) return {{}, {leaf_number(words[0])}};
  const char* malformed = "a tree's rows are not `id question no yes` between braces";
  expect(words.size() % 4 == 2 && words[0] == "{" && words.back() == "}", malformed);
  std::map<long long, const Text*> rows;
  for (std::size_t at = 1; at + 1 < words.size(); at += 4) {
    expect(node_number(words[at]).has_value(), malformed);
    rows[*node_number(words[at])] = &words[at + 1];
  }
  // Numbering the nodes as they are reached from the root, each once, leaves no way to loop.
  HtsTree tree;
  for (std::vector<long long> reached{0}; tree.nodes.size() < reached.size();) {
    const long long id = reached[tree.nodes.size()];
    const auto row = rows.extract(id);
    if (!row) reject("node " + std::to_string(id) + " is missing, or is reached twice");
    const auto question = asked.find(unquoted(row.mapped()[0]));
    if (question == asked.end()) reject("the question " + cited(row.mapped()[0]) + " is not defined");
    auto& node = tree.nodes.emplace_back();
    node[0] = question->second;
    for (const int side : {1, 2}) {
      const auto inner = node_number(row.mapped()[side]);
      node[side] = inner ? std::int32_t(reached.size()) : ~std::int32_t(tree.leaves.size());
      if (inner)
        reached.push_back(*inner);
      else
        tree.leaves.push_back(leaf_number(row.mapped()[side]));
    }
  }
  return tree;
}

}  // namespace

std::vector<std::string> parse_hts_patterns(Text text) {
  constexpr Text kBetween = " \t\n\r\f\v,";
  std::vector<std::string> patterns;
  for (std::size_t at = 0; (at = text.find_first_not_of(kBetween, at)) != text.npos;) {
    const std::size_t close = text[at] == '"' || text[at] == '\'' ? text.find(text[at], at + 1) : text.npos;
    const bool has_quotes = close != text.npos;
    const std::size_t end = has_quotes ? close : std::min(text.find_first_of(kBetween, at), text.size());
    patterns.emplace_back(text.substr(at + has_quotes, end - at - has_quotes));
    at = end + has_quotes;
  }
  return patterns;
}

std::vector<HtsTree> parse_hts_trees(Text text, Index count, HtsQuestions& questions) {
  Asked asked;
  std::vector<std::vector<Text>> bodies;
  bool in_order = true;
  while (!text.empty()) {
    Text line = take_until(text, '\n');
    if (const auto state = take_state(line)) {
      in_order &= *state == kFirstState + Index(bodies.size());
      bodies.emplace_back();
    }
    if (bodies.empty() && !trimmed(line).empty()) add_question(line, questions, asked);
    for (Text word; !bodies.empty() && !(word = take_word(line)).empty();) bodies.back().push_back(word);
  }
  if (!in_order || Index(bodies.size()) != count)
    reject("there should be " + std::to_string(count) + " trees, for the states from 2 up");
  std::vector<HtsTree> trees;
  for (const auto& words : bodies) trees.push_back(parse_tree(words, asked));
  return trees;
}

}  // namespace spssx
