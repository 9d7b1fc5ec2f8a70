#include "widgets/window/file_commands.h"

#include <QFileInfo>

#include "core/language/files.h"
#include "core/language/printer.h"
#include "widgets/common/dialogs.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/document_files.h"

namespace perdix {
namespace {

QString programFilter() {
    return FileCommands::tr("Dedalus programs (*.ded);;All files (*)");
}

QString recipeFilter() {
    return FileCommands::tr("Recipes (*.recipe);;All files (*)");
}

QString nameOf(const QString& path) {
    return QFileInfo(path).fileName();
}

}  // namespace

FileCommands::FileCommands(Document& document, DocumentFiles& files, QWidget* window)
    : document_(document), files_(files), window_(window) {}

void FileCommands::startNew() {
    whenSafeToLeave([this] { files_.startNew(); });
}

void FileCommands::chooseProgram() {
    askToOpen(window_, {tr("Open"), programFilter(), QFileInfo(document_.path()).path()},
              [this](const QString& path) { open(path); });
}

void FileCommands::open(const QString& path) {
    if (path.endsWith(".recipe")) {
        openRecipe(path);
        return;
    }
    whenSafeToLeave([this, path] {
        succeeded(window_, tr("%1 could not be opened.").arg(nameOf(path)), files_.openProgram(path));
    });
}

void FileCommands::chooseRecipe() {
    askToOpen(window_, {tr("Open recipe"), recipeFilter(), QFileInfo(document_.path()).path()},
              [this](const QString& path) { openRecipe(path); });
}

void FileCommands::openRecipe(const QString& path) {
    succeeded(window_, tr("%1 could not be opened.").arg(nameOf(path)), files_.openRecipe(path));
}

void FileCommands::saveAll(const Then& then) {
    const Then saveSteps = [this, then] {
        if (!files_.stepsModified()) {
            then();
        } else if (files_.savedRecipePath().isEmpty()) {
            saveRecipeAs(then);
        } else {
            writeRecipe(files_.savedRecipePath(), then);
        }
    };
    if (files_.programModified()) {
        saveProgram(saveSteps);
    } else {
        saveSteps();
    }
}

void FileCommands::saveProgram(const Then& then) {
    const Then overwrite = [this, then] { writeProgram(document_.path(), then); };
    if (!files_.onDisk()) {
        saveProgramAs(then);
    } else if (files_.changedOnDisk()) {
        ask(window_, tr("Another program has changed %1.").arg(nameOf(document_.path())),
            tr("Saving over it loses those changes."),
            {{tr("Save as…"), [this, then] { saveProgramAs(then); }}, {tr("Overwrite"), overwrite}});
    } else {
        overwrite();
    }
}

void FileCommands::saveProgramAs(const Then& then) {
    askToSave(window_, {tr("Save source"), programFilter(), document_.path()},
              [this, then](const QString& path) { writeProgram(path, then); });
}

void FileCommands::saveRecipeAs(const Then& then) {
    const QString& last = files_.savedRecipePath();
    askToSave(window_, {tr("Save steps"), recipeFilter(), last.isEmpty() ? document_.pathWith(".recipe") : last},
              [this, then](const QString& path) { writeRecipe(path, then); });
}

void FileCommands::writeProgram(const QString& path, const Then& then) {
    if (!succeeded(window_, tr("The source could not be saved."), files_.saveProgram(path))) return;
    emit done(tr("Saved %1").arg(nameOf(path)));
    then();
}

void FileCommands::writeRecipe(const QString& path, const Then& then) {
    if (!succeeded(window_, tr("The steps could not be saved."), files_.saveRecipe(path))) return;
    emit done(tr("Saved %1").arg(nameOf(path)));
    then();
}

void FileCommands::exportProgram(Notation notation) {
    document_.whenCurrent(this, [this, notation](const SnapshotPtr& snapshot) {
        const QString suggestion = document_.pathWith(snapshot->rewritten() ? ".rewritten.ded" : ".export.ded");
        askToSave(
            window_, {tr("Export"), programFilter(), suggestion}, [this, notation, snapshot](const QString& path) {
                writeExport(path, printProgram(*snapshot->current.expanded(), notation), snapshot->skippedSteps());
            });
    });
}

void FileCommands::writeExport(const QString& path, const std::string& text, std::size_t skippedSteps) {
    const Diagnostics errors = files_.isSource(path) ? failure(tr("That is the source itself. Pick another name."))
                                                     : writeFile(toPath(path), text);
    if (!succeeded(window_, tr("The program could not be exported."), errors)) return;
    const QString report = tr("Exported %1").arg(nameOf(path));
    emit done(skippedSteps == 0 ? report : tr("%1, without %2").arg(report, countOf(skippedSteps, "skipped step")));
}

void FileCommands::whenSafeToLeave(const Then& then) {
    if (!files_.modified()) {
        then();
        return;
    }
    const QString unsaved = !files_.stepsModified()    ? tr("The source has changed.")
                            : files_.programModified() ? tr("The source has changed, and the steps are in no recipe.")
                                                       : tr("The steps are in no recipe yet.");
    ask(window_, tr("Save your work on %1?").arg(nameOf(document_.path())), unsaved,
        {{tr("Save"), [this, then] { saveAll(then); }}, {tr("Discard"), then}});
}

}  // namespace perdix
