// Unbuffered files, the same on every system. Paths are in UTF-8, and a failure is in errno.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace spssx::apps {

class File {
 public:
  enum Mode { kRead, kWrite, kCreate };  // kCreate fails if it exists

  explicit File(int standard);  // 0 for stdin, 1 for stdout, 2 for stderr
  File(const std::string& path, Mode mode);
  File(const File&) = delete;
  ~File() { close(); }

  bool is_open() const { return descriptor_ >= 0; }
  bool is_terminal() const;
  bool close();

  // As soon as there is anything; nothing at the end.
  bool read(std::string& bytes);
  bool write(std::string_view bytes);

  std::int64_t position() const;  // negative unless it is an ordinary file
  bool overwrite(std::int64_t position, std::string_view bytes);

 private:
  int descriptor_;
};

std::string system_reason();  // errno, in words

void tell(const std::string& line);  // on stderr

// Ctrl-C and SIGTERM end the program with a sentence, and a closed pipe or a full disk is an error to handle.
void prepare_process();
void remove_on_signal(const std::string& path);

}  // namespace spssx::apps
