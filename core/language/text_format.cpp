#include "core/language/text_format.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>

#include "core/language/parse/lookalikes.h"

namespace perdix::language {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";

const char* nameOf(TextEncoding encoding) {
    switch (encoding) {
    case TextEncoding::Utf16Little: return "UTF-16LE";
    case TextEncoding::Utf16Big: return "UTF-16BE";
    case TextEncoding::Utf32Little: return "UTF-32LE";
    case TextEncoding::Utf32Big: return "UTF-32BE";
    case TextEncoding::Windows1252: return "Windows-1252";
    case TextEncoding::Utf8: break;
    }
    return "UTF-8";
}

struct Conversion {
    /// As far as the bytes made sense.
    std::string text;
    bool complete = false;
};

Conversion convert(std::string bytes, TextEncoding from, TextEncoding to) {
    iconv_t converter = iconv_open(nameOf(to), nameOf(from));
    if (reinterpret_cast<std::intptr_t>(converter) == -1) return {};
    Conversion result{std::string((from == to ? 1 : 4) * bytes.size(), '\0')};
    char* in = bytes.data();
    char* out = result.text.data();
    std::size_t inLeft = bytes.size();
    std::size_t outLeft = result.text.size();
    iconv(converter, &in, &inLeft, &out, &outLeft);
    iconv_close(converter);
    result.text.resize(result.text.size() - outLeft);
    result.complete = inLeft == 0;
    return result;
}

/// No text has a zero byte, so one among the first characters gives away UTF-16 that has no byte-order mark.
TextEncoding unicodeOf(std::string_view bytes) {
    using enum TextEncoding;
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return Utf32Little;
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return Utf32Big;
    if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) return Utf16Little;
    if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) return Utf16Big;
    return Utf8;
}

/// Windows-1252 all but never has bytes that happen to be a character of UTF-8.
bool hasSomeUtf8(std::string_view bytes) {
    for (; !bytes.empty(); bytes.remove_prefix(1)) {
        if (firstCharacter(bytes).length > 1) return true;
    }
    return false;
}

LineEnding firstLineEnding(std::string_view text) {
    const std::string_view rest = text.substr(std::min(text.find_first_of("\r\n"), text.size()));
    if (rest.starts_with("\r\n")) return LineEnding::ReturnAndFeed;
    return rest.starts_with('\r') ? LineEnding::Return : LineEnding::Feed;
}

std::string withPlainLineEnds(std::string_view text) {
    while (text.starts_with(byteOrderMark)) text.remove_prefix(byteOrderMark.size());
    // DOS ends a file so.
    if (text.ends_with('\x1A')) text.remove_suffix(1);
    std::string plain;
    plain.reserve(text.size());
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] != '\r') {
            plain += text[i];
        } else if (!text.substr(i + 1).starts_with('\n')) {
            plain += '\n';
        }
    }
    return plain;
}

}  // namespace

Outcome<DecodedText> decodeText(const std::filesystem::path& path, std::string_view bytes) {
    TextEncoding encoding = unicodeOf(bytes);
    Conversion conversion = convert(std::string(bytes), encoding, TextEncoding::Utf8);
    if (!conversion.complete && encoding == TextEncoding::Utf8 && !hasSomeUtf8(bytes)) {
        encoding = TextEncoding::Windows1252;
        conversion = convert(std::string(bytes), encoding, TextEncoding::Utf8);
    }
    const bool isWide = encoding != TextEncoding::Utf8 && encoding != TextEncoding::Windows1252;
    if ((isWide ? std::string_view(conversion.text) : bytes).find('\0') != std::string::npos)
        return {{}, {{Severity::Error, {}, fmt::format("cannot read {}: it is not a text file", path.string())}}};

    const SourcePtr source = makeSource(path, withPlainLineEnds(conversion.text));
    const std::string& text = source->text;
    if (!conversion.complete) {
        const std::string cause = isWide ? fmt::format("the text is not {} here", nameOf(encoding))
                                  : encoding == TextEncoding::Utf8
                                      ? "the text is not UTF-8 here, though it is elsewhere"
                                      : "the text is neither UTF-8 nor Windows-1252 here";
        return {{}, {{Severity::Error, {source, text.size(), text.size()}, cause + "; save the file as UTF-8"}}};
    }
    Outcome<DecodedText> outcome{
        DecodedText{source, {encoding, conversion.text.starts_with(byteOrderMark), firstLineEnding(conversion.text)}}};
    if (encoding == TextEncoding::Windows1252) {
        const auto first = static_cast<std::size_t>(std::ranges::find_if(text, continuesCharacter) - text.begin()) - 1;
        const std::size_t length = firstCharacter(std::string_view(text).substr(first)).length;
        outcome.diagnostics.push_back({Severity::Warning,
                                       {source, first, first + length},
                                       "this file is not UTF-8, and is read as Windows-1252; if this character is "
                                       "wrong, save the file as UTF-8"});
    }
    return outcome;
}

std::optional<std::string> encodeText(std::string_view text, const TextFormat& format) {
    std::string laidOut(format.hasByteOrderMark ? byteOrderMark : "");
    for (const char byte : text) {
        if (byte == '\n' && format.lineEnding != LineEnding::Feed) laidOut += '\r';
        if (byte != '\n' || format.lineEnding != LineEnding::Return) laidOut += byte;
    }
    std::string bytes = convert(std::move(laidOut), TextEncoding::Utf8, format.encoding).text;
    const std::optional<DecodedText> again = decodeText({}, bytes).value;
    return again && again->source->text == text ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace perdix::language
