#include "widgets/trace/moment_lists.h"

#include <QComboBox>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QSpinBox>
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
    const QString text = FlightList::tr("%1\n%2 → %3")
                             .arg(label, toQString(trace.nameOf(message.from)), toQString(trace.nameOf(message.to)));
    return {held ? iconOf(Icon::Hold, &Colors::notice) : iconOf(Icon::Message, &Colors::accent), text,
            held ? FlightList::tr("held") : QString(), text};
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
    stack(this, {makePaneHeader(tr("In flight"),
                                {nullptr, makeToolButton(deliver_), makeToolButton(hold_), makeToolButton(drop_)}),
                 list_, makeStrip({input_, makeButton(send_)})});

    connect(deliver_, &QAction::triggered, this, [this] { playback_.deliver(*chosen()); });
    connect(hold_, &QAction::triggered, this, [this](bool held) { playback_.setHeld(*chosen(), held); });
    connect(drop_, &QAction::triggered, this, [this] { playback_.perform(DropEvent{*chosen()}); });
    connect(send_, &QAction::triggered, this, [this] { playback_.send(input_->currentText()); });
    connect(input_->lineEdit(), &QLineEdit::returnPressed, send_, &QAction::trigger);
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

void FlightList::refresh() {
    const std::optional<MessageId> before = chosen();
    const TracePtr trace = playback_.trace();
    std::vector<ListRow> rows;
    messages_.clear();
    for (const MessageId id : trace ? trace->messages.ids() : std::vector<MessageId>()) {
        if (!trace->messages[id].inFlightAt(playback_.step())) continue;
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
    for (const simulate::ScenarioInput& input : simulate::scenarioInputs(*executable)) {
        const std::vector<Value>& values = input.fact.values;
        const language::FactPattern pattern{
            input.fact.relation, {values.begin(), values.end()}, executable->deployment()[input.to].address};
        input_->addItem(toQString(language::toString(pattern)));
    }
    input_->lineEdit()->setCursorPosition(0);
}

FactList::FactList(Playback& playback)
    : playback_(playback),
      model_(new ListModel),
      list_(new ListView(model_, tr("Facts"), tr("None at this tick."))),
      node_(new QComboBox),
      tick_(new QSpinBox),
      why_(makeAction(this, tr("Why?"), tr("Shows the fact's proof tree"))),
      crash_(makeAction(this, tr("Crash"), tr("Stops this node for good, in place of the rest of the run"))),
      ticks_(new QMenu(this)) {
    node_->setAccessibleName(tr("Node"));
    node_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    tick_->setAccessibleName(tr("Tick"));
    tick_->setPrefix(tr("tick "));
    tick_->setKeyboardTracking(false);
    auto* tickNow = new QPushButton(tr("Tick now"));
    tickNow->setToolTip(tr("Lets this node tick, in place of the rest of the run"));
    tickNow->setProperty("role", "menu");
    tickNow->setMenu(ticks_);
    stack(this, {makePaneHeader(tr("Facts"), {node_, tick_}), list_,
                 makeStrip({makeButton(why_), nullptr, tickNow, makeButton(crash_)})});

    connect(node_, &QComboBox::activated, this, [this](int index) { playback_.goToNode(NodeId(index)); });
    connect(tick_, &QSpinBox::valueChanged, this,
            [this](int tick) { playback_.goToPlace({playback_.place().node, static_cast<Tick>(tick)}); });
    connect(why_, &QAction::triggered, this,
            [this] { emit factChosen(facts_[list_->currentIndex().row()], playback_.place()); });
    connect(list_, &ListView::activated, why_, &QAction::trigger);
    connect(crash_, &QAction::triggered, this, [this] { playback_.perform(CrashEvent{playback_.place().node}); });
    connect(crash_, &QAction::enabledChanged, tickNow, &QWidget::setEnabled);
    connect(ticks_, &QMenu::aboutToShow, this, &FactList::offerTicks);
    connect(&playback, &Playback::changed, this, &FactList::listNodes);
    connect(&playback, &Playback::moved, this, &FactList::refresh);
    refresh();
}

void FactList::listNodes() {
    node_->clear();
    const TracePtr trace = playback_.trace();
    if (!trace) return;
    for (const NodeId node : trace->nodes.ids()) node_->addItem(toQString(trace->nameOf(node)));
    node_->setCurrentIndex(static_cast<int>(playback_.place().node.index));
}

void FactList::refresh() {
    const TracePtr trace = playback_.trace();
    const simulate::Place place = playback_.place();
    const NodeTrace* node = trace ? &trace->nodes[place.node] : nullptr;
    const bool ticked = node != nullptr && place.tick < node->ticks.size();
    facts_ = ticked ? node->factsAt(place.tick) : std::vector<Fact>();
    std::vector<ListRow> rows;
    for (const Fact& fact : facts_) {
        const QString text = toQString(toString(fact));
        const Tick since = node->spanOf(fact, place.tick)->first;
        rows.push_back({{}, text, {}, tr("%1\nHolds since tick %2").arg(text).arg(since)});
    }
    model_->setRows(std::move(rows));
    list_->setCurrentIndex(model_->index(0, 0));

    const QSignalBlocker quiet(tick_);
    tick_->setMaximum(ticked ? static_cast<int>(node->ticks.size()) - 1 : 0);
    tick_->setValue(static_cast<int>(place.tick));
    tick_->setEnabled(ticked);
    node_->setCurrentIndex(static_cast<int>(place.node.index));
    why_->setEnabled(!facts_.empty());
    crash_->setEnabled(node != nullptr && !trace->executable->deployment()[place.node].isClient() &&
                       node->stoppedStep.value_or(SIZE_MAX) > playback_.step());
}

void FactList::offerTicks() {
    ticks_->clear();
    const TracePtr trace = playback_.trace();
    const NodeId node = playback_.place().node;
    const auto offer = [&](const QString& text, const TickEvent& tick) {
        ticks_->addAction(text, this, [this, tick] { playback_.perform(tick); });
    };
    TickEvent all{node, {}, {}};
    for (const MessageId id : trace->messages.ids()) {
        const Message& message = trace->messages[id];
        if (message.to == node && message.inFlightAt(playback_.step()) && !playback_.held().contains(id))
            all.messages.push_back(id);
    }
    if (!all.messages.empty())
        offer(tr("With the %1 on the way to it").arg(countOf(all.messages.size(), "message")), all);
    const auto& timers = trace->executable->timers(*trace->executable->deployment()[node].component);
    for (const TimerId timer : timers.ids())
        offer(tr("With the timer %1").arg(toQString(timers[timer].name)), {node, {}, {timer}});
    offer(tr("With no input"), {node, {}, {}});
}

}  // namespace perdix::widgets
