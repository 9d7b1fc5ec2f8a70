#pragma once

#include <QWidget>
#include <optional>
#include <vector>

#include "core/rewrite/variant.h"
#include "widgets/graph/folding.h"

class QLabel;
class QLineEdit;

namespace perdix::widgets {

struct GraphMatch {
    QString component;
    /// Empty for the component itself.
    QString relation;

    bool operator==(const GraphMatch&) const = default;
};

/// A bar that finds relations and components by name, in folded components too. It is hidden until it is opened.
class GraphSearch : public QWidget {
    Q_OBJECT

public:
    GraphSearch();

    void open();
    void setProgram(const Variant& variant, Machinery machinery);

signals:
    /// Empty once the bar is closed.
    void textChanged(const QString& text);
    void matchChosen(const perdix::widgets::GraphMatch& match);
    void dismissed();

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    void search();
    void step(int distance);
    void showCount();
    void dismiss();

    QLineEdit* wanted_;
    QLabel* count_;
    std::optional<Variant> variant_;
    Machinery machinery_ = Machinery::Folded;
    std::vector<GraphMatch> matches_;
    /// The one that was last gone to.
    std::optional<GraphMatch> current_;
};

}  // namespace perdix::widgets
