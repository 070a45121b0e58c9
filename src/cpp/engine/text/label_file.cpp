#include "engine/text/label_file.h"

#include <cmath>

#include "engine/error.h"
#include "engine/splitting.h"
#include "engine/text/unicode.h"
#include "engine/wording.h"

namespace spssx {
namespace {

using Utf8 = std::string_view;

constexpr double kTicksPerSecond = 1e7, kLongestSeconds = 36000, kRoundingSeconds = 0.001;
constexpr Index kMostLines = 100 * kMostPhones;

struct Row {
  Index line;
  std::vector<Utf8> columns;  // the first few
};

[[noreturn]] void refuse(const std::string& where, const Row& row, const std::string& problem) {
  throw Error(where + ", line " + std::to_string(row.line) + ": " + problem);
}

bool is_invisible(char32_t sign) {
  return sign < 0x80 ? sign < ' ' || sign == 0x7F
                     : unicode::major_category(sign) == 'C' || unicode::major_category(sign) == 'Z';
}

std::string shown(Utf8 text) {
  std::string out = "'";
  for (const char32_t sign : unicode::decode(text.substr(0, 240)).substr(0, 60)) {
    std::ostringstream code;
    code.imbue(std::locale::classic());
    code << "<U+" << std::hex << std::uppercase << unsigned(sign) << '>';
    out += is_invisible(sign) ? code.str() : unicode::encode(sign);
  }
  return out + "'";
}

std::vector<Row> rows_of(Utf8 text, const std::string& where, Index line) {
  std::vector<Row> rows;
  if (text.substr(0, 3) == "\xEF\xBB\xBF") text.remove_prefix(3);
  std::size_t start = 0;
  for (std::size_t at = 0, next; at <= text.size(); at = next) {
    next = at + 1;
    char32_t sign = at < text.size() ? static_cast<unsigned char>(text[at]) : '\n';
    if (sign > ' ' && sign < 0x80) continue;
    if (sign >= 0x80) sign = unicode::decode_one(text, next = at);
    if (!unicode::is_space(sign)) continue;
    if (at > start && (rows.empty() || rows.back().line != line)) rows.push_back({line, {}});
    if (at > start && rows.back().columns.size() < 32)
      rows.back().columns.push_back(text.substr(start, at - start));
    if (Index(rows.size()) > kMostLines)
      throw Error(where + " has too many lines; split it into parts of at most " + grouped(kMostPhones) +
                  " phones.");
    line += sign == '\n' || (sign == '\r' && text.substr(next, 1) != "\n"), start = next;
  }
  return rows;
}

bool is_lone(const Row& row, Utf8 word) { return row.columns.size() == 1 && row.columns[0] == word; }

bool is_remark(const Row& row) {
  const Utf8 first = row.columns[0];
  // "#^#-a+b" is a context whose pauses are written "#".
  const bool context = first.find_first_of("-^+~") == 1 && first.find_first_of("-+", 2) != first.npos;
  return is_lone(row, ".") || (first[0] == '#' && !context);
}

// Festival writes a header, a lone `#`, then `end colour phone`; this makes that `start end phone`.
void from_xlabel(std::vector<Row>& rows) {
  const auto body = std::find_if(rows.begin(), rows.end(), [](const Row& row) { return is_lone(row, "#"); });
  if (body - rows.begin() >= 20 || rows.end() - body < 3) return;
  const auto alike = [&](const Row& row) {
    return row.columns.size() > 2 && row.columns[1] == body[1].columns[1];
  };
  if (!std::all_of(body + 1, rows.end(), alike)) return;
  rows.erase(rows.begin(), body + 1);
  Utf8 start = "0.0";
  for (Row& row : rows) row.columns = {start, row.columns[0], row.columns[2]}, start = row.columns[1];
}

std::optional<double> time_of(Utf8 column) {
  if (const auto ticks = whole_number(column)) return double(*ticks);
  if (column.find_first_of("0123456789.") != 0 || column.find_first_not_of("0123456789.,eE+-") != column.npos)
    return {};
  std::string number(column);
  std::replace(number.begin(), number.end(), ',', '.');
  return real_number(number);
}

bool starts_with_joined_times(Utf8 context) {
  for (int time = 0; time < 2; ++time) {
    const std::size_t end = context.find_first_not_of("0123456789.");
    if (end == 0 || end == context.npos || (context[end] != ',' && context[end] != ';')) return false;
    context.remove_prefix(end + 1);
  }
  return true;
}

void check_row(const Row& row, bool timed, const std::string& where) {
  const auto& columns = row.columns;
  if (columns.size() > 1 && !(columns.size() > 2 && time_of(columns[0]) && time_of(columns[1]))) {
    std::string line;
    for (const Utf8 column : columns) line.append(line.empty() ? "" : " ").append(column);
    refuse(where, row, "expected 'context' or 'start end context', not " + shown(line) + ".");
  }
  if (timed != (columns.size() > 1))
    refuse(where, row, "some lines have times and some have none; give times on all lines or on none.");
  const Utf8 context = columns[2 * timed];
  Index length = 0;
  for (std::size_t at = 0; at < context.size(); ++length) {
    if (length == kLongestContext)
      refuse(where, row, "the context is longer than " + grouped(kLongestContext) + " characters.");
    const std::size_t start = at;
    const char32_t sign =
        context[at] > 0 && context[at] < 0x7F ? context[at++] : unicode::decode_one(context, at);
    if (is_invisible(sign))
      refuse(where, row, "the context holds an invisible character: " + shown(context) + ".");
    if (sign == unicode::kReplacement && context.substr(start, 3) != "\xEF\xBF\xBD")
      refuse(where, row, "this is not UTF-8. Save it as UTF-8.");
  }
  if (starts_with_joined_times(context))
    refuse(where, row, "separate the start, the end and the context with spaces or tabs.");
}

// Of a context that ends like [2].
std::optional<long long> state_of(Utf8 context) {
  const std::size_t open = context.back() == ']' ? context.rfind('[') : 0;
  if (open == 0 || open == context.npos || context.size() - open > 4) return {};
  return whole_number(context.substr(open + 1, context.size() - open - 2));
}

void join_states(const std::vector<Row>& rows, bool timed, const std::string& where, LabelFile& file) {
  const auto context = [&](Index i) { return rows[i].columns[2 * timed]; };
  const auto count = Index(rows.size());
  bool by_state = false;
  for (Index i = 0; i < count; ++i)
    if (const auto state = state_of(context(i)))
      by_state = true, file.states = std::max(file.states, Index(*state - 1));
  for (Index first = 0; first < count; first += file.states) {
    const std::string& phone = file.label.contexts.emplace_back(
        context(first).substr(0, by_state ? context(first).rfind('[') : Utf8::npos));
    for (Index i = first; by_state && i < first + file.states; ++i)
      if (const std::string state = "[" + std::to_string(i - first + 2) + "]";
          i >= count || phone.empty() || context(i) != phone + state)
        refuse(where, rows[std::min(i, count - 1)],
               "state " + state + " of a phone is missing; each phone needs the states [2] to [" +
                   std::to_string(file.states + 1) + "], in order.");
  }
}

// Each row's start and end. Empty if all are 0.
std::vector<double> seconds_of(const std::vector<Row>& rows, const std::string& where) {
  std::vector<double> times;
  bool whole = true;
  for (const Row& row : rows)
    for (const int column : {0, 1})
      times.push_back(*time_of(row.columns[column])), whole &= all_digits(row.columns[column]);
  double last = *std::max_element(times.begin(), times.end());
  if (last == 0) return {};
  if (last > kLongestSeconds || whole) {
    for (double& time : times) time /= kTicksPerSecond;
    last /= kTicksPerSecond;
  }
  if (last <= kRoundingSeconds * double(rows.size()) || last > kLongestSeconds)
    throw Error(where + " would last " + brief(last) +
                " s. Write times in units of 100 ns, or in decimal seconds.");
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double* own = &times[2 * i];
    if (own[1] < own[0] ||
        (i > 0 && (own[0] < own[-1] - kRoundingSeconds || own[0] < own[-2] || own[1] < own[-1])))
      refuse(where, rows[i], "the times run backwards; correct them.");
  }
  return times;
}

}  // namespace

