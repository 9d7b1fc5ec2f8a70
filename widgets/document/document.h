#pragma once

#include <QObject>
#include <QUndoStack>
#include <chrono>
#include <functional>
#include <optional>

#include "core/language/files.h"
#include "core/rewrite/remedies.h"
#include "widgets/common/latest_job.h"
#include "widgets/document/ranking.h"

namespace perdix::widgets {

/// What the user has made, a source text and a tree of steps, with one undo history for both. All else is derived from
/// these two in the background, and arrives as a DocumentSnapshot.
class Document : public QObject {
    Q_OBJECT

public:
    Document() = default;
    ~Document() override;

    /// Starts afresh, with no history. Includes are relative to the path.
    void reset(const QString& path, const QString& text, const rewrite::StepTree& tree = {});
    const QString& path() const { return path_; }
    void setPath(const QString& path);
    /// The path with another ending in place of its suffix, for a file that belongs beside it.
    QString pathWith(const QString& ending) const;
    /// The files that the source includes, as far as they are known.
    language::Paths includedFiles() const;
    /// Those and the source's own file. No export may replace one of them.
    language::Paths inputFiles() const;

    const QString& text() const { return text_; }
    const rewrite::StepTree& tree() const { return tree_; }
    /// Those that lead to the current variant.
    rewrite::ChosenSteps steps() const { return tree_.stepsTo(tree_.current); }
    QUndoStack& history() { return history_; }

    void editText(const QString& text);
    /// An edit that is not typing, which the history lists under that description.
    void replaceText(const QString& text, const QString& description);
    /// For when an included file has changed.
    void evaluate();
    /// Snapshots of the source that it was learnt from then get a ranking. The present one stays current meanwhile.
    void setCostModel(std::shared_ptr<const optimize::CostModel> model);

    /// Makes that variant the current one. It is no edit, and so is not in the history.
    void goTo(rewrite::StepId id);
    /// Does nothing unless the document is current, since the step was judged on the snapshot.
    void applyStep(const Step& step, Force force = Force::No);
    /// One edit, for a step that is on offer, or else for the skipped one at this place among `steps`.
    void applyRemedy(const rewrite::Remedy& remedy, std::optional<std::size_t> skipped);
    /// Goes to where the recipe leads from the original. The other branches stay.
    void followRecipe(const Recipe& recipe);
    /// One edit that gives the source this text, and goes to where these steps lead. The other branches stay.
    void restore(const QString& text, const rewrite::ChosenSteps& steps, const QString& description);
    /// Applies a skipped step after all. Only a step that names its kind can be forced, so `as` may give it one.
    void forceStep(rewrite::StepId id, const std::optional<Step>& as = {});
    void setPartitionCount(rewrite::StepId id, int count);
    void nameVariant(rewrite::StepId id, const QString& name);
    void setBaseline(rewrite::StepId id);
    void removeStep(rewrite::StepId id);
    void removeBranch(rewrite::StepId id);

    /// Of the last source that had no errors; null if there has been none.
    const SnapshotPtr& snapshot() const { return snapshot_; }
    /// Of that snapshot. Unset until its source has been profiled.
    const std::optional<Ranking>& ranking() const { return ranking_; }
    /// The snapshot's rewrites, in the order of the ranking if there is one. There must be a snapshot.
    const std::vector<Candidate>& candidates() const {
        return ranking_ ? ranking_->candidates : snapshot_->rewrites.candidates;
    }
    /// What became of one of `steps`, or of any step of the tree. Null while that is not known.
    const rewrite::Stage* stage(std::size_t index) const;
    const rewrite::Stage* stageAt(rewrite::StepId id) const;
    /// The errors and warnings of the last source that was checked.
    const Diagnostics& diagnostics() const { return diagnostics_; }
    /// That source. It lags behind `text` while the document is busy.
    const SourcePtr& checkedSource() const { return checkedSource_; }
    /// A change has yet to be evaluated.
    bool busy() const { return busy_; }
    /// The source has errors, so the snapshot is of an earlier one.
    bool stale() const { return hasErrors(diagnostics_); }
    /// The snapshot is of the very text and steps that the document has now.
    bool current() const { return snapshot_ && !busy_ && !stale(); }
    /// Whether what was found out about that snapshot is true of the document as it is now.
    bool matches(const DocumentSnapshot& other) const;
    /// Calls back, at once or when the last change has been evaluated, unless the source then has errors.
    void whenCurrent(QObject* context, std::function<void(const SnapshotPtr&)> callback);

    const std::optional<Preview>& preview() const { return preview_; }
    void previewStep(const Step& step);
    void endPreview();

signals:
    void wasReset();
    void pathChanged();
    void aboutToReplaceText();
    void textChanged();
    void stepsChanged();
    /// There is a new snapshot, or the source has errors.
    void evaluated();
    /// The snapshot is the same, and has a new ranking.
    void ranked();
    /// More is known of the steps that do not lead to the current variant.
    void branchesJudged();
    void previewChanged();
    void previewFailed(const perdix::Diagnostics& reasons);

private:
    class TextEdit;
    class StepsEdit;

    void storeText(const QString& text);
    void editTree(const QString& description, const std::function<void(rewrite::StepTree&)>& change);
    void storeTree(const rewrite::StepTree& tree);
    void evaluateAndShowAfter(std::chrono::milliseconds pause);
    void judgeBranches();
    void rank();
    void showPreview(const Outcome<Preview>& outcome);

    QString path_;
    QString text_;
    rewrite::StepTree tree_;
    QUndoStack history_;

    std::shared_ptr<const optimize::CostModel> model_;
    SnapshotPtr snapshot_;
    std::optional<Ranking> ranking_;
    std::optional<JudgedTree> judged_;
    SourcePtr checkedSource_;
    Diagnostics diagnostics_;
    std::optional<Preview> preview_;
    bool busy_ = false;

    LatestJob evaluation_;
    LatestJob judging_;
    LatestJob rankingJob_;
    LatestJob previewing_;
};

}  // namespace perdix::widgets
