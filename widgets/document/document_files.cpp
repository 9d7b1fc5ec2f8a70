#include "widgets/document/document_files.h"

#include <QDir>
#include <QFileInfo>

#include "core/language/files.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"

namespace perdix {
namespace {

bool isResource(const QString& path) {
    return path.startsWith(":/");
}

Outcome<SourcePtr> read(const QString& path) {
    QFile resource(path);
    if (!isResource(path) || !resource.open(QFile::ReadOnly)) return readSource(toPath(path));
    return {makeSource(toPath(QFileInfo(path).fileName()), resource.readAll().toStdString()), {}};
}

std::string recipeOf(const ChosenSteps& steps) {
    std::string text;
    for (const ChosenStep& chosen : steps) {
        if (chosen.force == Force::Yes) text += "# Unsafe: this step is refused unless it is forced.\n";
        text += printRecipe({chosen.step});
    }
    return text;
}

}  // namespace

DocumentFiles::DocumentFiles(Document& document) : document_(document) {
    connect(&document, &Document::textChanged, this, &DocumentFiles::changed);
    connect(&document, &Document::stepsChanged, this, &DocumentFiles::changed);
}

QStringList DocumentFiles::samples() {
    QStringList paths;
    for (const QFileInfo& sample : QDir(":/samples").entryInfoList({"*.ded"})) paths << sample.filePath();
    return paths;
}

Diagnostics DocumentFiles::openProgram(const QString& path) {
    const Outcome<SourcePtr> source = read(path);
    if (!source.value) return source.diagnostics;
    const QFileInfo file(path);
    const QString recipe = file.dir().filePath(file.completeBaseName() + ".recipe");
    companionRecipe_ = QFileInfo(recipe).isFile() ? recipe : QString();
    onDisk_ = !isResource(path);
    start(onDisk_ ? file.absoluteFilePath() : file.fileName(), toQString((*source.value)->text));
    return {};
}

void DocumentFiles::startNew() {
    companionRecipe_.clear();
    onDisk_ = false;
    start(tr("untitled.ded"), {});
}

void DocumentFiles::start(const QString& path, const QString& text) {
    savedText_ = text;
    savedSteps_.clear();
    savedRecipePath_.clear();
    document_.reset(path, text);
    emit changed();
}

Diagnostics DocumentFiles::saveProgram(const QString& path) {
    Diagnostics errors = writeFile(toPath(path), document_.text().toStdString());
    if (!errors.empty()) return errors;
    onDisk_ = true;
    savedText_ = document_.text();
    document_.setPath(QFileInfo(path).absoluteFilePath());
    emit changed();
    return {};
}

Diagnostics DocumentFiles::openRecipe(const QString& path) {
    const Outcome<SourcePtr> source = read(path);
    if (!source.value) return source.diagnostics;
    const Outcome<Recipe> recipe = parseRecipe(*source.value);
    if (!recipe.value) return recipe.diagnostics;
    savedSteps_ = printRecipe(*recipe.value);
    savedRecipePath_.clear();
    document_.replaceSteps(*recipe.value);
    return {};
}

Diagnostics DocumentFiles::saveRecipe(const QString& path) {
    if (isSource(path)) return failure(tr("That is the source itself. Pick another name."));
    const std::string printed = recipeOf(document_.steps());
    Diagnostics errors = writeFile(toPath(path), printed);
    if (!errors.empty()) return errors;
    savedSteps_ = printed;
    savedRecipePath_ = path;
    emit changed();
    return {};
}

bool DocumentFiles::isSource(const QString& path) const {
    return onDisk_ && QFileInfo(path) == QFileInfo(document_.path());
}

bool DocumentFiles::changedOnDisk() const {
    if (!onDisk_) return false;
    const Outcome<SourcePtr> source = read(document_.path());
    return source.value && toQString((*source.value)->text) != savedText_;
}

bool DocumentFiles::programModified() const {
    return document_.text() != savedText_;
}

bool DocumentFiles::stepsModified() const {
    return !document_.steps().empty() && recipeOf(document_.steps()) != savedSteps_;
}

}  // namespace perdix
