#include "core/measure/faults.h"

#include <fmt/format.h>

#include <charconv>
#include <vector>

namespace perdix {
namespace {

struct NameAndNumbers {
    std::string name;
    std::vector<double> numbers;
};

/// A name, and then a number after each of the marks.
std::optional<NameAndNumbers> parseWithMarks(std::string_view text, std::string_view marks) {
    const std::size_t nameLength = text.find(marks.front());
    if (nameLength == 0 || nameLength == std::string_view::npos) return std::nullopt;
    NameAndNumbers found{std::string(text.substr(0, nameLength))};
    text.remove_prefix(nameLength);
    for (const char mark : marks) {
        if (!text.starts_with(mark)) return std::nullopt;
        const auto [end, error] =
            std::from_chars(text.data() + 1, text.data() + text.size(), found.numbers.emplace_back());
        if (error != std::errc()) return std::nullopt;
        text.remove_prefix(end - text.data());
    }
    return text.empty() ? std::optional(found) : std::nullopt;
}

}  // namespace

std::optional<Kill> parseKill(std::string_view text) {
    const std::optional<NameAndNumbers> found = parseWithMarks(text, "@");
    if (!found) return std::nullopt;
    return Kill{found->name, Seconds(found->numbers[0])};
}

std::optional<NodeRestart> parseRestart(std::string_view text) {
    const std::optional<Kill> found = parseKill(text);
    if (!found) return std::nullopt;
    return NodeRestart{found->node, found->time};
}

std::optional<NodePause> parsePause(std::string_view text) {
    const std::optional<NameAndNumbers> found = parseWithMarks(text, "@-");
    if (!found) return std::nullopt;
    return NodePause{found->name, Seconds(found->numbers[0]), Seconds(found->numbers[1])};
}

std::optional<ChannelLoss> parseLoss(std::string_view text) {
    const std::optional<NameAndNumbers> found = parseWithMarks(text, "=");
    if (!found) return std::nullopt;
    return ChannelLoss{found->name, found->numbers[0]};
}

std::string toString(const Kill& kill) {
    return fmt::format("{}@{}", kill.node, kill.time.count());
}

std::string toString(const NodeRestart& restart) {
    return toString(Kill{restart.node, restart.time});
}

std::string toString(const NodePause& pause) {
    return fmt::format("{}@{}-{}", pause.node, pause.from.count(), pause.until.count());
}

std::string toString(const ChannelLoss& loss) {
    return fmt::format("{}={}", loss.channel, loss.share);
}

}  // namespace perdix
