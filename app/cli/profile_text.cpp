#include "app/cli/profile_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/language/diagnostic.h"
#include "core/language/printer.h"
#include "core/measure/figure_text.h"

namespace perdix::cli {
namespace {

std::string percent(Seconds part, Seconds whole) {
    return measure::formatPercent(whole > Seconds::zero() ? part / whole : 0);
}

std::string shortened(std::string text) {
    constexpr std::size_t width = 78;
    if (text.size() <= width) return text;
    text.resize(std::min(text.rfind(' ', width - 2), text.find(' ', width)));
    return text + " …";
}

void add(Traffic& sum, const Traffic& more) {
    sum = {sum.facts + more.facts, sum.bytes + more.bytes, sum.calls + more.calls};
}

/// All nodes of one component together.
struct ComponentTotals {
    std::size_t nodes = 0;
    Seconds cpu{};
    std::vector<RuleProfile> rules;
    std::map<std::string, ChannelProfile> channels;
    std::uint64_t logFlushes = 0;
    std::uint64_t logBytes = 0;
};

ComponentTotals totalsOf(const Component& component, const Profile& profile) {
    ComponentTotals totals{.rules = std::vector<RuleProfile>(component.rules.size())};
    for (const NodeProfile& node : profile.nodes) {
        if (node.component != component.name) continue;
        ++totals.nodes;
        totals.cpu += node.cpu.total();
        totals.logFlushes += node.logFlushes;
        totals.logBytes += node.logBytes;
        for (std::size_t index = 0; index < totals.rules.size(); ++index) {
            const RuleProfile& more = node.rules.at(index);
            RuleProfile& sum = totals.rules[index];
            sum = {sum.runs + more.runs, sum.facts + more.facts, sum.time + more.time};
        }
        for (const ChannelProfile& channel : node.channels) {
            add(totals.channels[channel.channel].in, channel.in);
            add(totals.channels[channel.channel].out, channel.out);
        }
    }
    return totals;
}

class ProfileTables {
public:
    explicit ProfileTables(const Profile& profile) : profile_(profile) {}

    std::string nodes() const {
        std::size_t width = 4;
        for (const NodeProfile& node : profile_.nodes) width = std::max(width, node.node.size());
        constexpr const char* layout = "  {:{}} {:>9} {:>6} {:>9} {:>6} {:>6} {:>9} {:>9} {:>9}\n";
        std::string text = fmt::format(layout, "node", width, "CPU ns", "rules", "receiving", "system", "other",
                                       "ticks", "reads", "writes");
        for (const NodeProfile& node : profile_.nodes) {
            const Seconds total = node.cpu.total();
            text += fmt::format(layout, node.node, width, nanoseconds(total), percent(node.cpu.rules, total),
                                percent(node.cpu.receiving, total), percent(node.cpu.system, total),
                                percent(node.cpu.other, total), each(node.ticks), each(node.reads), each(node.writes));
        }
        return text;
    }

    std::string component(const Component& component) const {
        const ComponentTotals totals = totalsOf(component, profile_);
        if (totals.nodes == 0) return {};
        std::string text = fmt::format("\n{}{}\n", component.name,
                                       totals.nodes > 1 ? fmt::format(", {} nodes together", totals.nodes) : "");
        text += rules(component, totals) + channels(totals);
        if (totals.logFlushes == 0) return text;
        return text +
               fmt::format("  Its log took {} flushes and {} bytes.\n", each(totals.logFlushes), each(totals.logBytes));
    }

private:
    std::string rules(const Component& component, const ComponentTotals& totals) const {
        constexpr const char* layout = "  {:>9} {:>6} {:>9} {:>9}  {}\n";
        std::string text = fmt::format(layout, "CPU ns", "share", "runs", "facts", "rule");
        std::size_t idle = 0;
        for (std::size_t index = 0; index < totals.rules.size(); ++index) {
            const RuleProfile& rule = totals.rules[index];
            if (rule.runs == 0 && rule.time == Seconds::zero()) {
                ++idle;
                continue;
            }
            text += fmt::format(layout, nanoseconds(rule.time), percent(rule.time, totals.cpu), each(rule.runs),
                                each(rule.facts), shortened(toString(component.rules[index])));
        }
        return idle == 0 ? text : text + fmt::format("  {} did not run.\n", counted(idle, "rule"));
    }

    std::string channels(const ComponentTotals& totals) const {
        if (totals.channels.empty()) return {};
        constexpr const char* layout = "  {:>9} {:>6} {:>9} {:>9}  {}\n";
        std::string text = fmt::format(layout, "facts", "", "bytes", "calls", "channel");
        const auto addRow = [&](const std::string& name, const char* direction, const Traffic& traffic) {
            if (traffic.facts == 0) return;
            text += fmt::format(layout, each(traffic.facts), direction, each(traffic.bytes), each(traffic.calls), name);
        };
        for (const auto& [name, channel] : totals.channels) addRow(name, "in", channel.in);
        for (const auto& [name, channel] : totals.channels) addRow(name, "out", channel.out);
        return text;
    }

    /// The total for each command, to about three digits.
    std::string each(auto total) const {
        const double share = static_cast<double>(total) / static_cast<double>(profile_.commands);
        if (share >= 99.95) return formatCount(std::llround(share));
        if (share > 0 && share < 0.00005) return "<0.0001";
        return fmt::format("{:.{}f}", share, share == 0 ? 0 : share >= 9.995 ? 1 : share >= 0.1 ? 2 : 4);
    }

    std::string nanoseconds(Seconds time) const { return each(1e9 * time.count()); }

    const Profile& profile_;
};

}  // namespace

std::string tabulateProfile(const LoadPoint& point, const CheckedProgram& program) {
    const ProfileTables tables(point.profile);
    std::string text = fmt::format("Costs for each of the {} commands that were answered with {}\n",
                                   formatCount(point.profile.commands), describeClients(point.clients));
    text += tables.nodes();
    if (const std::size_t missing = point.nodes.size() - point.profile.nodes.size(); missing > 0) {
        text += fmt::format("  {} gave no profile.\n", counted(missing, "node"));
    }
    for (const Component& component : program.syntax.components) text += tables.component(component);
    return text + "\n";
}

}  // namespace perdix::cli
