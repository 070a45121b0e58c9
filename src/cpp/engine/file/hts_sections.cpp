#include "engine/file/hts_sections.h"

#include "engine/file/group.h"
#include "engine/splitting.h"

namespace spssx {

using std::to_string;

HtsSections::HtsSections(std::string_view bytes) {
  constexpr std::string_view kData = "\n[DATA]\n";
  const std::size_t at = bytes.find(kData);
  if (at == bytes.npos)
    reject(bytes.find("[DATA]\r\n") == bytes.npos ? "it has no [DATA]"
                                                  : "its line ends were converted as if it were text");
  data_ = bytes.substr(at + kData.size());
  for (std::string_view lines = bytes.substr(0, at); !lines.empty();) {
    std::string_view line = take_until(lines, '\n');
    const std::string_view key = trimmed(take_until(line, ':'));
    header_[key] = trimmed(line);
  }
}

std::string_view HtsSections::text(const std::string& key, std::optional<std::string_view> otherwise) const {
  if (const auto found = header_.find(key); found != header_.end() && !found->second.empty())
    return found->second;
  if (!otherwise) reject(key + " is missing");
  return *otherwise;
}

Index HtsSections::number(const std::string& key, Index low, Index high,
                          std::optional<std::string_view> otherwise) const {
  std::string_view fraction = text(key, otherwise);
  const auto whole = whole_number(take_until(fraction, '.'));  // some files write 16000.0
  if (!whole || *whole < low || *whole > high || fraction.find_first_not_of('0') != fraction.npos)
    reject(key + " is " + cited(text(key)) + ", not a whole number from " + to_string(low) + " to " +
           to_string(high));
  return Index(*whole);
}

std::vector<std::string_view> HtsSections::sections(const std::string& key, Index count) {
  std::vector<std::string_view> found;
  std::string_view ranges = text(key);
  for (Index i = 0; i < count; ++i) {
    std::string_view range = take_until(ranges, ',');
    const auto first = whole_number(trimmed(take_until(range, '-')));
    const auto last = whole_number(trimmed(range));
    if (!first || !last || (i + 1 == count && !ranges.empty()))
      reject(key + " does not give " + to_string(count) + (count > 1 ? " ranges" : " range") + " of bytes");
    if (*last >= Index(data_.size()))
      reject("it is cut short: " + key + " ends at byte " + to_string(*last) + ", and there are " +
             to_string(data_.size()));
    const auto size = std::size_t(*last + 1 - *first);
    if (*first > *last || (taken_ += size) > 2 * data_.size())
      reject(key + " is empty, or overlaps other parts");
    end_ = std::max(end_, std::size_t(*last + 1));
    found.push_back(data_.substr(std::size_t(*first), size));
  }
  return found;
}

std::string_view HtsSections::rest() const {
  const std::string_view text = data_.substr(end_);
  return text.find('\0') == text.npos && text.find("{*}[") == text.npos ? trimmed(text) : "";
}

}  // namespace spssx
