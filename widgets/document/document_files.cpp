#include "widgets/document/document_files.h"

#include <QDir>
#include <QFileInfo>
#include <QRegularExpression>

#include "core/language/files.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"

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

QString titleOfSample(const QFileInfo& sample) {
    static const QRegularExpression firstSentence(R"(\A#\s*(.+?)(?:[.:](?:\s|$)|$))",
                                                  QRegularExpression::MultilineOption);
    const QRegularExpressionMatch match = firstSentence.match(toQString((*read(sample.filePath()).value)->text));
    return match.hasMatch() ? withoutBackticks(match.captured(1)) : sample.completeBaseName();
}

void listSamples(const QDir& folder, const QString& group, std::vector<BuiltInSample>& samples) {
    for (const QFileInfo& sample : folder.entryInfoList({"*.ded"}, QDir::Files, QDir::Name)) {
        samples.push_back({sample.filePath(), group, titleOfSample(sample)});
    }
    for (const QFileInfo& inner : folder.entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot, QDir::Name)) {
        listSamples(inner.filePath(), group.isEmpty() ? inner.fileName() : group + '/' + inner.fileName(), samples);
    }
}

QStringList recipesFor(const QFileInfo& program) {
    const QString name = program.completeBaseName();
    QStringList paths;
    for (const QFileInfo& recipe : program.dir().entryInfoList({"*.recipe"}, QDir::Files, QDir::Name)) {
        const QString own = recipe.completeBaseName();
        if (own == name) paths.prepend(recipe.filePath());
        if (own.startsWith(name + '_') && !program.dir().exists(own + ".ded")) paths << recipe.filePath();
    }
    return paths;
}

enum class Notes : std::uint8_t { Without, With };

/// Notes on assumptions depend on the source, so they do not count as a change to the steps.
std::string recipeOf(const Document& document, Notes notes) {
    std::string text;
    for (std::size_t index = 0; const ChosenStep& chosen : document.steps()) {
        const Stage* stage = document.stage(index++);
        const QString assumed = stage != nullptr && stage->variant ? noteOnLastStep(*stage->variant) : QString();
        if (notes == Notes::With && !assumed.isEmpty()) text += "# " + assumed.toStdString() + '\n';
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

std::vector<BuiltInSample> DocumentFiles::samples() {
    std::vector<BuiltInSample> samples;
    listSamples(QDir(":/samples"), {}, samples);
    return samples;
}

Diagnostics DocumentFiles::openProgram(const QString& path) {
    const Outcome<SourcePtr> source = read(path);
    if (!source.value) return source.diagnostics;
    const QFileInfo file(path);
    companionRecipes_ = recipesFor(file);
    onDisk_ = !isResource(path);
    start(onDisk_ ? file.absoluteFilePath() : file.fileName(), toQString((*source.value)->text));
    return {};
}

void DocumentFiles::startNew() {
    companionRecipes_.clear();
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

    Diagnostics errors = writeFile(toPath(path), recipeOf(document_, Notes::With));
    if (!errors.empty()) return errors;
    savedSteps_ = recipeOf(document_, Notes::Without);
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
    return !document_.steps().empty() && recipeOf(document_, Notes::Without) != savedSteps_;
}

}  // namespace perdix
