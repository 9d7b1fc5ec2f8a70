#pragma once

#include <QWidget>

#include "widgets/performance/runner.h"

class QComboBox;

namespace perdix::widgets {

class Document;
class NodeBars;
class Selection;

/// A point of the runs that are shown: the name of a series, and which of its points.
struct LoadPosition {
    QString series;
    std::size_t point = 0;
};

/// How busy each node was, at one load of the runs that are shown.
class NodesPane : public QWidget {
    Q_OBJECT

public:
    NodesPane(const Runner& runner, const Document& document, Selection& selection);

    /// Unset if there is no load.
    std::optional<LoadPosition> chosen() const;
    /// A sentence on the busiest node; empty without a load.
    QString summary() const;

signals:
    /// The load that the user picked, and the peak of each other program.
    void loadsChosen(const std::vector<perdix::widgets::MeasuredLoad>& loads);

private:
    struct Choice {
        MeasuredLoad load;
        LoadPosition position;
        /// No other load of its series gave more.
        bool best = false;
    };

    void listLoads(const RunRecords& records);
    void chooseLoad();

    std::vector<Choice> choices_;
    QComboBox* load_;
    NodeBars* bars_;
};

}  // namespace perdix::widgets
