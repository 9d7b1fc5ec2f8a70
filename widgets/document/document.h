#pragma once

#include <QObject>
#include <QUndoStack>
#include <chrono>
#include <functional>
#include <optional>

#include "widgets/common/latest_job.h"
#include "widgets/document/snapshot.h"

namespace perdix {

/// What the user has made, a source text and a tree of steps, with one undo history for both. All else is derived from
/// these two in the background, and arrives as a DocumentSnapshot.
class Document : public QObject {
    Q_OBJECT

public:
    Document() = default;
    ~Document() override;

    /// Starts afresh, with no history. Includes are relative to the path.
    void reset(const QString& path, const QString& text, const StepTree& tree = {});
    const QString& path() const { return path_; }
    void setPath(const QString& path);
    /// The path with another ending in place of its suffix, for a file that belongs beside it.
    QString pathWith(const QString& ending) const;

    const QString& text() const { return text_; }
    const StepTree& tree() const { return tree_; }
    /// Those that lead to the current variant.
    ChosenSteps steps() const { return tree_.stepsTo(tree_.current); }
    QUndoStack& history() { return history_; }

    void editText(const QString& text);
    /// An edit that is not typing, which the history lists under that description.
    void replaceText(const QString& text, const QString& description);
    /// For when an included file has changed.
    void evaluate();
    /// Snapshots of the source that it was learnt from then predict what each rewrite gains.
    void setCostModel(std::shared_ptr<const CostModel> model);

    /// Makes that variant the current one. It is no edit, and so is not in the history.
    void goTo(StepId id);
    /// Does nothing unless the document is current, since the step was judged on the snapshot.
    void applyStep(const Step& step, Force force = Force::No);
    /// Goes to where the recipe leads from the original. The other branches stay.
    void followRecipe(const Recipe& recipe);
    /// Applies a skipped step after all.
    void forceStep(StepId id);
    void setPartitionCount(StepId id, int count);
    void nameVariant(StepId id, const QString& name);
    void setBaseline(StepId id);
    void removeStep(StepId id);
    void removeBranch(StepId id);

    /// Of the last source that had no errors; null if there has been none.
    const SnapshotPtr& snapshot() const { return snapshot_; }
    /// What became of one of `steps`, or of any step of the tree. Null while that is not known.
    const Stage* stage(std::size_t index) const;
    const Stage* stageAt(StepId id) const;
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
    /// More is known of the steps that do not lead to the current variant.
    void branchesJudged();
    void previewChanged();
    void previewFailed(const perdix::Diagnostics& reasons);

private:
    class TextEdit;
    class StepsEdit;

    void storeText(const QString& text);
    void editTree(const QString& description, const std::function<void(StepTree&)>& change);
    void storeTree(const StepTree& tree);
    void evaluateAndShowAfter(std::chrono::milliseconds pause);
    void judgeBranches();
    void showPreview(const Outcome<Preview>& outcome);

    QString path_;
    QString text_;
    StepTree tree_;
    QUndoStack history_;

    std::shared_ptr<const CostModel> model_;
    SnapshotPtr snapshot_;
    std::optional<JudgedTree> judged_;
    SourcePtr checkedSource_;
    Diagnostics diagnostics_;
    std::optional<Preview> preview_;
    bool busy_ = false;

    LatestJob evaluation_;
    LatestJob judging_;
    LatestJob previewing_;
};

}  // namespace perdix
