#pragma once

#include <QMainWindow>
#include <QTimer>
#include <QVariantMap>

#include "widgets/document/document.h"
#include "widgets/document/document_files.h"
#include "widgets/document/playback.h"
#include "widgets/document/selection.h"
#include "widgets/document/workspace_link.h"
#include "widgets/teaching/lesson_player.h"
#include "widgets/window/file_commands.h"

class QLabel;

namespace perdix::widgets {

class ExportCommands;
class LearnCommands;
class Panes;
class ReportWriter;

/// The workbench: one document, the panes that show it, and the menus and buttons that act on it.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    /// `programFolder` holds `perdix` and `perdix-layout`.
    explicit MainWindow(const QString& programFolder);
    ~MainWindow() override;

    /// These open a program, a recipe, a lesson or a workspace, or say why they cannot.
    void open(const QString& path) { commands_.open(path); }
    void openWorkspace(const QString& path) { commands_.openWorkspace(path); }
    const WorkspaceLink& workspace() const { return workspace_; }
    const Document& document() const { return document_; }
    const Playback& playback() const { return playback_; }
    Playback& playback() { return playback_; }

    /// It is checked while programs are simulated in the background.
    QAction* predictAction() const;
    /// Gives the window the size that suits a screen with this much room, for the first start.
    void fitInto(QSize room);
    /// The layouts of the panes. It leaves presentation mode first.
    QVariantMap saveLayouts();
    void restoreLayouts(const QVariantMap& saved);

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void addFileActions(QToolBar* bar);
    void addPrograms(QMenu* menu, const std::vector<BuiltInSample>& programs);
    void listRecent(QMenu* menu);
    void addEditActions(QToolBar* bar);
    void addRunActions(QToolBar* bar);
    void addExportActions(QToolBar* bar);
    void addViewActions(QToolBar* bar);
    void addLessonActions();
    void addHelpActions();
    void setPresenting(bool presenting);
    void magnify();
    void exportReport();
    void showStatus(const QString& text);
    void showTitle();

    Document document_;
    DocumentFiles files_{document_};
    WorkspaceLink workspace_{document_, files_};
    Selection selection_{document_};
    Playback playback_{document_};
    FileCommands commands_{document_, files_, workspace_, this};
    LessonPlayer player_;
    Panes* panes_;
    LearnCommands* learn_;
    ExportCommands* exports_;
    ReportWriter* reportWriter_;
    QLabel* status_;
    QToolBar* commandBar_;
    QAction* largeText_;
    QTimer statusLife_;
    /// The user has answered the question about unsaved work.
    bool mayClose_ = false;
};

}  // namespace perdix::widgets
