// How text is laid out in a file's bytes. Inside Perdix it is always UTF-8 with `\n` line ends.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/language/diagnostic.h"

namespace perdix::language {

enum class TextEncoding : std::uint8_t { Utf8, Utf16Little, Utf16Big, Utf32Little, Utf32Big, Windows1252 };
enum class LineEnding : std::uint8_t { Feed, ReturnAndFeed, Return };

struct TextFormat {
    TextEncoding encoding = TextEncoding::Utf8;
    bool hasByteOrderMark = false;
    /// That of the first line.
    LineEnding lineEnding = LineEnding::Feed;
};

struct DecodedText {
    SourcePtr source;
    TextFormat format;
};

/// Bytes that are no Unicode are taken for Windows-1252, with a warning.
Outcome<DecodedText> decodeText(const std::filesystem::path& path, std::string_view bytes);

/// Unset unless decoding the result gives the text back.
std::optional<std::string> encodeText(std::string_view text, const TextFormat& format);

}  // namespace perdix::language
