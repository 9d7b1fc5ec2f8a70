#include "widgets/document/measured_load.h"

#include <QObject>
#include <algorithm>
#include <cmath>
#include <utility>

#include "widgets/common/text.h"

namespace perdix::widgets {

MeasuredProgram::MeasuredProgram(QString title, QString text, const ProgramPtr& ran)
    : name(std::move(title)), printed(std::move(text)), wires(optimize::wiresOf(Analyses(ran))) {}

double MeasuredLoad::busyness(const NodeLoad& node) const {
    // A tick that straddles the start or end of the window can put the ratio a little over 1.
    return std::min(node.cpu / cpuShare, 1.0);
}

QString MeasuredLoad::title() const {
    return (peak ? QObject::tr("%1, %2 (peak)") : QObject::tr("%1, %2"))
        .arg(program->name, toQString(describeClients(point.clients)));
}

QString MeasuredLoad::caption() const {
    if (live) return QObject::tr("Live, over the last second, on all nodes together.");
    QString text = QObject::tr("%1: %2/s. %3.")
                       .arg(title(), toQString(formatThroughput(point.throughput)),
                            simulated ? QObject::tr("Simulated, not measured") : toQString(describeCpuShare(cpuShare)));
    if (compiled) text += QObject::tr(" Compiled to C++.");
    if (const std::string remarks = describeRemarks(point); !remarks.empty()) text += ' ' + asSentence(remarks);
    const auto silent = std::ranges::count(point.nodes, nullptr, [&](const NodeLoad& node) { return profileOf(node); });
    if (silent > 0) text += QObject::tr(" No counters from %1.").arg(countOf(static_cast<std::size_t>(silent), "node"));
    return text;
}

QString formatAmount(double amount) {
    constexpr double least = 0.001;
    if (amount >= 10) return toQString(formatCount(static_cast<std::uint64_t>(std::llround(amount))));
    if (amount > 0 && amount < least) return '<' + QString::number(least);
    return QString::number(amount, 'g', 2);
}

QString formatRate(double perSecond) {
    return perSecond < 100 ? QString::number(std::lround(perSecond)) : toQString(formatThroughput(perSecond));
}

QString formatTime(Seconds time) {
    constexpr double step = 1000;
    double amount = time.count() * step * step * step;
    for (const char* unit : {"ns", "µs"}) {
        if (std::round(amount) < step) return formatAmount(amount) + ' ' + unit;
        amount /= step;
    }
    return formatAmount(amount) + " ms";
}

}  // namespace perdix::widgets
