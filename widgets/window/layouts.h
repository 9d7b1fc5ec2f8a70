// The panes around the graph, and where each of the three layouts puts them until the user moves them.
#pragma once

#include <QSizeF>
#include <QString>
#include <array>
#include <cstdint>
#include <set>
#include <vector>

namespace perdix::widgets {

enum class Pane : std::uint8_t {
    Source,
    Steps,
    Rewrites,
    Why,
    Problems,
    Proof,
    Dependencies,
    Trace,
    Facts,
    Verdict,
    Changes,
    Performance,
    Optimize,
    Console,
    History,
};

enum class Activity : std::uint8_t { Rewriting, Debugging, Measuring };
inline constexpr std::array activities{Activity::Rewriting, Activity::Debugging, Activity::Measuring};

std::vector<Pane> allPanes();
QString titleOf(Pane pane);
QString titleOf(Activity activity);
/// The names in saved settings, which are never translated.
QString keyOf(Pane pane);
QString keyOf(Activity activity);
/// Its place in the manual.
QString helpPageOf(Pane pane);
/// Below the graph, such a pane also takes the room under the right column.
bool needsFullWidth(Pane pane);

/// A place for one pane at a time.
struct PaneSlot {
    Qt::DockWidgetArea side = Qt::LeftDockWidgetArea;
    /// Of the window's width and height. Along its side, it counts in proportion to the other open slots there.
    QSizeF share;
    std::vector<Pane> panes;
    /// Whether the first of the panes is shown, as soon as it has content.
    bool open = true;
};

/// Every pane is in one slot. Slots follow each other downwards, or to the right.
std::vector<PaneSlot> defaultSlotsFor(Activity activity);
/// A layout in which just these are open, and Problems when there are any. Of two that share a slot, the first is.
std::vector<PaneSlot> slotsShowing(const std::set<Pane>& panes);
/// Whether these are for writing a program, so that the source should keep the whole height.
bool areForWriting(const std::set<Pane>& panes);

}  // namespace perdix::widgets
