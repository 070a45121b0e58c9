#include "apps/say/wav_output.h"

#include <cctype>
#include <cerrno>
#include <chrono>
#include <filesystem>

#include "apps/library.h"

namespace spssx::apps {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kLargest = 0xFFFFFFFF - 37;  // players take it for a stream of unknown length

std::string header(unsigned rate, std::uint64_t size) {
  const auto field = [](std::uint64_t value, int bytes) {
    std::string out;
    for (int i = 0; i < bytes; ++i) out += char(value >> 8 * i);
    return out;
  };
  size = std::min(size, kLargest);
  return "RIFF" + field(size + 36, 4) + "WAVEfmt " + field(16, 4) + field(1, 2) + field(1, 2) +
         field(rate, 4) + field(2 * rate, 4) + field(2, 2) + field(16, 2) + "data" + field(size, 4);
}

std::string unused_name() {
  const std::string name = unused_wav_name("speech");
  tell("Writing " + name + "; -o chooses another file.");
  return name;
}

void require_wav_name(const std::string& name) {
  std::string suffix = fs::u8path(name).extension().u8string();
  for (char& sign : suffix) sign = char(std::tolower(static_cast<unsigned char>(sign)));
  for (const char* other : {".spssx", ".htsvoice", ".srt", ".vtt"})
    if (suffix == other) throw Failure(name + ": this is for sound; end the name in .wav.");
  for (const char* other : {".flac", ".ogg", ".opus", ".mp3", ".aac", ".m4a"})
    if (suffix == other)
      throw Failure(name + ": this program writes only WAV; end the name in .wav, or use `spssx say`.");
}

// A link stays a link, even one to a file that is not there yet.
fs::path behind_links(fs::path path) {
  std::error_code ignored;
  for (int depth = 0; depth < 40 && fs::is_symlink(path, ignored); ++depth)
    path = path.parent_path() / fs::read_symlink(path, ignored);
  return path;
}

}  // namespace

std::string unused_wav_name(const std::string& stem) {
  std::string name = stem + ".wav";
  std::error_code ignored;
  for (int n = 2; fs::exists(fs::symlink_status(fs::u8path(name), ignored)); ++n)
    name = stem + "-" + std::to_string(n) + ".wav";
  return name;
}

WavOutput::WavOutput(const std::optional<std::string>& given, const std::vector<std::string>& inputs,
                     int rate)
    : name_(given                   ? *given
            : File(1).is_terminal() ? unused_name()
                                    : "-"),
      rate_(rate) {
  if (name_ == "-")
    file_.emplace(1);
  else
    open(inputs);
  if (!file_->is_open()) fail(system_reason());
}

void WavOutput::open(const std::vector<std::string>& inputs) {
  std::error_code ignored;
  const fs::path path = fs::u8path(name_);
  const fs::file_status old = fs::status(path, ignored);
  if (fs::is_directory(old) || !path.has_filename())
    throw Failure(name_ + ": it is a folder, and text is spoken into one file; name a .wav file.");
  require_wav_name(name_);
  if (fs::exists(old) && !fs::is_regular_file(old))  // a device or a pipe is written to, not replaced
    return void(file_.emplace(name_, File::kWrite));
  for (const std::string& input : inputs)
    if (fs::equivalent(path, fs::u8path(input), ignored))
      throw Failure(input + " is to be read, and would be overwritten; write somewhere else.");
  // Renaming over a file asks only its folder's permission.
  if (fs::exists(old) && !File(name_, File::kWrite).is_open()) fail("it is read-only");

  const fs::path target = behind_links(path);
  fs::create_directories(target.parent_path(), ignored);
  fs::path partial;
  auto number = std::chrono::system_clock::now().time_since_epoch().count();
  do {
    partial = target.parent_path() / ("." + std::to_string(number++) + ".partial");
    file_.emplace(partial.u8string(), File::kCreate);
  } while (!file_->is_open() && errno == EEXIST);
  if (!file_->is_open()) return;
  target_ = target.u8string();
  remove_on_signal(partial_ = partial.u8string());
  if (fs::exists(old)) fs::permissions(partial, old.permissions() & fs::perms::all, ignored);
}

WavOutput::~WavOutput() {
  file_.reset();
  std::error_code ignored;
  if (!partial_.empty()) fs::remove(fs::u8path(partial_), ignored);
}

void WavOutput::fail(const std::string& reason) const {
  if (errno == EPIPE) throw ListenerLeft();
  if (name_ == "-") throw Failure("the speech cannot be written to stdout (" + reason + ").");
  throw Failure(name_ + ": cannot be written (" + reason + "); choose another place or make room.");
}

void WavOutput::write(const float* samples, std::size_t count) {
  if (!start_) {  // only now, so that text with nothing to say writes nothing
    const std::string open_ended = header(rate_, kLargest);
    if (!file_->write(open_ended)) fail(system_reason());
    start_ = file_->position() - std::int64_t(open_ended.size());
  }
  if (!file_->write(pcm_bytes(samples, count))) fail(system_reason());
  bytes_ += 2 * count;
}

void WavOutput::finish() {
  write(nullptr, 0);
  if ((*start_ >= 0 && !file_->overwrite(*start_, header(rate_, bytes_))) || !file_->close())
    fail(system_reason());
  std::error_code error;
  if (!partial_.empty()) fs::rename(fs::u8path(partial_), fs::u8path(target_), error);
  if (error) fail(error.message());
}

}  // namespace spssx::apps
