#include "widgets/window/layouts.h"

#include <QCoreApplication>
#include <algorithm>

namespace perdix::widgets {
namespace {

const char* nameOf(Pane pane) {
    switch (pane) {
    case Pane::Source: return QT_TRANSLATE_NOOP("Layouts", "Source");
    case Pane::Steps: return QT_TRANSLATE_NOOP("Layouts", "Steps");
    case Pane::Rewrites: return QT_TRANSLATE_NOOP("Layouts", "Rewrites");
    case Pane::Why: return QT_TRANSLATE_NOOP("Layouts", "Why");
    case Pane::Problems: return QT_TRANSLATE_NOOP("Layouts", "Problems");
    case Pane::Proof: return QT_TRANSLATE_NOOP("Layouts", "Proof tree");
    case Pane::Dependencies: return QT_TRANSLATE_NOOP("Layouts", "Dependencies");
    case Pane::Trace: return QT_TRANSLATE_NOOP("Layouts", "Trace");
    case Pane::Facts: return QT_TRANSLATE_NOOP("Layouts", "Facts");
    case Pane::Verdict: return QT_TRANSLATE_NOOP("Layouts", "Verdict");
    case Pane::Changes: return QT_TRANSLATE_NOOP("Layouts", "Changes");
    case Pane::Performance: return QT_TRANSLATE_NOOP("Layouts", "Performance");
    case Pane::Optimize: return QT_TRANSLATE_NOOP("Layouts", "Optimize");
    case Pane::Console: return QT_TRANSLATE_NOOP("Layouts", "Console");
    case Pane::History: break;
    }
    return QT_TRANSLATE_NOOP("Layouts", "History");
}

const char* nameOf(Activity activity) {
    switch (activity) {
    case Activity::Rewriting: return QT_TRANSLATE_NOOP("Layouts", "Rewriting");
    case Activity::Debugging: return QT_TRANSLATE_NOOP("Layouts", "Debugging");
    case Activity::Measuring: break;
    }
    return QT_TRANSLATE_NOOP("Layouts", "Measuring");
}

}  // namespace

std::vector<Pane> allPanes() {
    std::vector<Pane> panes;
    for (const PaneSlot& slot : defaultSlotsFor(Activity::Rewriting))
        panes.insert(panes.end(), slot.panes.begin(), slot.panes.end());
    return panes;
}

QString titleOf(Pane pane) {
    return QCoreApplication::translate("Layouts", nameOf(pane));
}

QString titleOf(Activity activity) {
    return QCoreApplication::translate("Layouts", nameOf(activity));
}

QString keyOf(Pane pane) {
    return nameOf(pane);
}

QString keyOf(Activity activity) {
    return nameOf(activity);
}

QString helpPageOf(Pane pane) {
    switch (pane) {
    case Pane::Source: return "syntax.md";
    case Pane::Steps:
    case Pane::Rewrites: return "guide/why.md#rewrites-and-steps";
    case Pane::Why: return "guide/why.md#why";
    case Pane::Problems: return "reference/warnings.md";
    case Pane::Proof: return "guide/why.md#proof-tree";
    case Pane::Dependencies: return "guide/why.md#dependencies";
    case Pane::Trace: return "guide/trace.md#trace";
    case Pane::Facts: return "guide/trace.md#facts";
    case Pane::Verdict: return "guide/trace.md#verdict";
    case Pane::Changes: return "guide/window.md#changes";
    case Pane::Performance: return "guide/window.md#performance";
    case Pane::Optimize: return "guide/window.md#optimize";
    case Pane::Console: return "guide/serving.md#in-the-window";
    case Pane::History: break;
    }
    return "guide/workspace.md#history";
}

bool needsFullWidth(Pane pane) {
    return pane == Pane::Trace || pane == Pane::Performance || pane == Pane::Optimize || pane == Pane::Console;
}

std::vector<PaneSlot> defaultSlotsFor(Activity activity) {
    using enum Pane;
    constexpr Qt::DockWidgetArea left = Qt::LeftDockWidgetArea;
    constexpr Qt::DockWidgetArea right = Qt::RightDockWidgetArea;
    constexpr Qt::DockWidgetArea below = Qt::BottomDockWidgetArea;
    // Problems come and go while the user types. In the source's column, they leave the graph where it is.
    switch (activity) {
    case Activity::Rewriting:
        return {{left, {0.24, 0.78}, {Source}},
                {left, {0.24, 0.25}, {Problems}},
                {left, {0.24, 0.22}, {Steps}},
                {right, {0.29, 0.34}, {Rewrites}},
                {right, {0.29, 0.66}, {Why}},
                {below,
                 {0.68, 0.42},
                 {Trace, Proof, Dependencies, Verdict, Changes, Performance, Optimize, Console, History},
                 false},
                {below, {0.32, 0.42}, {Facts}, false}};
    case Activity::Debugging:
        return {{left, {0.24, 0.78}, {Source}, false},
                {left, {0.24, 0.25}, {Problems}},
                {left, {0.24, 0.22}, {Steps}, false},
                {right, {0.46, 0.34}, {Rewrites}, false},
                {right, {0.46, 0.66}, {Facts, Why}},
                {below,
                 {1, 0.38},
                 {Trace, Proof, Dependencies, Verdict, Changes, Performance, Optimize, Console, History}}};
    case Activity::Measuring: break;
    }
    return {
        {left, {0.26, 0.6}, {Source}, false},
        {left, {0.26, 0.25}, {Problems}},
        {left, {0.26, 0.4}, {Steps}},
        {right, {0.27, 0.5}, {Rewrites}},
        {right, {0.27, 0.5}, {Why}, false},
        {below, {0.68, 0.5}, {Performance, Optimize, Console, History, Trace, Proof, Dependencies, Verdict, Changes}},
        {below, {0.32, 0.5}, {Facts}, false}};
}

bool areForWriting(const std::set<Pane>& panes) {
    return panes.contains(Pane::Source) && !panes.contains(Pane::Rewrites) && !panes.contains(Pane::Why);
}

std::vector<PaneSlot> slotsShowing(const std::set<Pane>& panes) {
    using enum Pane;
    std::vector<PaneSlot> places = defaultSlotsFor(Activity::Rewriting);
    for (PaneSlot& slot : places) {
        const auto wanted = std::ranges::find_if(slot.panes, [&](Pane pane) { return panes.contains(pane); });
        slot.open = wanted != slot.panes.end() || slot.panes.front() == Problems;
        if (wanted != slot.panes.end()) std::iter_swap(slot.panes.begin(), wanted);
        const Pane first = slot.panes.front();
        if (slot.side == Qt::LeftDockWidgetArea)
            slot.share.setWidth(areForWriting(panes) ? 0.295 : panes.contains(Source) ? 0.27 : 0.2);
        if (slot.side == Qt::RightDockWidgetArea) slot.share = {panes.contains(Rewrites) ? 0.29 : 0.42, 0.5};
        if (slot.side == Qt::BottomDockWidgetArea)
            slot.share.setHeight(panes.contains(Source) && !areForWriting(panes) ? 0.44 : 0.55);
        if (first == Problems) slot.share.setHeight(0.4);
        if (first == Facts && areForWriting(panes)) slot = {Qt::RightDockWidgetArea, {0.3, 0.5}, {Facts}, slot.open};
    }
    return places;
}

}  // namespace perdix::widgets
