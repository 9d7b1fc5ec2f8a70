#pragma once

#include <QTimer>
#include <QWidget>
#include <optional>

#include "widgets/common/latest_job.h"
#include "widgets/document/selection.h"
#include "widgets/why/reasoning.h"

class QBoxLayout;
class QScrollArea;

namespace perdix::widgets {

class Document;

/// Says why the step that is pointed at, previewed, applied or refused is right, or why it is not. It stays on a step
/// until another is raised or the document changes, and then returns to the latest one.
class WhyPane : public QWidget {
    Q_OBJECT

public:
    WhyPane(Document& document, Selection& selection);

    /// For the Export menu.
    QList<QAction*> exportActions() const { return {export_}; }
    const Selection& selection() const { return selection_; }
    /// Nothing that it shows is about to change.
    bool settled() const;

signals:
    /// The user has asked why, so the pane should be in view.
    void wanted();
    /// The user wants to see it in the trace. The snapshot has the forced step.
    void counterexampleChosen(const perdix::widgets::SnapshotPtr& snapshot,
                              const perdix::Counterexample& counterexample);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void followTopic(const Topic& topic, Interest interest);
    void followHint();
    void followDocument();
    void explain(std::optional<Topic> topic);
    void refresh();
    void present(const Reasoning& reasoning);
    void presentInvitation();
    void setPage(QBoxLayout* column);
    void addHeading(QBoxLayout* column) const;
    void addRemedies(QBoxLayout* column);
    void markBlockers();
    void pointOut(const std::vector<RuleRef>& rulesNow, bool met);

    /// Starts the slow part: the trees of a step that holds, or a counterexample to one that is refused.
    void illustrate();
    void presentFigures(const Outcome<std::vector<teaching::Figure>>& found);
    void presentRefutation(const teaching::Refutation& refutation);
    void openInTrace(const Counterexample& counterexample);
    /// Empties the part of the page that `illustrate` fills.
    QBoxLayout* clearIllustration();
    /// What is shown outlives its snapshot, until the next has been judged.
    bool isCurrent() const;

    Document& document_;
    Selection& selection_;
    QScrollArea* page_;
    QAction* export_;
    QWidget* illustration_ = nullptr;

    /// Unset for the latest step.
    std::optional<Topic> topic_;
    /// It becomes the topic if the pointer rests on it.
    std::optional<Topic> pointedAt_;
    QTimer dwelling_;
    /// Runs while the user may still be typing.
    QTimer waiting_;
    std::string lastSource_;
    std::optional<Reasoning> reasoning_;
    std::vector<teaching::Figure> figures_;
    /// Work that was left undone while the pane was hidden.
    bool owesRefresh_ = false;
    LatestJob judging_;
    LatestJob illustrating_;
};

}  // namespace perdix::widgets
