#include "core/language/source.h"

#include <algorithm>

namespace perdix {
namespace {

std::size_t lineStart(std::string_view text, std::size_t offset) {
    const std::size_t lineEnd = text.substr(0, offset).rfind('\n');
    return lineEnd == std::string_view::npos ? 0 : lineEnd + 1;
}

Position positionOf(std::string_view text, std::size_t offset) {
    const std::string_view before = text.substr(0, offset);
    const auto startsCharacter = [](char byte) { return !continuesCharacter(byte); };
    return {1 + static_cast<int>(std::ranges::count(before, '\n')),
            1 + static_cast<int>(std::ranges::count_if(before.substr(lineStart(text, offset)), startsCharacter))};
}

}  // namespace

SourcePtr makeSource(std::filesystem::path path, std::string text) {
    return std::make_shared<const SourceFile>(SourceFile{std::move(path), std::move(text)});
}

Position SourceRange::start() const {
    return file ? positionOf(file->text, begin) : Position{};
}

Position SourceRange::finish() const {
    return file ? positionOf(file->text, end) : Position{};
}

std::string_view SourceRange::text() const {
    return file ? std::string_view(file->text).substr(begin, end - begin) : std::string_view();
}

std::string_view SourceRange::firstLine() const {
    if (!file) return {};
    const std::string_view rest = std::string_view(file->text).substr(lineStart(file->text, begin));
    return rest.substr(0, rest.find('\n'));
}

}  // namespace perdix
