#include "widgets/changes/line_diff.h"

#include <QHash>
#include <QObject>
#include <QStringList>
#include <algorithm>

namespace perdix::widgets {
namespace {

constexpr std::size_t shortestFold = 2;

/// A line of each text.
struct Pair {
    int before = 0;
    int after = 0;
};

/// Where each line is; -1 for one that is there several times.
QHash<QString, int> indexLines(const QStringList& lines) {
    QHash<QString, int> places;
    for (int index = 0; index < lines.size(); ++index)
        places[lines[index]] = places.contains(lines[index]) ? -1 : index;
    return places;
}

/// The most pairs that keep their order in both texts.
std::vector<Pair> longestRisingRun(const std::vector<Pair>& pairs) {
    std::vector<int> endOfLength;
    std::vector<int> previous;
    for (const Pair& pair : pairs) {
        const auto end = std::ranges::lower_bound(endOfLength, pair.after, {}, [&](int at) { return pairs[at].after; });
        const auto index = static_cast<int>(previous.size());
        previous.push_back(end == endOfLength.begin() ? -1 : *(end - 1));
        (end == endOfLength.end() ? endOfLength.emplace_back() : *end) = index;
    }
    std::vector<Pair> run;
    for (int at = endOfLength.empty() ? -1 : endOfLength.back(); at >= 0; at = previous[at]) run.push_back(pairs[at]);
    std::ranges::reverse(run);
    return run;
}

class Differ {
public:
    Differ(const QString& before, const QString& after)
        : before_(before.trimmed().split('\n')),
          after_(after.trimmed().split('\n')),
          inBefore_(indexLines(before_)),
          inAfter_(indexLines(after_)) {}

    LineDiff run() {
        std::vector<Pair> unique;
        for (int index = 0; index < before_.size(); ++index) {
            const int other = inAfter_.value(before_[index], -1);
            if (inBefore_[before_[index]] == index && other >= 0) unique.push_back({index, other});
        }
        for (const Pair anchor : longestRisingRun(unique)) {
            advanceTo(anchor);
            addEqual();
        }
        advanceTo({static_cast<int>(before_.size()), static_cast<int>(after_.size())});
        return diff_;
    }

private:
    void addEqual() {
        diff_.before.push_back({Change::None, before_[next_.before], next_.before + 1});
        diff_.after.push_back({Change::None, after_[next_.after], next_.after + 1});
        next_ = {next_.before + 1, next_.after + 1};
    }

    static DiffLine changed(const QStringList& lines, int index, const QHash<QString, int>& inOther) {
        const Change change = lines[index].isEmpty()           ? Change::Gap
                              : inOther.contains(lines[index]) ? Change::Moved
                                                               : Change::Unmatched;
        return {change, lines[index], index + 1};
    }

    /// Between anchors, only the lines at either end are matched.
    void advanceTo(Pair end) {
        const auto bothLeft = [&](Pair limit) { return next_.before < limit.before && next_.after < limit.after; };
        while (bothLeft(end) && before_[next_.before] == after_[next_.after]) addEqual();
        Pair tail = end;
        while (bothLeft(tail) && before_[tail.before - 1] == after_[tail.after - 1])
            tail = {tail.before - 1, tail.after - 1};
        while (next_.before < tail.before) diff_.before.push_back(changed(before_, next_.before++, inAfter_));
        while (next_.after < tail.after) diff_.after.push_back(changed(after_, next_.after++, inBefore_));
        const std::size_t rows = std::max(diff_.before.size(), diff_.after.size());
        diff_.before.resize(rows);
        diff_.after.resize(rows);
        while (bothLeft(end)) addEqual();
    }

    QStringList before_;
    QStringList after_;
    QHash<QString, int> inBefore_;
    QHash<QString, int> inAfter_;
    Pair next_;
    LineDiff diff_;
};

}  // namespace

LineDiff diffLines(const QString& before, const QString& after) {
    return Differ(before, after).run();
}

LineDiff foldUnchanged(const LineDiff& diff, const QString& landmark) {
    const std::size_t rows = diff.after.size();
    const auto differs = [&](std::size_t row) { return row < rows && diff.after[row].change != Change::None; };
    const auto stays = [&](std::size_t row) {
        return (row > 0 && differs(row - 1)) || differs(row) || differs(row + 1) ||
               diff.after[row].text.startsWith(landmark);
    };
    LineDiff folded;
    for (std::size_t row = 0; row < rows;) {
        std::size_t end = row;
        while (end < rows && !stays(end)) ++end;
        const bool folds = end - row >= shortestFold;
        const DiffLine fold{Change::Fold, QObject::tr("… %1 unchanged lines").arg(end - row)};
        folded.before.push_back(folds ? fold : diff.before[row]);
        folded.after.push_back(folds ? fold : diff.after[row]);
        row = folds ? end : row + 1;
    }
    return folded;
}

}  // namespace perdix::widgets
