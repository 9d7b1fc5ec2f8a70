#pragma once

#include <QWidget>

namespace perdix::widgets {

class Document;
class ListModel;
class ListView;
class Runner;

/// The runs that were made and those that wait. A tick puts a run in the plot.
class RunList : public QWidget {
    Q_OBJECT

public:
    /// `adding` are the actions that put a run in the queue.
    RunList(Runner& runner, const Document& document, const QList<QAction*>& adding);

private:
    /// The position in the queue of the current row, if it is one that waits.
    std::optional<std::size_t> currentWaiting() const;
    void refresh();

    Runner& runner_;
    const Document& document_;
    ListModel* model_;
    ListView* list_;
    QAction* remove_;
};

}  // namespace perdix::widgets
