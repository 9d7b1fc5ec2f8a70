#pragma once

#include <QWidget>
#include <vector>

#include "core/simulate/proof/proof.h"
#include "widgets/common/latest_job.h"
#include "widgets/trace/fact_tables.h"

class QComboBox;
class QGridLayout;
class QLineEdit;
class QMenu;
class QScrollBar;
class QSpinBox;

namespace perdix::widgets {

class NodeCard;
class Playback;

/// The nodes' facts at the playback's step, side by side, and what can be done to one node. Only the nodes that are in
/// sight have a card, so hundreds cost no more than a few.
class FactsPane : public QWidget {
    Q_OBJECT

public:
    explicit FactsPane(Playback& playback);

    /// The cards show the step at which the playback stands.
    bool settled() const { return !reading_.running(); }

signals:
    void factChosen(const perdix::Fact& fact, perdix::simulate::Place place);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QWidget* makeNodeControls();
    void listNodes();
    void applyFilter();
    /// Makes as many cards as there is room for.
    void arrange();
    NodeCard* makeCard();
    void followPlace();
    NodeMoment momentOf(NodeId node) const;
    void refreshCards();
    void refreshControls();
    bool isNodeDown() const;
    const NodeCard* cardWithSelection() const;
    void offerTicks();

    Playback& playback_;
    QLineEdit* filter_;
    QWidget* board_;
    QGridLayout* grid_;
    QScrollBar* scroller_;
    QComboBox* node_;
    QSpinBox* tick_;
    QAction* why_;
    /// Restarts a node that is down.
    QAction* crash_;
    QMenu* ticks_;

    TracePtr trace_;
    /// All nodes in the order of the diagram's lanes, and those that pass the filter.
    std::vector<NodeId> lanes_;
    std::vector<NodeId> listed_;
    QStringList relationWords_;
    /// Column by column. The scroll bar counts columns.
    std::vector<NodeCard*> cards_;
    int rows_ = 1;
    /// The tick that the user asked for by its number.
    std::optional<simulate::Place> singleTick_;
    LatestJob reading_;
};

}  // namespace perdix::widgets
