// What a run found at one load, as the graph and the bars of the nodes both show it.
#pragma once

#include <QString>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/optimize/attribution.h"

namespace perdix::widgets {

struct MeasuredProgram {
    /// Too slow for the GUI thread.
    MeasuredProgram(QString title, QString text, const ProgramPtr& ran);

    /// "Original", "Rewritten", or the user's name for it.
    QString name;
    /// Its `textOf`. Figures are true of a variant exactly if that has the same text.
    QString printed;
    /// Those of the expanded program.
    std::set<optimize::Wire> wires;
};

struct MeasuredLoad {
    std::shared_ptr<const MeasuredProgram> program;
    LoadPoint point;
    double cpuShare = 1;
    /// The run finished, and no other load of this program gave more throughput.
    bool peak = false;
    /// It is a server's last second. Its traffic is for that second, and not for each command, and it has no rules.
    bool live = false;
    bool simulated = false;
    bool compiled = false;

    /// How much of its CPU share the node used, from 0 to 1.
    double busyness(const NodeLoad& node) const;
    /// Null if the node did not report, or no command was answered.
    const NodeProfile* profileOf(const NodeLoad& node) const { return optimize::findProfile(point, node); }
    /// A total of the profile, for each command that was answered.
    double perCommand(double total) const { return total / static_cast<double>(point.profile.commands); }

    /// "Rewritten, 4,096 clients (peak)".
    QString title() const;
    /// The title, the throughput, the CPU share, and any reason for doubt.
    QString caption() const;
};

/// Two significant digits, or all before the point: "0.042", "3", "1,250".
QString formatAmount(double amount);
/// Of what was counted for about a second, so with no decimals: "8", "12.3k".
QString formatRate(double perSecond);
/// "85 ns", "1.2 µs".
QString formatTime(Seconds time);

}  // namespace perdix::widgets
