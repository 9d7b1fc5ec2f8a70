#include "widgets/serve/node_list.h"

#include <QAction>
#include <QPushButton>

#include "core/measure/figure_text.h"
#include "widgets/common/list_view.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/measured_load.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

ListRow rowOf(const deploy::ServedNode& node, Seconds interval) {
    const QString name = toQString(node.name);
    if (node.condition == deploy::NodeCondition::Restarting)
        return {iconOf(Icon::Pending, &Colors::notice), name, NodeList::tr("restarting"),
                NodeList::tr("It recovers from its log.")};
    if (node.condition == deploy::NodeCondition::Dead) {
        return {iconOf(Icon::Fails, &Colors::bad), name, NodeList::tr("dead"),
                node.objection ? asSentence(*node.objection) : NodeList::tr("It stays dead until you restart it.")};
    }
    ListRow row{iconOf(Icon::Holds, &Colors::good), name, NodeList::tr("running"),
                NodeList::tr("Process %1, after %2.").arg(node.processId).arg(countOf(node.restarts, "restart"))};
    if (!node.profile) return row;
    double messages = 0;
    for (const ChannelProfile& channel : node.profile->channels) messages += static_cast<double>(channel.in.facts);
    row.note = NodeList::tr("takes %1/s · %2 busy")
                   .arg(formatRate(messages / interval.count()),
                        toQString(measure::formatPercent(node.profile->cpu.total() / interval)));
    return row;
}

}  // namespace

NodeList::NodeList()
    : model_(new ListModel),
      view_(new ListView(model_, tr("Served nodes"), tr("The nodes appear here while the program is served."))),
      kill_(view_->addAction(tr("Kill"))),
      restart_(view_->addAction(tr("Restart"))) {
    view_->setContextMenuPolicy(Qt::ActionsContextMenu);
    kill_->setToolTip(tr("Ends the selected node's process. It stays dead until you restart it"));
    stack(this, {view_, makeStrip({nullptr, makeButton(kill_), makeButton(restart_)})});
    for (const auto& [action, kind] :
         {std::pair{kill_, deploy::NodeOrder::Kind::Kill}, {restart_, deploy::NodeOrder::Kind::Restart}})
        connect(action, &QAction::triggered, this, [this, chosen = kind] { emit ordered({chosen, selected()->name}); });
    connect(view_->selectionModel(), &QItemSelectionModel::currentChanged, this, &NodeList::enableActions);
    enableActions();
}

void NodeList::setStatus(const deploy::ServiceStatus& status) {
    nodes_ = status.nodes;
    std::vector<ListRow> rows;
    rows.reserve(nodes_.size());
    for (const deploy::ServedNode& node : nodes_) rows.push_back(rowOf(node, status.interval));
    model_->updateRows(std::move(rows));
    if (!view_->currentIndex().isValid()) view_->setCurrentIndex(model_->index(0, 0));
    enableActions();
}

const deploy::ServedNode* NodeList::selected() const {
    const QModelIndex current = view_->currentIndex();
    return current.isValid() && current.row() < std::ssize(nodes_) ? &nodes_[current.row()] : nullptr;
}

void NodeList::enableActions() {
    const deploy::ServedNode* node = selected();
    kill_->setEnabled(node != nullptr && node->condition != deploy::NodeCondition::Dead);
    restart_->setEnabled(node != nullptr && !node->objection);
    restart_->setToolTip(
        node != nullptr && node->objection
            ? markup(asSentence(*node->objection))
            : tr("Starts the selected node again from its log, with all the nodes that a rewrite made of it"));
}

}  // namespace perdix::widgets
