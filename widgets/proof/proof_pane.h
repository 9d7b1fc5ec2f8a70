#pragma once

#include <QWidget>
#include <optional>
#include <vector>

#include "core/teaching/fact_tree.h"
#include "widgets/document/snapshot.h"
#include "widgets/proof/proof_view.h"

class QComboBox;
class QScrollArea;

namespace perdix::widgets {

class Banner;
class Document;
class Playback;
class Selection;
class TreeView;

/// Says why: a fact of the simulated run holds or is missing, before and after the steps; or how the selected relation
/// or rule can come about. It draws the top of the tree, lists all of it, and lights up its path in the graph.
class ProofPane : public QWidget {
    Q_OBJECT

public:
    ProofPane(const Document& document, Selection& selection, Playback& playback);

    /// The fact must hold at this place of the shown run.
    void explain(const Fact& fact, simulate::Place place);
    /// For the Export menu.
    QList<QAction*> exportActions() const { return {export_}; }

signals:
    /// A fact was asked about, and there is no run to look for it in.
    void runNeeded();
    /// The pattern is empty if the question was taken back.
    void asked(const QString& pattern);

protected:
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    using Explanations = std::vector<Explanation>;

    struct Answer {
        Explanations explanations;
        teaching::Figure figure;
    };

    void ask(const QString& pattern);
    void followRun();
    void followSelection();
    void refresh();
    void explainSelection();
    /// The trees must be of that snapshot's programs.
    void find(const SnapshotPtr& snapshot, std::function<Explanations()> work);
    void present(const Answer& answer);
    void arrange();
    void lightPath(const ProofView& view);
    void follow(const ProofView& view, const simulate::ProofNode& node);

    const Document& document_;
    Selection& selection_;
    Playback& playback_;
    QComboBox* question_;
    Banner* outdated_;
    ProofView* before_;
    ProofView* main_;
    TreeView* drawn_;
    QAction* outline_;
    QAction* export_;
    QScrollArea* page_ = nullptr;

    /// The fact that was asked about. While it is empty, the selection is explained.
    QString pattern_;
    /// The run whose outputs are on offer.
    TracePtr trace_;
    /// The trees are of one place that was picked in the trace, and stay until the question or the run changes.
    bool pinned_ = false;
    /// There are trees from before the steps and from after them.
    bool compares_ = false;
    LatestJob finding_;
};

}  // namespace perdix::widgets
