#include "core/generate/code_writer.h"

#include "core/generate/names.h"

namespace perdix::generate {
namespace {

constexpr std::size_t indentWidth = 4;
constexpr std::size_t lineWidth = 116;

}  // namespace

LineId CodeWriter::add(std::string text) {
    if (text.starts_with('}') && !text.starts_with("}  // namespace")) --depth_;
    const bool isLabel = text == "public:" || text == "private:";
    const std::size_t depth = isLabel ? depth_ - 1 : depth_;
    if (text.ends_with('{') && !text.starts_with("namespace ")) ++depth_;
    return lines_.add({depth, std::move(text)});
}

void CodeWriter::blank() {
    if (!lines_.empty() && !lines_.back().text.empty()) lines_.add({});
}

void CodeWriter::append(const CodeWriter& other) {
    for (Line line : other.lines_) {
        line.depth += depth_;
        lines_.add(std::move(line));
    }
}

void CodeWriter::comment(std::string_view text) {
    const std::size_t room = lineWidth - std::min(depth_ * indentWidth, lineWidth / 2);
    while (!text.empty()) {
        std::size_t end = text.size() <= room ? text.size() : text.rfind(' ', room);
        if (end == std::string_view::npos || end == 0) end = std::min(text.find(' ', room), text.size());
        lines_.add({depth_, "// " + commentFor(text.substr(0, end))});
        text.remove_prefix(std::min(end + 1, text.size()));
    }
}

LineId CodeWriter::unlessUsed(LineId id, std::string text) {
    lines_[id].textIfUnused = std::move(text);
    lines_[id].isUnused = true;
    return id;
}

std::string CodeWriter::text() const {
    std::string all;
    for (const Line& line : lines_) {
        const std::string& shown = line.isUnused ? line.textIfUnused : line.text;
        if (line.isUnused && shown.empty()) continue;
        if (!shown.empty()) all.append(line.depth * indentWidth, ' ');
        all.append(shown).push_back('\n');
    }
    return all;
}

}  // namespace perdix::generate
