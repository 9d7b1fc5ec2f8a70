#pragma once

#include <QVariantMap>
#include <QWidget>
#include <map>

#include "widgets/window/dock_area.h"

class QMenu;
class QToolBar;

namespace perdix::widgets {

/// The docked panes, and the user's ways to arrange them: the bar at the foot of the window, the layout for each
/// activity, maximising, and presentation mode.
class Desk : public QWidget {
    Q_OBJECT

public:
    /// The header gets the button that maximises the graph. Add every pane, and then call `finish`.
    Desk(QWidget* graph, QWidget* graphHeader);
    void add(Pane pane, QWidget* content, const QKeySequence& keys = {});
    void finish();

    DockArea& docks() const { return *docks_; }
    /// Shows the view. In a presentation, it takes the screen.
    void bringUp(View view);
    /// For the pane's button: "Problems (2)". Nothing is added for 0.
    void setCount(Pane pane, int count);

    /// For a lesson: opens just these panes, until `takeBack` restores the user's own layout.
    void lendTo(const std::set<Pane>& panes);
    void takeBack();
    /// Whether a lesson has asked for the pane.
    bool isLentTo(Pane pane) const { return lentTo_ && lentTo_->contains(pane); }

    void addTo(QMenu* menu);
    QAction* presentAction() const { return present_; }
    bool presenting() const;

    /// All three layouts, and which is in use. Whatever cannot be restored has its default.
    QVariantMap saveLayouts();
    void restoreLayouts(const QVariantMap& saved);

signals:
    void activityChosen(perdix::widgets::Activity activity);
    void presentingChanged(bool presenting);

protected:
    bool event(QEvent* event) override;

private:
    QAction* addViewButton(View view, const QString& title);
    void toggle(View view);
    void toggleMaximised(View view);
    void present(View view);
    void bringAllBack();
    void switchTo(Activity activity);
    void loadLayout();
    void refresh();

    DockArea* docks_;
    QToolBar* bar_;
    QAction* present_;
    QAction* leave_;
    QAction* reset_;
    std::map<View, QAction*> buttons_;
    std::map<View, QAction*> maximisers_;
    std::map<Activity, QAction*> activityButtons_;
    QList<QAction*> menuEntries_;
    Activity activity_ = Activity::Rewriting;
    /// By activity. The one in use is up to date only after `saveLayouts`.
    QVariantMap layouts_;
    std::optional<std::set<Pane>> lentTo_;
};

}  // namespace perdix::widgets