LabelFile parse_label(Utf8 text, const std::string& where, Index first_line) {
  std::vector<Row> rows = rows_of(text, where, first_line);
  if (!rows.empty() && is_lone(rows[0], "#!MLF!#")) {
    if (std::count_if(rows.begin(), rows.end(), [](const Row& row) { return row.columns[0][0] == '"'; }) > 1)
      throw Error(where + " is a master label file of several utterances; one label is needed.");
    rows.erase(rows.begin(), rows.begin() + std::min<Index>(2, Index(rows.size())));
  }
  from_xlabel(rows);
  rows.erase(std::remove_if(rows.begin(), rows.end(), is_remark), rows.end());
  if (rows.empty()) throw Error(where + " holds no phones.");
  const bool timed = rows[0].columns.size() > 1;
  for (const Row& row : rows) check_row(row, timed, where);
  LabelFile file;
  join_states(rows, timed, where, file);
  if (const auto phones = Index(file.label.contexts.size()); phones > kMostPhones)
    throw Error(where + " has " + grouped(phones) + " phones; split it into parts of at most " +
                grouped(kMostPhones) + ".");
  const std::vector<double> times = timed ? seconds_of(rows, where) : std::vector<double>();
  for (std::size_t first = 0, step = 2 * file.states; first < times.size(); first += step) {
    file.label.times.insert(file.label.times.end(), {times[first], times[first + step - 1]});
    for (std::size_t i = 0; file.states > 1 && i <= step; i += 2)
      file.state_times.push_back(times[first + std::min(i, step - 1)]);
  }
  return file;
}

}  // namespace spssx
