#pragma once

#include <QFrame>
#include <vector>

#include "widgets/common/latest_job.h"
#include "widgets/document/selection.h"
#include "widgets/document/snapshot.h"

class QLabel;

namespace perdix::widgets {

class Document;

/// One rewrite: what it would do, and the buttons to apply it. Opened, it also offers the verdict of every other kind
/// on the same step. The reasons are in the Why pane, which follows the card.
class RewriteCard : public QFrame {
    Q_OBJECT

public:
    /// A closed card. The candidate must have been judged on the document's snapshot.
    RewriteCard(Candidate candidate, Document& document, Selection& selection);

    /// Opens it, with the answer of `judgeEveryKind`.
    void open(std::vector<Candidate> kinds);
    void raiseTopic(Interest interest);

signals:
    void kindChosen(perdix::RewriteKind kind);

protected:
    bool event(QEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void focusInEvent(QFocusEvent* event) override;

private:
    /// The card outlives its snapshot until the pane replaces it.
    bool isCurrent() const;
    void pointAt();
    void rebuild();
    QLayout* makeKindButtons();
    QLayout* makeTitleRow(const QString& title, QWidget* buttons);
    void showGain();
    void toggle();
    void switchKey(const KeyName& key);

    Candidate candidate_;
    Document& document_;
    Selection& selection_;
    SnapshotPtr snapshot_;
    std::vector<Candidate> kinds_;
    bool open_ = false;
    bool isPointedAt_ = false;
    QWidget* body_ = nullptr;
    QLabel* gain_ = nullptr;
    LatestJob judging_;
    LatestJob predicting_;
};

}  // namespace perdix::widgets
