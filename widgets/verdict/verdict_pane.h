#pragma once

#include <QWidget>
#include <optional>

#include "core/teaching/lesson/goals.h"
#include "core/workspace/results.h"
#include "widgets/common/latest_job.h"
#include "widgets/document/snapshot.h"

class QCheckBox;
class QLabel;
class QScrollArea;
class QSpinBox;

namespace perdix::widgets {

class Banner;
class CoverageMeter;
class Document;
class ListModel;
class ListView;
class ProofView;
struct Explanation;

/// Runs the checker on the document, and shows its verdict with the bounds that it holds within.
class VerdictPane : public QWidget {
    Q_OBJECT

public:
    explicit VerdictPane(Document& document);

    /// Starts the checker, or stops it.
    QAction* verifyAction() const { return verify_; }
    /// Starts it afresh.
    void start();
    /// Gives the next check the usual bounds, without faults.
    void resetOptions();
    /// Unset unless the checker has judged the program as it is now.
    std::optional<workspace::StoredVerdict> currentVerdict() const;
    /// Shows an earlier verdict, unless the checker is running.
    void recall(const workspace::StoredVerdict& verdict);
    /// Nothing has been checked or recalled.
    bool isEmpty() const { return !checked_ && !recalled_; }

signals:
    /// Something else is shown.
    void changed();
    void started();
    void concluded(const perdix::workspace::StoredVerdict& verdict);
    void checked(const perdix::widgets::SnapshotPtr& snapshot, const perdix::teaching::Checked& findings);
    void counterexampleFound(const perdix::workspace::StoredSchedule& schedule);
    /// It was just found, or the user wants to see it again.
    void counterexampleChosen(const perdix::widgets::SnapshotPtr& snapshot,
                              const perdix::Counterexample& counterexample);

private:
    QWidget* makeOptions();
    QWidget* makeReport();
    void check(const SnapshotPtr& snapshot);
    void showProgress(const VerifyProgress& progress, VerifyProgress::Part seconds);
    void announceResult(const FaultBounds& faults);
    void refresh();
    void showResult();
    void showMissing(const Explanation& explanation);

    Document& document_;
    QAction* verify_;
    QAction* showTrace_;
    QCheckBox* anyTick_;
    QSpinBox* timerFirings_;
    QSpinBox* seconds_;
    QSpinBox* drops_;
    QSpinBox* crashes_;
    QSpinBox* restarts_;
    Banner* outdated_;
    QScrollArea* report_;
    /// Shown in place of the report, until there is a verdict.
    QLabel* status_;
    CoverageMeter* coverage_;
    ListModel* history_;
    QWidget* historyBox_;
    /// Why the facts are missing that a broken property needs.
    ProofView* missing_;
    QWidget* missingBox_;
    /// Both boxes.
    QWidget* evidence_ = nullptr;

    /// What is being checked, or was.
    SnapshotPtr checked_;
    Outcome<Verification> result_;
    /// Shown in place of those two.
    std::optional<workspace::StoredVerdict> recalled_;
    LatestJob checking_;
};

}  // namespace perdix::widgets
