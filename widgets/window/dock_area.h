#pragma once

#include <QMainWindow>
#include <QVariantMap>
#include <functional>
#include <map>
#include <optional>

#include "widgets/window/layouts.h"

namespace perdix::widgets {

class PaneDock;

/// A pane, or else the graph.
using View = std::optional<Pane>;

/// The graph, and the panes docked around it. Qt moves, floats and splits them. This class decides which are shown,
/// and how large.
///
/// - A pane is shown if it is wanted, and either has content or was asked for while empty.
/// - Panes that Qt holds as tabs share a slot, and only one of them is wanted. So there are no tabs to see, and a pane
///   that cannot be seen is hidden and does no work.
/// - Sizes are shares of the window. Only the user changes them, so the graph gets its room back when a pane closes.
class DockArea : public QMainWindow {
    Q_OBJECT

public:
    explicit DockArea(QWidget* graph);

    PaneDock* add(Pane pane, QWidget* content);
    /// The second opens and closes with the first.
    void pair(Pane leader, Pane follower) { followers_[leader] = follower; }
    /// The pane grows to this height, up to half of its column, whenever `fit` is called.
    void setNeededHeight(Pane pane, std::function<int()> height) { panes_.at(pane).neededHeight = std::move(height); }
    /// Gives each open pane its share of the room.
    void fit();

    bool isOpen(Pane pane) const;
    /// Shows the pane, even if it is empty, in place of the one that has its slot.
    void open(Pane pane);
    /// Gives the pane a slot of its own, at the end of a side or of the side where it is.
    void openApart(Pane pane, std::optional<Qt::DockWidgetArea> side = {});
    void dismiss(Pane pane);
    /// The pane will be shown whenever it has content. It does not interrupt a view that has the window to itself.
    void want(Pane pane);
    void setEmpty(Pane pane, bool empty);

    /// The view that has the window to itself, if one has.
    const std::optional<View>& solo() const { return solo_; }
    void setSolo(std::optional<View> view);
    View focusedView() const;

    /// The lower left corner goes to that side.
    void arrange(const std::vector<PaneSlot>& places, Qt::DockWidgetArea corner = Qt::BottomDockWidgetArea);
    QVariantMap save() const;
    /// Changes nothing, and returns false, if this is not what `save` gave.
    bool restore(const QVariantMap& saved);

signals:
    /// Other panes are open now.
    void changed();

protected:
    bool event(QEvent* event) override;

private:
    struct Entry {
        PaneDock* dock = nullptr;
        QSizeF share;
        bool wanted = false;
        bool empty = false;
        bool askedFor = false;
        std::function<int()> neededHeight;
    };

    bool shouldShow(Pane pane) const;
    void showWanted();
    /// Wants the pane, in place of the others in its slot.
    void claimSlot(Pane pane);
    void releaseSlot(Pane pane);
    Qt::DockWidgetArea sideOf(Pane pane) const;
    /// The open panes there.
    std::vector<Pane> dockedAt(Qt::DockWidgetArea side) const;
    void matchNeighbours(Pane pane);
    void growToNeededHeight(Pane pane);
    void noteMove(Pane pane);
    void noteSizes();

    std::map<Pane, Entry> panes_;
    std::map<Pane, Pane> followers_;
    std::optional<View> solo_;
    /// A floating pane that is docked for as long as it has the window to itself.
    PaneDock* borrowed_ = nullptr;
    /// Qt's signals come from this class's own changes, and not from the user's.
    bool arranging_ = false;
};

}  // namespace perdix::widgets
