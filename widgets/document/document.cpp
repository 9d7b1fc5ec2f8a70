#include "widgets/document/document.h"

#include <QDir>
#include <QFileInfo>
#include <chrono>
#include <utility>

#include "widgets/document/edits.h"

namespace perdix {

Document::Document() {
    typingPause_.setSingleShot(true);
    typingPause_.setInterval(std::chrono::milliseconds(150));
    connect(&typingPause_, &QTimer::timeout, this, &Document::evaluate);
}

Document::~Document() {
    // A stack that is destroyed announces that it is now empty.
    history_.disconnect();
}

void Document::reset(const QString& path, const QString& text) {
    path_ = path;
    text_ = text;
    steps_.clear();
    history_.clear();
    snapshot_.reset();
    checkedSource_.reset();
    diagnostics_.clear();
    preview_.reset();
    evaluate();
    emit wasReset();
}

void Document::setPath(const QString& path) {
    if (path == path_) return;
    path_ = path;
    evaluate();
    emit pathChanged();
}

QString Document::pathWith(const QString& ending) const {
    const QFileInfo file(path_);
    return file.dir().filePath(file.completeBaseName() + ending);
}

void Document::editText(const QString& text) {
    if (text != text_) history_.push(new TextEdit(*this, Splice::between(text_, text)));
}

void Document::applyStep(const Step& step, Force force) {
    if (!current()) return;
    ChosenSteps longer = steps_;
    longer.push_back({step, force});
    history_.push(new StepsEdit(*this, std::move(longer), tr("step %1").arg(steps_.size() + 1)));
}

void Document::forceStep(std::size_t index) {
    if (index >= steps_.size()) return;
    ChosenSteps forced = steps_;
    forced[index].force = Force::Yes;
    history_.push(new StepsEdit(*this, std::move(forced), tr("forcing step %1").arg(index + 1)));
}

void Document::removeStep(std::size_t index) {
    if (index >= steps_.size()) return;
    ChosenSteps shorter = steps_;
    shorter.erase(shorter.begin() + static_cast<std::ptrdiff_t>(index));
    history_.push(new StepsEdit(*this, std::move(shorter), tr("removing step %1").arg(index + 1)));
}

void Document::replaceSteps(const Recipe& recipe) {
    ChosenSteps steps;
    for (const Step& step : recipe) steps.push_back({step});
    history_.push(new StepsEdit(*this, steps, tr("opening a recipe")));
}

const Stage* Document::stage(std::size_t index) const {
    if (!snapshot_ || stale() || index >= snapshot_->stages.size() || index >= steps_.size()) return nullptr;
    const Stage& replayed = snapshot_->stages[index];
    return replayed.chosen == steps_[index] ? &replayed : nullptr;
}

bool Document::matches(const DocumentSnapshot& other) const {
    return current() && snapshot_->source->text == other.source->text && snapshot_->printed == other.printed;
}

void Document::whenCurrent(QObject* context, std::function<void(const SnapshotPtr&)> callback) {
    auto callIfCurrent = [this, callback = std::move(callback)] {
        // A copy, since the callback may open a dialog, during which the document can move on.
        if (current()) callback(SnapshotPtr(snapshot_));
    };
    if (busy_) {
        connect(this, &Document::evaluated, context, std::move(callIfCurrent), Qt::SingleShotConnection);
    } else {
        callIfCurrent();
    }
}

void Document::previewStep(const Step& step) {
    if (!current()) return;
    previewing_.start([snapshot = snapshot_, step] { return previewOfStep(*snapshot, step); },
                      [this](const Outcome<Preview>& outcome) { showPreview(outcome); });
}

void Document::previewStage(std::size_t stepsTaken) {
    if (!current() || stepsTaken >= steps_.size()) {
        endPreview();
        return;
    }
    previewing_.start([snapshot = snapshot_, stepsTaken] { return previewOfStage(*snapshot, stepsTaken); },
                      [this](const Outcome<Preview>& outcome) { showPreview(outcome); });
}

void Document::showPreview(const Outcome<Preview>& outcome) {
    preview_ = outcome.value;
    emit previewChanged();
    if (!preview_) emit previewFailed(outcome.diagnostics);
}

void Document::endPreview() {
    previewing_.cancel();
    if (std::exchange(preview_, std::nullopt)) emit previewChanged();
}

void Document::storeText(const QString& text) {
    text_ = text;
    invalidate();
    typingPause_.start();
    emit textChanged();
}

void Document::storeSteps(const ChosenSteps& steps) {
    steps_ = steps;
    evaluate();
    emit stepsChanged();
}

void Document::invalidate() {
    busy_ = true;
    evaluation_.cancel();
    endPreview();
}

void Document::evaluate() {
    invalidate();
    typingPause_.stop();
    const SourcePtr source = makeSource(toPath(path_), text_.toStdString());
    evaluation_.start([source, steps = steps_] { return takeSnapshot(source, steps); },
                      [this, source](const Outcome<SnapshotPtr>& outcome) {
                          if (outcome.value) snapshot_ = *outcome.value;
                          checkedSource_ = source;
                          // An empty page is no mistake.
                          const bool blank = !snapshot_ && text_.trimmed().isEmpty();
                          diagnostics_ = blank ? Diagnostics() : outcome.diagnostics;
                          busy_ = false;
                          emit evaluated();
                      });
}

}  // namespace perdix
