#pragma once

#include <QWidget>

#include "widgets/window/layouts.h"

namespace perdix::widgets {

class Desk;
class Document;
class DocumentFiles;
class GraphPane;
class LessonBar;
class LessonPlayer;
class OptimizePane;
class PerformancePane;
class Playback;
class ProofPane;
class Selection;
class ServePane;
class SourcePane;
class StepsPane;
class TracePane;
class VerdictPane;
class WhyPane;
class WorkspaceLink;

/// Makes the panes and connects them. It brings forward the one that has news, and says which ones are empty.
class Panes : public QWidget {
    Q_OBJECT

public:
    Panes(Document& document, DocumentFiles& files, WorkspaceLink& workspace, Selection& selection, Playback& playback,
          LessonPlayer& player, const QString& programFolder);

    Desk& desk() const { return *desk_; }
    /// Those that export trees and diagrams.
    const QList<QAction*>& explanationExports() const { return explanationExports_; }
    SourcePane& source() const { return *source_; }
    LessonBar& lesson() const { return *lesson_; }
    GraphPane& graph() const { return *graph_; }
    PerformancePane& performance() const { return *performance_; }
    OptimizePane& optimize() const { return *optimize_; }
    ServePane& serve() const { return *serve_; }
    VerdictPane& verdict() const { return *verdict_; }
    TracePane& trace() const { return *trace_; }
    ProofPane& proof() const { return *proof_; }
    StepsPane& steps() const { return *steps_; }

signals:
    void fileChosen(const QString& path);

private:
    /// The graph, or the start page while there is no source.
    QWidget* makeCentre(const Document& document, WorkspaceLink& workspace);
    QWidget* makeUnsafeNotice(const Document& document);
    QWidget* makeWorkspaceNotice(const WorkspaceLink& workspace);
    void addProblems(Document& document);
    void addExplanations(Document& document, Selection& selection, Playback& playback);
    void addVerdict(Playback& playback);
    void addPerformance();
    void addOptimize(Document& document);
    void addConsole(const Document& document);
    void addHistory(WorkspaceLink& workspace, Playback& playback);
    /// Does what the user chose the layout for.
    void begin(Activity activity, const Playback& playback);

    SourcePane* source_;
    GraphPane* graph_;
    StepsPane* steps_;
    TracePane* trace_;
    VerdictPane* verdict_;
    PerformancePane* performance_;
    OptimizePane* optimize_;
    ServePane* serve_;
    LessonBar* lesson_;
    WhyPane* why_;
    ProofPane* proof_ = nullptr;
    Desk* desk_;
    QList<QAction*> explanationExports_;
};

}  // namespace perdix::widgets
