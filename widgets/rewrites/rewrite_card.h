#pragma once

#include <QFrame>
#include <vector>

#include "widgets/common/latest_job.h"
#include "widgets/document/snapshot.h"

class QBoxLayout;
class QLabel;

namespace perdix::widgets {

class Document;
class Selection;

/// One rewrite: what it would do, each condition met or not, and the buttons to apply it. Opened, it also offers the
/// verdict of every other kind on the same step.
class RewriteCard : public QFrame {
    Q_OBJECT

public:
    /// A closed card. The candidate must have been judged on the document's snapshot.
    RewriteCard(Candidate candidate, Document& document, Selection& selection);

    /// Opens it, with the answer of `judgeEveryKind`.
    void open(std::vector<Candidate> kinds);

signals:
    void kindChosen(perdix::RewriteKind kind);

protected:
    void enterEvent(QEnterEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    /// The card outlives its snapshot until the pane replaces it.
    bool isCurrent() const;
    void rebuild();
    QLayout* makeKindButtons();
    void addChecklist(QBoxLayout* column);
    void showGain();
    void toggle();
    void switchKey(const KeyName& key);

    Candidate candidate_;
    Document& document_;
    Selection& selection_;
    SnapshotPtr snapshot_;
    std::vector<Candidate> kinds_;
    bool open_ = false;
    QWidget* body_ = nullptr;
    QLabel* gain_ = nullptr;
    LatestJob judging_;
    LatestJob predicting_;
};

}  // namespace perdix::widgets
