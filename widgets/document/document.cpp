#include "widgets/document/document.h"

#include <QDir>
#include <QFileInfo>
#include <chrono>
#include <set>
#include <utility>

#include "core/measure/stoppable_sleep.h"
#include "widgets/document/edits.h"

namespace perdix::widgets {
namespace {

/// What typing has changed is shown only after so long a pause, or errors would flash up within each word.
constexpr std::chrono::milliseconds typingPause{150};
/// The graph waits so long for its gains, so that it need not be drawn twice. Any that are left follow later.
constexpr std::chrono::milliseconds rankingAtOnce{100};
constexpr std::chrono::milliseconds rankingInBackground{3000};

struct Evaluation {
    Outcome<SnapshotPtr> snapshot;
    std::optional<Ranking> ranking;
};

}  // namespace

Document::~Document() {
    // A stack that is destroyed announces that it is now empty.
    history_.disconnect();
}

void Document::reset(const QString& path, const QString& text, const rewrite::StepTree& tree) {
    path_ = path;
    text_ = text;
    tree_ = tree;
    history_.clear();
    model_.reset();
    snapshot_.reset();
    ranking_.reset();
    judged_.reset();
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

language::Paths Document::includedFiles() const {
    const std::filesystem::path own = toPath(path_);
    std::set<std::filesystem::path> paths;
    // While there are errors, the snapshot is of an earlier text, and they may point to files that it lacks.
    for (const Diagnostic& diagnostic : diagnostics_) {
        if (diagnostic.range.known() && diagnostic.range.file != checkedSource_)
            paths.insert(diagnostic.range.file->path);
    }
    if (snapshot_) {
        for (const auto& [name, text] : snapshot_->included)
            paths.insert((own.parent_path() / name).lexically_normal());
    }
    paths.erase(own);
    return {paths.begin(), paths.end()};
}

language::Paths Document::inputFiles() const {
    language::Paths paths = includedFiles();
    // A sample has only a name.
    if (QFileInfo(path_).isAbsolute() && QFileInfo::exists(path_)) paths.push_back(toPath(path_));
    return paths;
}

void Document::editText(const QString& text) {
    if (text != text_) history_.push(new TextEdit(*this, Splice::between(text_, text)));
}

void Document::replaceText(const QString& text, const QString& description) {
    if (text == text_) return;
    emit aboutToReplaceText();
    history_.push(new TextEdit(*this, Splice::between(text_, text), description));
}

void Document::goTo(rewrite::StepId id) {
    if (id == tree_.current || id.index >= tree_.size()) return;
    rewrite::StepTree moved = tree_;
    moved.current = id;
    storeTree(moved);
}

void Document::editTree(const QString& description, const std::function<void(rewrite::StepTree&)>& change) {
    rewrite::StepTree changed = tree_;
    change(changed);
    if (changed != tree_) history_.push(new StepsEdit(*this, std::move(changed), description));
}

void Document::applyStep(const Step& step, Force force) {
    if (!current()) return;
    editTree(tr("step %1").arg(steps().size() + 1),
             [&](rewrite::StepTree& tree) { tree.current = tree.follow(tree.current, {{step, force}}); });
}

void Document::applyRemedy(const rewrite::Remedy& remedy, std::optional<std::size_t> skipped) {
    if (!current()) return;
    rewrite::ChosenSteps all = steps();
    const auto place = skipped ? all.erase(all.begin() + static_cast<std::ptrdiff_t>(*skipped)) : all.end();
    const rewrite::ChosenSteps instead = rewrite::choose(remedy.steps);
    all.insert(place, instead.begin(), instead.end());
    const QString description = remedy.claim  ? tr("a step with its claim")
                                : remedy.seal ? tr("a step with its seal")
                                              : tr("a step with its split");
    restore(remedy.editsSource() ? QString::fromStdString(rewrite::editedText(remedy)) : text_, all, description);
}

void Document::restore(const QString& text, const rewrite::ChosenSteps& steps, const QString& description) {
    if (text == text_ && steps == this->steps()) return;
    history_.beginMacro(description);
    replaceText(text, description);
    editTree(description, [&](rewrite::StepTree& tree) { tree.current = tree.follow(rewrite::StepTree::root, steps); });
    history_.endMacro();
}

void Document::followRecipe(const Recipe& recipe) {
    editTree(tr("opening a recipe"), [&](rewrite::StepTree& tree) {
        tree.current = tree.follow(rewrite::StepTree::root, rewrite::choose(recipe));
    });
}

void Document::forceStep(rewrite::StepId id, const std::optional<Step>& as) {
    editTree(tr("forcing a step"),
             [&](rewrite::StepTree& tree) { tree[id].chosen = {as.value_or(tree[id].chosen.step), Force::Yes}; });
}

void Document::setPartitionCount(rewrite::StepId id, int count) {
    editTree(tr("changing the number of partitions"), [&](rewrite::StepTree& tree) {
        if (auto* step = std::get_if<PartitionStep>(&tree[id].chosen.step)) step->count = count;
    });
}

void Document::nameVariant(rewrite::StepId id, const QString& name) {
    editTree(tr("naming a variant"), [&](rewrite::StepTree& tree) { tree[id].name = name.toStdString(); });
}

void Document::setBaseline(rewrite::StepId id) {
    editTree(tr("choosing the baseline"), [&](rewrite::StepTree& tree) { tree.baseline = id; });
}

void Document::removeStep(rewrite::StepId id) {
    editTree(tr("removing a step"), [&](rewrite::StepTree& tree) {
        // What the user wants to see is how the later steps fare without it.
        for (std::vector<rewrite::StepId> next = tree.childrenOf(tree.current); next.size() == 1;
             next = tree.childrenOf(tree.current))
            tree.current = next.front();
        tree.removeStep(id);
    });
}

void Document::removeBranch(rewrite::StepId id) {
    editTree(tr("removing a branch"), [&](rewrite::StepTree& tree) { tree.removeBranch(id); });
}

const rewrite::Stage* Document::stage(std::size_t index) const {
    const std::vector<rewrite::StepId> path = tree_.pathTo(tree_.current);
    return index < path.size() ? stageAt(path[index]) : nullptr;
}

const rewrite::Stage* Document::stageAt(rewrite::StepId id) const {
    if (!snapshot_ || stale() || id == rewrite::StepTree::root) return nullptr;
    const rewrite::ChosenSteps steps = tree_.stepsTo(id);
    if (std::ranges::mismatch(steps, snapshot_->stages, {}, {}, &rewrite::Stage::chosen).in1 == steps.end())
        return &snapshot_->stages[steps.size() - 1];
    if (!judged_ || judged_->snapshot->source->text != snapshot_->source->text) return nullptr;
    const rewrite::StepTree& then = judged_->snapshot->tree;
    return id.index < then.size() && then.stepsTo(id) == steps ? &judged_->stages[id] : nullptr;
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
    evaluateAndShowAfter(typingPause);
    emit textChanged();
}

void Document::storeTree(const rewrite::StepTree& tree) {
    tree_ = tree;
    evaluate();
    emit stepsChanged();
}

void Document::evaluate() {
    evaluateAndShowAfter({});
}

void Document::setCostModel(std::shared_ptr<const optimize::CostModel> model) {
    model_ = std::move(model);
    if (model_ && current()) return rank();
    rankingJob_.cancel();
    if (!model_ && std::exchange(ranking_, std::nullopt)) emit ranked();
}

void Document::rank() {
    const auto work = [snapshot = snapshot_, model = model_](const std::stop_token& stop) {
        return rankRewrites(*snapshot, model, rankingInBackground, stop);
    };
    rankingJob_.start(work, [this](const std::optional<Ranking>& ranking) {
        if (!ranking) return;
        ranking_ = ranking;
        emit ranked();
    });
}

void Document::evaluateAndShowAfter(std::chrono::milliseconds pause) {
    busy_ = true;
    judging_.cancel();
    rankingJob_.cancel();
    const SourcePtr source = makeSource(toPath(path_), text_.toStdString());
    const auto work = [source, tree = tree_, model = model_,
                       due = std::chrono::steady_clock::now() + pause](const std::stop_token& stop) {
        Evaluation evaluation{takeSnapshot(source, tree, stop)};
        if (const std::optional<SnapshotPtr>& taken = evaluation.snapshot.value)
            evaluation.ranking = rankRewrites(**taken, model, rankingAtOnce, stop);
        measure::sleepUntil(due, stop);
        return evaluation;
    };
    evaluation_.start(work, [this, source](const Evaluation& evaluation) {
        const Outcome<SnapshotPtr>& outcome = evaluation.snapshot;
        if (outcome.value) {
            snapshot_ = *outcome.value;
            ranking_ = evaluation.ranking;
        }
        checkedSource_ = source;
        // An empty page is no mistake.
        const bool blank = !snapshot_ && text_.trimmed().isEmpty();
        diagnostics_ = blank ? Diagnostics() : outcome.diagnostics;
        busy_ = false;
        if (current()) judgeBranches();
        const bool isRanked = ranking_ && ranking_->model == model_ && ranking_->gains.size() == candidates().size();
        if (current() && model_ && !isRanked) rank();
        emit evaluated();
    });
    endPreview();
}

// Apart from the snapshot, so that the graph does not wait for branches that it does not show.
void Document::judgeBranches() {
    judging_.start([snapshot = snapshot_](const std::stop_token& stop) { return judgeTree(snapshot, stop); },
                   [this](const std::optional<JudgedTree>& judged) {
                       judged_ = judged;
                       if (tree_.hasOtherBranches()) emit branchesJudged();
                   });
}

}  // namespace perdix::widgets
