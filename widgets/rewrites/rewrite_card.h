#pragma once

#include <QFrame>
#include <cstdint>

#include "core/rewrite/candidates.h"
#include "widgets/common/latest_job.h"

class QBoxLayout;
class QLabel;

namespace perdix {

class Document;
class Selection;

/// One judged rewrite: what it would do, each condition met or not, and for one that holds, Preview and Apply.
class RewriteCard : public QFrame {
    Q_OBJECT

public:
    enum class Checklist : std::uint8_t { Folded, Open };

    /// The candidate must have been judged on the document's snapshot.
    RewriteCard(Candidate candidate, Checklist checklist, Document& document, Selection& selection);

    const Candidate& candidate() const { return candidate_; }

protected:
    void enterEvent(QEnterEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    void addObjections(QBoxLayout* column);
    void addChecklist(QBoxLayout* column, Checklist checklist);
    void addControls(QBoxLayout* column);
    QWidget* makeCountField(PartitionStep& step);
    QWidget* makeNameField(StepWord& name);
    /// Judges the step as the user has changed it, and says at once if it cannot be applied.
    void recheck();

    Candidate candidate_;
    Document& document_;
    Selection& selection_;
    QWidget* buttons_ = nullptr;
    QLabel* problem_ = nullptr;
    LatestJob checking_;
};

}  // namespace perdix
