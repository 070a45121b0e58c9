// The header of an .htsvoice, and the parts that it points to. No size is believed until the bytes are there.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "view.h"

namespace spssx {

class HtsSections {
 public:
  explicit HtsSections(std::string_view bytes);

  std::string_view text(const std::string& key, std::optional<std::string_view> otherwise = {}) const;
  Index number(const std::string& key, Index low, Index high,
               std::optional<std::string_view> otherwise = {}) const;
  std::vector<std::string_view> sections(const std::string& key, Index count);
  // What follows the last section that was taken, if that is text.
  std::string_view rest() const;

 private:
  std::map<std::string_view, std::string_view> header_;
  std::string_view data_;
  std::size_t end_ = 0, taken_ = 0;
};

}  // namespace spssx
