#include "widgets/trace/flight_list.h"

#include <QComboBox>
#include <QLineEdit>
#include <QPushButton>
#include <QToolButton>
#include <algorithm>

#include "core/simulate/scenario.h"
#include "widgets/common/list_view.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/playback.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

QAction* makeAction(QObject* parent, const QString& text, const QString& toolTip) {
    auto* action = new QAction(text, parent);
    action->setToolTip(toolTip);
    return action;
}

ListRow rowOf(const Trace& trace, MessageId id, bool held) {
    const Message& message = trace.messages[id];
    const QString label = toQString(toString(trace.labelOf(id)));
    const QString text = FlightList::tr("%1\nto %3 from %2")
                             .arg(label, toQString(trace.nameOf(message.from)), toQString(trace.nameOf(message.to)));
    return {held ? iconOf(Icon::Hold, &Colors::notice) : iconOf(Icon::Message, &Colors::accent), text,
            held ? FlightList::tr("held") : QString(), '`' + text + '`'};
}

}  // namespace

FlightList::FlightList(Playback& playback)
    : playback_(playback),
      model_(new ListModel),
      list_(new ListView(model_, tr("Messages in flight"), tr("None at this step."))),
      deliver_(makeAction(this, tr("Deliver"), tr("Hands the message over now, in place of the rest of the run"))),
      hold_(makeAction(this, tr("Hold"), tr("Keeps the message in flight when you play on"))),
      drop_(makeAction(this, tr("Drop"), tr("Loses the message now, in place of the rest of the run"))),
      send_(makeAction(this, tr("Send"), tr("The client sends this input now, in place of the rest of the run"))),
      input_(makeEditableCombo(tr("New input"), tr("relation@node[0](values)"))) {
    hold_->setCheckable(true);
    list_->setProperty("code", true);
    stack(this, {makePaneHeader(tr("In flight"),
                                {nullptr, makeToolButton(deliver_), makeToolButton(hold_), makeToolButton(drop_)}),
                 list_, makeStrip({input_, makeButton(send_)})});

    connect(deliver_, &QAction::triggered, this, [this] { playback_.deliver(*chosen()); });
    connect(hold_, &QAction::triggered, this, [this](bool held) { playback_.setHeld(*chosen(), held); });
    connect(drop_, &QAction::triggered, this, [this] { playback_.perform(DropEvent{*chosen()}); });
    connect(send_, &QAction::triggered, this, [this] { playback_.send(input_->currentText()); });
    connect(input_->lineEdit(), &QLineEdit::returnPressed, send_, &QAction::trigger);
    connect(list_, &ListView::pressed, this, [this] { playback_.setPlaying(false); });
    connect(list_, &ListView::doubleClicked, deliver_, &QAction::trigger);
    connect(list_->selectionModel(), &QItemSelectionModel::currentRowChanged, this, &FlightList::refreshActions);
    connect(&playback, &Playback::moved, this, &FlightList::refresh);
    connect(&playback, &Playback::changed, this, &FlightList::offerInputs);
    connect(&playback, &Playback::changed, this, &FlightList::refreshActions);
    refresh();
}

std::optional<MessageId> FlightList::chosen() const {
    const QModelIndex row = list_->currentIndex();
    return row.isValid() ? std::optional(messages_[row.row()]) : std::nullopt;
}

void FlightList::choose(MessageId message) {
    const auto found = std::ranges::find(messages_, message);
    list_->setCurrentIndex(
        model_->index(found == messages_.end() ? 0 : static_cast<int>(found - messages_.begin()), 0));
}

void FlightList::setFilter(const MessageFilter& filter) {
    filter_ = filter;
    list_->setPlaceholder(filter.admitsAll() ? tr("None at this step.") : tr("None that passes the filter."));
    refresh();
}

void FlightList::refresh() {
    const std::optional<MessageId> before = chosen();
    const TracePtr trace = playback_.trace();
    std::vector<ListRow> rows;
    messages_.clear();
    for (const MessageId id : trace ? trace->messages.ids() : std::vector<MessageId>()) {
        if (!trace->messages[id].inFlightAt(playback_.step()) || !filter_.admits(*trace, id)) continue;
        messages_.push_back(id);
        rows.push_back(rowOf(*trace, id, playback_.held().contains(id)));
    }
    model_->setRows(std::move(rows));
    choose(before.value_or(MessageId()));
    refreshActions();
}

void FlightList::refreshActions() {
    const bool ready = playback_.trace() && !playback_.busy();
    for (QAction* action : {deliver_, hold_, drop_}) action->setEnabled(ready && chosen());
    send_->setEnabled(ready);
    hold_->setChecked(chosen() && playback_.held().contains(*chosen()));
    emit chosenChanged(chosen());
}

void FlightList::offerInputs() {
    const ExecutablePtr executable = playback_.trace() ? playback_.trace()->executable : nullptr;
    if (executable == offered_) return;
    offered_ = executable;
    input_->clear();
    if (!executable) return;
    for (const simulate::ScenarioInput& input : simulate::scenarioInputs(*executable))
        input_->addItem(toQString(language::toString(input.pattern)));
    input_->lineEdit()->setCursorPosition(0);
}

}  // namespace perdix::widgets
