// Users' text as it arrives, turned into UTF-8 with LF line endings.
#pragma once

#include <optional>

#include "apps/say/files.h"

namespace spssx::apps {

class TextInput {
 public:
  // `path` is "-" for stdin. `language` tells whether bytes that are not UTF-8 may be Windows' Western ones.
  TextInput(const std::string& path, std::string language);

  std::optional<std::string> next();  // nothing at the end
  std::string whole();

 private:
  enum Encoding { kUnknown, kAscii, kUtf8, kWestern, kUtf16, kUtf32 };

  void recognise();
  // The character at `at`, which moves past it; nothing if it has not all arrived.
  std::optional<char32_t> decode(std::size_t& at);
  std::optional<char32_t> decode_wide(std::size_t& at) const;
  void assume_western(std::size_t at);
  [[noreturn]] void refuse() const;

  std::string where_, language_, held_;
  std::optional<File> file_;
  Encoding encoding_ = kUnknown;
  bool big_endian_ = false, ended_ = false, after_return_ = false;
  long line_ = 1;
};

}  // namespace spssx::apps
