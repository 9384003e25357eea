#include "report/files/fingerprint.hpp"

#include <algorithm>
#include <cstdint>

#include <boost/crc.hpp>
#include <fmt/core.h>

namespace arcfold::report {
namespace {

/// The value of up to eight bytes, with the least significant first.
std::uint64_t little_endian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    value |= std::uint64_t{static_cast<unsigned char>(bytes[k])} << (8 * k);
  }
  return value;
}

std::string big_endian(std::uint32_t value) {
  return {static_cast<char>(value >> 24U), static_cast<char>(value >> 16U), static_cast<char>(value >> 8U),
          static_cast<char>(value)};
}

/// A PNG chunk is the length of its data, its type, the data, and a checksum of the last two.
std::string png_text_chunk(std::string_view keyword, std::string_view text) {
  const std::string data = fmt::format("{}{}{}", keyword, '\0', text);
  const std::string body = "tEXt" + data;
  boost::crc_32_type checksum;
  checksum.process_bytes(body.data(), body.size());
  return big_endian(static_cast<std::uint32_t>(data.size())) + body + big_endian(checksum.checksum());
}

std::string comment(std::string_view digits, std::string_view extension) {
  if (extension == ".png") {
    return png_text_chunk("arcfold", digits);
  }
  return extension == ".pdf" ? fmt::format("% arcfold {}\n", digits)
                             : fmt::format("<!-- arcfold {} -->\n", digits);
}

/// Where the picture's closing part starts: the last chunk, the pointer to the table of objects, or the last
/// tag. A comment there moves nothing to which the file points.
std::size_t closing_part(std::string_view picture, std::string_view extension) {
  constexpr std::size_t empty_chunk = 12;
  if (extension == ".png") {
    return picture.size() - std::min(empty_chunk, picture.size());
  }
  return std::min(picture.rfind(extension == ".pdf" ? "startxref" : "</"), picture.size());
}

}  // namespace

/// This is Appleby's MurmurHash64A, with the seed that the manifests of arcfold 0.1 were made with.
std::string fingerprint(std::string_view content) {
  constexpr std::uint64_t seed = 0xC70F6907;
  constexpr std::uint64_t multiplier = 0xC6A4A7935BD1E995;
  constexpr std::size_t word = 8;
  const auto mix = [](std::uint64_t value) { return value ^ (value >> 47U); };
  std::uint64_t hash = seed ^ (content.size() * multiplier);
  for (; content.size() >= word; content.remove_prefix(word)) {
    hash = (hash ^ (mix(little_endian(content.substr(0, word)) * multiplier) * multiplier)) * multiplier;
  }
  if (!content.empty()) {
    hash = (hash ^ little_endian(content)) * multiplier;
  }
  return fmt::format("{:016x}", mix(mix(hash) * multiplier));
}

std::string with_fingerprint(std::string picture, std::string_view extension) {
  const std::string added = comment(fingerprint(picture), extension);
  picture.insert(closing_part(picture, extension), added);
  return picture;
}

bool has_own_fingerprint(std::string_view content, std::string_view extension) {
  const std::size_t end = closing_part(content, extension);
  const std::size_t length = comment(fingerprint(""), extension).size();
  if (end < length) {
    return false;
  }
  const std::string picture = std::string(content).erase(end - length, length);
  return content.substr(end - length, length) == comment(fingerprint(picture), extension);
}

}  // namespace arcfold::report
