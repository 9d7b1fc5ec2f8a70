#include "widgets/window/file_commands.h"

#include <QFileInfo>

#include "core/language/files.h"
#include "widgets/common/dialogs.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/document_files.h"
#include "widgets/document/workspace_link.h"
#include "widgets/exchange/import_dialog.h"

namespace perdix::widgets {
namespace {

QString programFilter() {
    return FileCommands::tr("Dedalus programs (*.ded);;All files (*)");
}

QString openingFilter() {
    return FileCommands::tr("Programs and lessons (*.ded *.rs *.lesson *.solution);;All files (*)");
}

/// Gives nothing for a pipe, since reading it would take its text away.
Outcome<SourcePtr> peekAt(const QString& path) {
    return QFileInfo(path).isFile() ? readFileOrResource(path) : Outcome<SourcePtr>();
}

std::optional<exchange::Dialect> dialectOf(const Outcome<SourcePtr>& source) {
    return source.value ? exchange::guessDialect(*source.value) : std::nullopt;
}

QString recipeFilter() {
    return FileCommands::tr("Recipes (*.recipe);;All files (*)");
}

QString workspaceFilter() {
    return FileCommands::tr("Workspaces (*.perdix);;All files (*)");
}

QString nameOf(const QString& path) {
    return QFileInfo(path).fileName();
}

}  // namespace

FileCommands::FileCommands(Document& document, DocumentFiles& files, WorkspaceLink& workspace, QWidget* window)
    : document_(document), files_(files), workspace_(workspace), window_(window) {
    connect(&files, &DocumentFiles::reloaded, this,
            [this] { emit done(tr("Reloaded %1").arg(nameOf(document_.path()))); });
    connect(&workspace, &WorkspaceLink::failed, this,
            [this](const Diagnostics& errors) { succeeded(window_, tr("The workspace could not be read."), errors); });
}

void FileCommands::startNew() {
    whenSafeToLeave([this] { files_.startNew(); });
}

void FileCommands::chooseProgram() {
    askToOpen(window_, {tr("Open"), openingFilter(), QFileInfo(document_.path()).path()},
              [this](const QString& path) { open(path); });
}

void FileCommands::open(const QString& path) {
    if (language::hasSuffix(toPath(path), ".recipe")) return openRecipe(path);
    if (language::hasSuffix(toPath(path), ".lesson") || language::hasSuffix(toPath(path), ".solution"))
        return emit lessonChosen(path);
    if (language::hasSuffix(toPath(path), ".perdix")) return openWorkspace(path);
    const Outcome<SourcePtr> source = peekAt(path);
    if (const std::optional<exchange::Dialect> dialect = dialectOf(source)) return offerImport({path}, *dialect);
    // The answer to a question about unsaved work may write this very file, so it is then read afterwards.
    if (!source.value || !isSafeToLeave()) return openProgram(path);
    files_.openProgram(path, **source.value);
    reportOpening(path, source.diagnostics);
}

void FileCommands::openProgram(const QString& path) {
    whenSafeToLeave([this, path] { reportOpening(path, files_.openProgram(path)); });
}

void FileCommands::reportOpening(const QString& path, const Diagnostics& problems) {
    const QString heading = hasErrors(problems) ? tr("%1 could not be opened.") : tr("%1 is open, but wants a look.");
    tell(window_, heading.arg(nameOf(path)), problems);
}

void FileCommands::chooseImport() {
    askToOpenSeveral(window_, {tr("Import"), openingFilter(), QFileInfo(document_.path()).path()},
                     [this](const QStringList& paths) {
                         offerImport(paths, dialectOf(peekAt(paths.front())).value_or(exchange::Dialect::Molly));
                     });
}

void FileCommands::offerImport(const QStringList& paths, exchange::Dialect dialect) {
    auto* dialog = new ImportDialog(paths, dialect, window_);
    connect(dialog, &ImportDialog::openedAsItIs, this, [this, path = paths.front()] { openProgram(path); });
    connect(dialog, &ImportDialog::imported, this, [this](const QString& path, const QString& text) {
        whenSafeToLeave([this, path, text] {
            files_.startUnsaved(path, text);
            emit done(tr("Imported as %1, which is not saved yet").arg(nameOf(path)));
        });
    });
    dialog->open();
}

void FileCommands::chooseRecipe() {
    askToOpen(window_, {tr("Open recipe"), recipeFilter(), QFileInfo(document_.path()).path()},
              [this](const QString& path) { openRecipe(path); });
}

void FileCommands::openRecipe(const QString& path) {
    succeeded(window_, tr("%1 could not be opened.").arg(nameOf(path)), files_.openRecipe(path));
}

void FileCommands::openRecent(const workspace::RecentDocument& recent) {
    whenSafeToLeave([this, recent] {
        succeeded(window_, tr("%1 could not be opened.").arg(toQString(recent.name)), workspace_.resume(recent.id));
    });
}

void FileCommands::chooseWorkspace() {
    askToOpen(window_, {tr("Open workspace"), workspaceFilter(), QFileInfo(document_.path()).path()},
              [this](const QString& path) { openWorkspace(path); });
}

void FileCommands::createWorkspace() {
    askToSave(window_, {tr("New workspace"), workspaceFilter(), document_.pathWith(".perdix")},
              [this](const QString& path) {
                  if (!QFileInfo::exists(path)) return enterWorkspace(path);
                  succeeded(window_, tr("%1 is there already.").arg(nameOf(path)),
                            failure(tr("A new workspace never replaces a file. Open that one, or pick another name.")));
              });
}

void FileCommands::openWorkspace(const QString& path) {
    whenSafeToLeave([this, path] { enterWorkspace(path); });
}

void FileCommands::enterWorkspace(const QString& path) {
    const QString heading = workspace_.path().isEmpty()
                                ? tr("%1 could not be opened, so work is kept only if you save it.")
                                : tr("%1 could not be opened.");
    if (succeeded(window_, heading.arg(nameOf(path)), workspace_.open(path)))
        emit done(tr("Work is kept in %1").arg(nameOf(path)));
}

bool FileCommands::stepsNeedSaving() const {
    const bool areKept = !workspace_.path().isEmpty() && workspace_.problem().isEmpty();
    return files_.stepsModified() && (!areKept || !files_.savedRecipePath().isEmpty());
}

bool FileCommands::hasUnsaved() const {
    return files_.programModified() || stepsNeedSaving();
}

void FileCommands::saveAll(const Then& then) {
    const Then saveSteps = [this, then] {
        if (!stepsNeedSaving()) {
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

bool FileCommands::isSafeToLeave() {
    return workspace_.flush() ||
           !(files_.programModified() || files_.stepsModified() || document_.tree().hasOtherBranches());
}

void FileCommands::whenSafeToLeave(const Then& then) {
    if (isSafeToLeave()) return then();
    QStringList sentences;
    if (files_.programModified()) sentences << tr("The source has changed.");
    if (files_.stepsModified()) sentences << tr("The steps are in no recipe yet.");
    if (document_.tree().hasOtherBranches()) sentences << tr("Only a workspace can keep the other branches of steps.");
    const QString unsaved = sentences.join(' ');
    ask(window_, tr("Save your work on %1?").arg(nameOf(document_.path())), unsaved,
        {{tr("Save"), [this, then] { saveAll(then); }}, {tr("Discard"), then}});
}

}  // namespace perdix::widgets
