#pragma once

#include <QWidget>

class QSplitter;
class QTabWidget;

namespace perdix::widgets {

class Document;
class DocumentFiles;
class Banner;
class GraphPane;
class LessonBar;
class OptimizePane;
class PerformancePane;
class Playback;
class Selection;
class SourcePane;
class StepsPane;
class TracePane;
class VerdictPane;
class WorkspaceLink;

/// Arranges the panes, and brings forward the one that has news. Its `actions` show each of the lower ones.
class Panes : public QWidget {
    Q_OBJECT

public:
    Panes(Document& document, DocumentFiles& files, WorkspaceLink& workspace, Selection& selection, Playback& playback,
          const QString& programFolder);

    SourcePane& source() const { return *source_; }
    LessonBar& lesson() const { return *lesson_; }
    GraphPane& graph() const { return *graph_; }
    PerformancePane& performance() const { return *performance_; }
    OptimizePane& optimize() const { return *optimize_; }
    VerdictPane& verdict() const { return *verdict_; }
    TracePane& trace() const { return *trace_; }

signals:
    void fileChosen(const QString& path);

private:
    /// The graph, or the start page while there is no source.
    QWidget* makeCentre(const Document& document);
    QWidget* makeUnsafeNotice(const Document& document);
    QWidget* makeWorkspaceNotice(const WorkspaceLink& workspace);
    void addOptimize();
    void addHistory(WorkspaceLink& workspace, Playback& playback);
    void addLowerPane(QWidget* pane, const QString& title);
    /// Shows a lower pane, with room enough for a picture.
    void bringUp(QWidget* pane);
    /// Gives the steps the room that they need, up to half of their column.
    void fitSteps();

    SourcePane* source_;
    GraphPane* graph_;
    StepsPane* steps_;
    TracePane* trace_;
    VerdictPane* verdict_;
    PerformancePane* performance_;
    OptimizePane* optimize_;
    LessonBar* lesson_;
    QTabWidget* lower_;
    QSplitter* left_;
    QSplitter* rows_;
};

}  // namespace perdix::widgets
