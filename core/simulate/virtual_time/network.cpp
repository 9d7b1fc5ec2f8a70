#include "core/simulate/virtual_time/network.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/language/failure.h"
#include "core/language/word_lines.h"

namespace perdix::simulate {
namespace {

using Milliseconds = std::chrono::duration<double, std::milli>;
using Line = language::WordLine;

constexpr std::size_t mostRegions = 64;

template <class Number>
std::optional<Number> numberIn(std::string_view text) {
    Number number{};
    const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
    return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

double quantityIn(const SourceRange& word, double least, double most, std::string_view unit) {
    const std::optional<double> number = numberIn<double>(word.text());
    if (number && *number >= least && *number <= most) return *number;
    throw Failure(word, fmt::format("expected a number of {} from {} to {}", unit, least, most));
}

Seconds pingIn(const SourceRange& word) {
    constexpr double longest = 2000;
    return Milliseconds(quantityIn(word, 0, longest, "milliseconds"));
}

class NetworkParser {
public:
    Network parse(const SourcePtr& table) {
        const std::vector<Line> lines = language::wordLinesOf(table);
        for (const Line& line : lines) {
            if (line.front().text() == "region") addRegion(line);
        }
        for (const Line& line : lines) take(line);
        if (regions_.empty()) {
            throw Failure(SourceRange{table, 0, 0},
                          "a table of regions needs a line such as `region europe client leader[0]`");
        }
        for (std::size_t later = 0; later < regions_.size(); ++later) {
            for (std::size_t earlier = 0; earlier < later; ++earlier) requirePing(earlier, later);
        }
        network_.place = "in " + counted(regions_.size(), "region");
        return network_;
    }

private:
    void take(const Line& line) {
        constexpr double leastBandwidth = 0.0001;
        constexpr double mostBandwidth = 10'000;
        const std::string_view keyword = line.front().text();
        if (keyword == "bandwidth" && line.size() == 2) {
            requireFirst(std::exchange(hasBandwidth_, true), line);
            network_.gigabitsPerSecond = quantityIn(line[1], leastBandwidth, mostBandwidth, "Gbit/s");
        } else if (keyword == "ping" && line.size() == 2) {
            requireFirst(std::exchange(hasPing_, true), line);
            network_.ping = pingIn(line[1]);
        } else if (keyword == "ping" && line.size() == 4) {
            const std::pair<std::size_t, std::size_t> ends = std::minmax({regionIn(line[1]), regionIn(line[2])});
            if (ends.first == ends.second) throw Failure(line[2], "the ping within a region is given as `ping MS`");
            requireFirst(!network_.pings.try_emplace(ends, pingIn(line[3])).second, line);
        } else if (keyword != "region") {
            throw Failure(line.front(),
                          "expected `region NAME MEMBER…`, `ping REGION REGION MS`, `ping MS` or `bandwidth GBITS`");
        }
    }

    static void requireFirst(bool isGivenAlready, const Line& line) {
        if (isGivenAlready) throw Failure(line.front(), "an earlier line gives this already");
    }

    void requirePing(std::size_t earlier, std::size_t later) const {
        if (network_.pings.contains({earlier, later})) return;
        throw Failure(regions_[later], fmt::format("the ping between `{0}` and `{1}` is missing; add `ping {0} {1} MS`",
                                                   regions_[earlier].text(), regions_[later].text()));
    }

    std::size_t find(const SourceRange& name) const {
        return static_cast<std::size_t>(std::ranges::find(regions_, name.text(), &SourceRange::text) -
                                        regions_.begin());
    }

    std::size_t regionIn(const SourceRange& name) const {
        if (find(name) == regions_.size()) throw Failure(name, "no `region` line has this name");
        return find(name);
    }

    void addRegion(const Line& line) {
        if (line.size() < 2) throw Failure(line.front(), "expected a name after `region`, and then its members");
        if (find(line[1]) == mostRegions)
            throw Failure(line[1], fmt::format("a table has at most {} regions", mostRegions));
        if (find(line[1]) == regions_.size()) regions_.push_back(line[1]);
        for (const SourceRange& word : std::span(line).subspan(2)) addMember(word, find(line[1]));
    }

    void addMember(const SourceRange& word, std::size_t region) {
        const std::string_view text = word.text();
        const std::size_t bracket = text.find('[');
        RegionMember member{std::string(text.substr(0, bracket)), std::nullopt, region, word};
        if (bracket != std::string_view::npos) {
            if (text.ends_with(']'))
                member.instance = numberIn<int>(text.substr(bracket + 1, text.size() - bracket - 2));
            if (!member.instance) throw Failure(word, "expected a component or one instance, as in `replica[1]`");
        }
        const auto overlaps = [&](const RegionMember& other) {
            return other.component == member.component &&
                   (!other.instance || !member.instance || other.instance == member.instance);
        };
        if (std::ranges::any_of(network_.members, overlaps)) throw Failure(word, "this has a region already");
        network_.members.push_back(std::move(member));
    }

    Network network_;
    std::vector<SourceRange> regions_;
    bool hasBandwidth_ = false;
    bool hasPing_ = false;
};

}  // namespace

std::string Network::describe() const {
    Seconds longest = ping;
    for (const auto& [ends, between] : pings) longest = std::max(longest, between);
    return fmt::format("{}, with {:g} Gbit/s and a ping of {}{:g} ms", place, gigabitsPerSecond,
                       longest > ping ? "up to " : "", Milliseconds(longest).count());
}

std::optional<Network> networkNamed(std::string_view name) {
    if (name == "paper") return Network{"in the paper's network", 10, Milliseconds(0.22)};
    return name == "datacentre" ? std::optional(Network()) : std::nullopt;
}

Outcome<Network> parseNetwork(const SourcePtr& table) {
    return outcomeOf([&] { return NetworkParser().parse(table); });
}

}  // namespace perdix::simulate
