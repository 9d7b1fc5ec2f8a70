#pragma once

#include <QObject>
#include <functional>

#include "core/language/syntax.h"

class QWidget;

namespace perdix {

class Document;
class DocumentFiles;

/// The File menu's work, with its questions and error messages. Nothing is dropped or overwritten without asking.
class FileCommands : public QObject {
    Q_OBJECT

public:
    using Then = std::function<void()>;

    /// Dialogs belong to `window`.
    FileCommands(Document& document, DocumentFiles& files, QWidget* window);

    void startNew();
    void chooseProgram();
    /// Opens a recipe if the path's suffix says so, and otherwise a program.
    void open(const QString& path);
    void chooseRecipe();
    void openRecipe(const QString& path);

    /// Saves the source and the steps, as far as they have changed.
    void saveAll(const Then& then = [] {});
    void saveProgramAs(const Then& then = [] {});
    void saveRecipeAs(const Then& then = [] {});
    void exportProgram(Notation notation);

    /// Calls back once all is saved, or the user has agreed to lose it.
    void whenSafeToLeave(const Then& then);

signals:
    /// A line on what has just been done.
    void done(const QString& report);

private:
    void saveProgram(const Then& then);
    void writeProgram(const QString& path, const Then& then);
    void writeRecipe(const QString& path, const Then& then);
    void writeExport(const QString& path, const std::string& text, std::size_t skippedSteps);

    Document& document_;
    DocumentFiles& files_;
    QWidget* window_;
};

}  // namespace perdix
