#include "widgets/document/document_files.h"

#include <QDir>
#include <QFileInfo>
#include <QRegularExpression>

#include "core/language/files.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"

namespace perdix::widgets {
namespace {

QString titleOfSample(const QFileInfo& sample) {
    static const QRegularExpression firstSentence(R"(\A#\s*(.+?)(?:[.:](?:\s|$)|$))",
                                                  QRegularExpression::MultilineOption);
    const QRegularExpressionMatch match =
        firstSentence.match(toQString((*readFileOrResource(sample.filePath()).value)->text));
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
    QStringList programs;
    for (const QFileInfo& other : program.dir().entryInfoList({"*.ded"}, QDir::Files))
        programs << other.completeBaseName();
    QStringList paths;
    for (const QFileInfo& recipe : program.dir().entryInfoList({"*.recipe"}, QDir::Files, QDir::Name)) {
        const QString own = recipe.completeBaseName();
        if (own == name) paths.prepend(recipe.filePath());
        if (own.startsWith(name + '_') && !programs.contains(own)) paths << recipe.filePath();
    }
    return paths;
}

QStringList recipesOfSample(const QString& name) {
    for (const BuiltInSample& sample : DocumentFiles::samples()) {
        if (QFileInfo(sample.path).fileName() == name) return recipesFor(QFileInfo(sample.path));
    }
    return {};
}

enum class Notes : std::uint8_t { Without, With };

/// Notes on assumptions and cautions depend on the source, so they do not count as a change to the steps.
std::string recipeOf(const Document& document, Notes notes) {
    std::string text;
    for (std::size_t index = 0; const rewrite::ChosenStep& chosen : document.steps()) {
        const rewrite::Stage* stage = document.stage(index++);
        const QString assumed = stage != nullptr && stage->variant ? noteOnLastStep(*stage->variant) : QString();
        if (notes == Notes::With && !assumed.isEmpty()) text += "# " + assumed.toStdString() + '\n';
        if (chosen.force == Force::Yes) text += "# Unsafe: this step is refused unless it is forced.\n";
        text += printRecipe({chosen.step});
    }
    return text;
}

}  // namespace

bool isResource(const QString& path) {
    return path.startsWith(":/");
}

Outcome<SourcePtr> readFileOrResource(const QString& path) {
    QFile resource(path);
    if (!isResource(path) || !resource.open(QFile::ReadOnly)) return language::readSource(toPath(path));
    return {makeSource(toPath(QFileInfo(path).fileName()), resource.readAll().toStdString()), {}};
}

DocumentFiles::DocumentFiles(Document& document) : document_(document) {
    connect(&document, &Document::textChanged, this, &DocumentFiles::changed);
    connect(&document, &Document::stepsChanged, this, &DocumentFiles::changed);
    connect(&document, &Document::evaluated, this, &DocumentFiles::watchIncludes);
    connect(&sourceWatch_, &DiskWatch::changed, this, &DocumentFiles::followDisk);
    connect(&includesWatch_, &DiskWatch::changed, &document, &Document::evaluate);
    connect(&includesWatch_, &DiskWatch::changed, this, &DocumentFiles::includedFileChanged);
}

std::vector<BuiltInSample> DocumentFiles::samples() {
    std::vector<BuiltInSample> samples;
    listSamples(QDir(":/samples"), {}, samples);
    return samples;
}

std::vector<BuiltInSample> DocumentFiles::templates() {
    std::vector<BuiltInSample> templates;
    listSamples(QDir(":/templates"), {}, templates);
    return templates;
}

Diagnostics DocumentFiles::openProgram(const QString& path) {
    const Outcome<SourcePtr> source = readFileOrResource(path);
    if (!source.value) return source.diagnostics;
    openProgram(path, **source.value);
    return source.diagnostics;
}

void DocumentFiles::openProgram(const QString& path, const SourceFile& source) {
    emit aboutToLeave();
    const QFileInfo file(path);
    const QString place = isResource(path) ? file.fileName() : file.absoluteFilePath();
    companionRecipes_ = recipesFor(file);
    onDisk_ = !isResource(path) && file.isFile();
    const std::optional<workspace::StoredDocument> known = onDisk_ && lookup_ ? lookup_(toPath(place)) : std::nullopt;
    workspace::DocumentState initial = known ? known->state : workspace::DocumentState();
    if (initial.text == initial.savedText) initial.text = initial.savedText = source.text;
    watchSource(place);
    start(place, initial);
    emit opened(known ? std::optional(known->key) : std::nullopt);
    // It may have changed since it was read, before it was watched.
    followDisk();
}

void DocumentFiles::startNew() {
    startUnsaved(tr("untitled.ded"), {});
}

void DocumentFiles::startUnsaved(const QString& path, const QString& text) {
    startWithoutFile(path, {.text = text.toStdString()});
}

void DocumentFiles::startCopy(const QString& path, const QString& text) {
    startWithoutFile(path, {.text = text.toStdString(), .savedText = text.toStdString()});
}

void DocumentFiles::startLesson(const QString& path, const QString& text, const QString& lessonPath) {
    const workspace::DocumentState state{.text = text.toStdString(),
                                         .savedText = text.toStdString(),
                                         .lesson = workspace::LessonPlace{lessonPath.toStdString()}};
    const QFileInfo file(path);
    startWithoutFile(path, state, file.isAbsolute() ? recipesFor(file) : recipesOfSample(path));
}

void DocumentFiles::startWithoutFile(const QString& path, const workspace::DocumentState& state,
                                     const QStringList& recipes) {
    emit aboutToLeave();
    companionRecipes_ = recipes;
    onDisk_ = false;
    watchSource(path);
    start(path, state);
    emit opened(std::nullopt);
}

void DocumentFiles::setLessonPlace(const workspace::LessonPlace& place) {
    if (std::exchange(lessonPlace_, place) != place) emit changed();
}

workspace::DocumentState DocumentFiles::state() const {
    return {QFileInfo(document_.path()).fileName().toStdString(),
            onDisk_ ? std::optional(toPath(document_.path())) : std::nullopt,
            document_.text().toStdString(),
            savedText_.toStdString(),
            document_.tree(),
            lessonPlace_};
}

void DocumentFiles::resume(const workspace::DocumentState& state) {
    // Includes are relative to the path by which the file was opened, which may be a link.
    const QString stored = state.path ? QFile::decodeName(state.path->c_str()) : toQString(state.name);
    const QString path = state.path && isSource(stored) ? document_.path() : stored;
    onDisk_ = state.path.has_value();
    companionRecipes_ = onDisk_ ? recipesFor(QFileInfo(path)) : recipesOfSample(path);
    watchSource(path);
    const std::optional<QString> fresh = state.text == state.savedText ? sourceWatch_.lastTextOf(path) : std::nullopt;
    workspace::DocumentState latest = state;
    if (fresh) latest.text = latest.savedText = fresh->toStdString();
    start(path, latest);
    followDisk();
}

void DocumentFiles::start(const QString& path, const workspace::DocumentState& state) {
    savedText_ = toQString(state.savedText);
    lessonPlace_ = state.lesson;
    savedSteps_.clear();
    savedRecipePath_.clear();
    diskState_ = DiskState::Same;
    document_.reset(path, toQString(state.text), state.steps);
    emit started();
    emit changed();
}

void DocumentFiles::watchSource(const QString& path) {
    sourceWatch_.watchAfresh(onDisk_ ? QStringList(path) : QStringList());
}

void DocumentFiles::watchIncludes() {
    QStringList paths;
    for (const std::filesystem::path& file : document_.includedFiles()) paths << QFile::decodeName(file.c_str());
    includesWatch_.watch(paths);
}

void DocumentFiles::followDisk() {
    compareWithDisk(sourceWatch_.lastTextOf(document_.path()));
}

void DocumentFiles::compareWithDisk(const std::optional<QString>& text) {
    if (!onDisk_) return;
    if (text == document_.text()) savedText_ = *text;
    diskState_ = !text ? DiskState::Gone : text == savedText_ ? DiskState::Same : DiskState::InConflict;
    if (diskState_ == DiskState::InConflict && !programModified()) return takeFromDisk(*text);
    emit changed();
}

void DocumentFiles::reload() {
    const std::optional<QString> text = textOnDisk(document_.path());
    text ? takeFromDisk(*text) : compareWithDisk(text);
}

void DocumentFiles::takeFromDisk(const QString& text) {
    document_.replaceText(text, tr("reloading"));
    compareWithDisk(text);
    emit reloaded();
}

void DocumentFiles::keepOwnText() {
    savedText_ = textOnDisk(document_.path()).value_or(savedText_);
    diskState_ = DiskState::Same;
    emit changed();
}

Diagnostics DocumentFiles::saveProgram(const QString& path) {
    Diagnostics errors = language::saveText(toPath(path), document_.text().toStdString(), document_.includedFiles());
    if (!errors.empty()) return errors;
    onDisk_ = true;
    savedText_ = document_.text();
    diskState_ = DiskState::Same;
    document_.setPath(QFileInfo(path).absoluteFilePath());
    watchSource(document_.path());
    emit changed();
    return {};
}

Diagnostics DocumentFiles::openRecipe(const QString& path) {
    const Outcome<SourcePtr> source = readFileOrResource(path);
    if (!source.value) return source.diagnostics;
    const Outcome<Recipe> recipe = parseRecipe(*source.value);
    if (!recipe.value) return recipe.diagnostics;
    savedSteps_ = printRecipe(*recipe.value);
    savedRecipePath_.clear();
    document_.followRecipe(*recipe.value);
    emit changed();
    return {};
}

Diagnostics DocumentFiles::saveRecipe(const QString& path) {
    Diagnostics errors = language::writeFile(toPath(path), recipeOf(document_, Notes::With), document_.inputFiles());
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
    return onDisk_ && textOnDisk(document_.path()).value_or(savedText_) != savedText_;
}

bool DocumentFiles::programModified() const {
    return document_.text() != savedText_ || diskState_ == DiskState::Gone;
}

bool DocumentFiles::stepsModified() const {
    return !document_.steps().empty() && recipeOf(document_, Notes::Without) != savedSteps_;
}

}  // namespace perdix::widgets
