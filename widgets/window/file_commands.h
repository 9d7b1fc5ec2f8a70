#pragma once

#include <QObject>
#include <functional>

#include "core/exchange/import.h"
#include "core/workspace/documents.h"

class QWidget;

namespace perdix::widgets {

class Document;
class DocumentFiles;
class WorkspaceLink;

/// The File menu's work, with its questions and error messages. Nothing is dropped or overwritten without asking.
class FileCommands : public QObject {
    Q_OBJECT

public:
    using Then = std::function<void()>;

    /// Dialogs belong to `window`.
    FileCommands(Document& document, DocumentFiles& files, WorkspaceLink& workspace, QWidget* window);

    void startNew();
    void chooseProgram();
    /// Opens a recipe, a workspace or a lesson if the path's suffix says so, and otherwise a program. One in another
    /// dialect is imported.
    void open(const QString& path);
    void chooseImport();
    void chooseRecipe();
    void openRecipe(const QString& path);
    void openRecent(const workspace::RecentDocument& recent);
    void chooseWorkspace();
    /// The new one starts with the present document.
    void createWorkspace();
    /// Makes the file if there is none.
    void openWorkspace(const QString& path);

    /// Saves the source and the steps, as far as they have changed. Steps that a workspace keeps are saved only if they
    /// have a recipe already.
    void saveAll(const Then& then = [] {});
    bool hasUnsaved() const;
    void saveProgramAs(const Then& then = [] {});
    void saveRecipeAs(const Then& then = [] {});

    /// Whether all work is in the workspace, or else in files.
    bool isSafeToLeave();
    /// Calls back once that is so, or the user has agreed to lose the rest.
    void whenSafeToLeave(const Then& then);

signals:
    /// The file that is to be opened is a lesson, or the solution of an assignment.
    void lessonChosen(const QString& path);
    /// A line on what has just been done.
    void done(const QString& report);

private:
    void openProgram(const QString& path);
    void reportOpening(const QString& path, const Diagnostics& problems);
    void offerImport(const QStringList& paths, exchange::Dialect dialect);
    bool stepsNeedSaving() const;
    void enterWorkspace(const QString& path);
    void saveProgram(const Then& then);
    void writeProgram(const QString& path, const Then& then);
    void writeRecipe(const QString& path, const Then& then);

    Document& document_;
    DocumentFiles& files_;
    WorkspaceLink& workspace_;
    QWidget* window_;
};

}  // namespace perdix::widgets
