#include "widgets/trace/facts_pane.h"

#include <QComboBox>
#include <QEvent>
#include <QGridLayout>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QScrollBar>
#include <QSpinBox>
#include <algorithm>
#include <functional>

#include "core/language/terms.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/playback.h"
#include "widgets/trace/node_card.h"
#include "widgets/trace/space_time.h"

namespace perdix::widgets {
namespace {

/// In characters and lines.
constexpr QSize smallestCard(40, 11);
constexpr int cardGap = 4;

int dividedUp(int whole, int part) {
    return (whole + part - 1) / part;
}

QWidget* makeKeyToMarks() {
    const auto entry = [](FactChange change, TextRole role, const QString& meaning) {
        QLabel* label = makeLabel(role, markup('`' + markOf(change) + "` " + meaning));
        label->setWordWrap(false);
        label->setMinimumWidth(0);
        return label;
    };
    return sideBySide({entry(FactChange::Added, TextRole::Success, FactsPane::tr("new")),
                       entry(FactChange::Removed, TextRole::Error, FactsPane::tr("gone")),
                       entry(FactChange::Passing, TextRole::Caution, FactsPane::tr("came and went"))},
                      8);
}

}  // namespace

FactsPane::FactsPane(Playback& playback)
    : playback_(playback),
      filter_(makeFilterField(tr("Filter the facts"), tr("Nodes or relations"))),
      board_(new QFrame),
      grid_(new QGridLayout(board_)),
      scroller_(new QScrollBar(Qt::Horizontal)),
      node_(new QComboBox),
      tick_(new QSpinBox),
      why_(new QAction(tr("Why?"), this)),
      crash_(new QAction(tr("Crash"), this)),
      ticks_(new QMenu(this)) {
    filter_->setToolTip(tr("Shows only the nodes and the relations whose names have one of these words"));
    board_->setProperty("role", "sheet");
    board_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    board_->installEventFilter(this);
    grid_->setContentsMargins(cardGap, cardGap, cardGap, 0);
    grid_->setSpacing(cardGap);
    scroller_->setAccessibleName(tr("More nodes"));
    stack(this, {makePaneHeader({}, {filter_, makeKeyToMarks()}), board_, scroller_, makeNodeControls()});

    connect(filter_, &QLineEdit::textChanged, this, &FactsPane::applyFilter);
    connect(scroller_, &QScrollBar::valueChanged, this, &FactsPane::refreshCards);
    connect(&playback, &Playback::changed, this, &FactsPane::listNodes);
    connect(&playback, &Playback::moved, this, &FactsPane::followPlace);
    refreshControls();
}

QWidget* FactsPane::makeNodeControls() {
    node_->setAccessibleName(tr("Node"));
    node_->setProperty("code", true);
    node_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    tick_->setAccessibleName(tr("Tick"));
    tick_->setToolTip(tr("Shows this one tick of the node"));
    tick_->setPrefix(tr("tick "));
    tick_->setKeyboardTracking(false);
    why_->setToolTip(tr("Shows the proof tree of the selected fact"));
    auto* tickNow = new QPushButton(tr("Tick now"));
    tickNow->setToolTip(tr("Lets this node tick, in place of the rest of the run"));
    tickNow->setProperty("role", "menu");
    tickNow->setMenu(ticks_);

    connect(node_, &QComboBox::activated, this, [this](int index) { playback_.goToNode(NodeId(index)); });
    connect(tick_, &QSpinBox::valueChanged, this, [this](int tick) {
        singleTick_ = {playback_.place().node, static_cast<Tick>(tick)};
        playback_.goToPlace(*singleTick_);
    });
    connect(why_, &QAction::triggered, this, [this] {
        if (const NodeCard* card = cardWithSelection())
            emit factChosen(Fact(card->selected()->fact), {card->node(), card->selected()->tick});
    });
    connect(crash_, &QAction::triggered, this,
            [this] { playback_.perform(CrashEvent{playback_.place().node, isNodeDown()}); });
    connect(crash_, &QAction::changed, tickNow,
            [this, tickNow] { tickNow->setEnabled(crash_->isEnabled() && !isNodeDown()); });
    connect(ticks_, &QMenu::aboutToShow, this, &FactsPane::offerTicks);
    return makeStrip({node_, tick_, tickNow, makeButton(crash_), makeButton(why_)});
}

bool FactsPane::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::Resize || event->type() == QEvent::Show) {
        arrange();
        followPlace();
    }
    return false;
}

void FactsPane::listNodes() {
    if (trace_ == playback_.trace()) return;
    trace_ = playback_.trace();
    singleTick_.reset();
    // Their facts are of another run.
    qDeleteAll(std::exchange(cards_, {}));
    lanes_ = trace_ ? orderOfLanes(*trace_) : std::vector<NodeId>();
    node_->clear();
    for (std::size_t node = 0; node < lanes_.size(); ++node) node_->addItem(toQString(trace_->nameOf(NodeId(node))));
    applyFilter();
}

void FactsPane::applyFilter() {
    listed_ = lanes_;
    std::erase_if(listed_, [this](NodeId node) { return trace_->executable->deployment()[node].isClient(); });
    const auto nameOf = [this](NodeId node) { return toQString(trace_->nameOf(node)); };
    QStringList nodeWords;
    relationWords_.clear();
    for (const QString& word : wordsOf(filter_->text())) {
        const auto hasWord = [&](NodeId node) { return containsAny(nameOf(node), {word}); };
        (std::ranges::any_of(listed_, hasWord) ? nodeWords : relationWords_) << word;
    }
    if (!nodeWords.isEmpty())
        std::erase_if(listed_, [&](NodeId node) { return !containsAny(nameOf(node), nodeWords); });
    const auto hasMatchingRelation = [this](NodeId node) {
        const std::optional<ComponentId> component = trace_->executable->deployment()[node].component;
        const auto isNamed = [this](const Atom* atom) { return containsAny(toQString(atom->name), relationWords_); };
        return std::ranges::any_of(trace_->executable->program().component(*component).rules, [&](const Rule& rule) {
            return (!rule.destination && isNamed(&rule.head)) || std::ranges::any_of(atomsOf(rule.body), isNamed);
        });
    };
    if (!relationWords_.isEmpty() && std::ranges::any_of(listed_, hasMatchingRelation))
        std::erase_if(listed_, std::not_fn(hasMatchingRelation));
    arrange();
    refreshCards();
}

void FactsPane::arrange() {
    const int nodes = static_cast<int>(listed_.size());
    const int across = std::max(1, board_->width() / (smallestCard.width() * fontMetrics().averageCharWidth()));
    const int down = std::max(1, board_->height() / (smallestCard.height() * fontMetrics().height()));
    rows_ = std::clamp(dividedUp(nodes, across), 1, down);
    const int columns = std::min(across, dividedUp(nodes, rows_));
    const int count = rows_ * columns;
    while (std::ssize(cards_) > count) {
        delete cards_.back();
        cards_.pop_back();
    }
    while (std::ssize(cards_) < count) cards_.push_back(makeCard());
    for (int index = 0; index < count; ++index) {
        grid_->removeWidget(cards_[index]);
        grid_->addWidget(cards_[index], index % rows_, index / rows_);
    }
    const QSignalBlocker quiet(scroller_);
    scroller_->setRange(0, dividedUp(nodes, rows_) - columns);
    scroller_->setPageStep(std::max(1, columns));
    scroller_->setEnabled(scroller_->maximum() > 0);
}

NodeCard* FactsPane::makeCard() {
    auto* card = new NodeCard;
    QSizePolicy keepsRoom = card->sizePolicy();
    keepsRoom.setRetainSizeWhenHidden(true);
    card->setSizePolicy(keepsRoom);
    card->hide();
    connect(card, &NodeCard::pressed, this, [this, card] {
        playback_.setPlaying(false);
        if (card->node() != playback_.place().node) playback_.goToNode(card->node());
    });
    connect(card, &NodeCard::selectionChanged, this, [this] { why_->setEnabled(cardWithSelection() != nullptr); });
    connect(card, &NodeCard::activated, why_, &QAction::trigger);
    return card;
}

void FactsPane::followPlace() {
    if (singleTick_ != playback_.place()) singleTick_.reset();
    const auto found = std::ranges::find(listed_, playback_.place().node);
    if (found != listed_.end()) {
        const QSignalBlocker quiet(scroller_);
        const int column = static_cast<int>(found - listed_.begin()) / rows_;
        scroller_->setValue(std::clamp(scroller_->value(), column - scroller_->pageStep() + 1, column));
    }
    refreshCards();
    refreshControls();
}

NodeMoment FactsPane::momentOf(NodeId node) const {
    const NodeMoment moment = momentAt(*trace_, node, playback_.step());
    const simulate::Place place = playback_.place();
    if (node != place.node || !moment.marksChanges) return moment;
    // A step leads to its first tick. Going to the node leads to its last. Any other tick was picked for itself.
    const bool picked = singleTick_ == place || (place.tick > moment.ticks->first && place.tick < moment.ticks->last);
    return picked ? NodeMoment{node, TickSpan{place.tick, place.tick}, true} : moment;
}

void FactsPane::refreshCards() {
    if (!trace_ || !isVisible()) return reading_.cancel();
    std::vector<NodeMoment> moments;
    const auto first = static_cast<std::size_t>(scroller_->value()) * rows_;
    for (std::size_t index = first; index < std::min(listed_.size(), first + cards_.size()); ++index)
        moments.push_back(momentOf(listed_[index]));
    const auto read = [trace = trace_, moments, words = relationWords_] {
        std::vector<NodeFacts> all;
        all.reserve(moments.size());
        for (const NodeMoment& moment : moments) all.push_back(factsOf(*trace, moment, words));
        return all;
    };
    reading_.start(read, [this](const std::vector<NodeFacts>& all) {
        for (std::size_t index = 0; index < cards_.size(); ++index) {
            cards_[index]->setVisible(index < all.size());
            if (index >= all.size()) continue;
            const NodeId node = all[index].moment.node;
            cards_[index]->present(toQString(trace_->nameOf(node)), std::ranges::find(lanes_, node) - lanes_.begin(),
                                   trace_->nodes[node].isDownAt(playback_.step()), all[index]);
            cards_[index]->setCurrent(node == playback_.place().node);
        }
        why_->setEnabled(cardWithSelection() != nullptr);
    });
}

const NodeCard* FactsPane::cardWithSelection() const {
    const NodeCard* found = nullptr;
    for (const NodeCard* card : cards_) {
        if (card->isVisible() && card->selected() != nullptr && (found == nullptr || card->isAncestorOf(focusWidget())))
            found = card;
    }
    return found;
}

void FactsPane::refreshControls() {
    const simulate::Place place = playback_.place();
    const NodeTrace* node = trace_ ? &trace_->nodes[place.node] : nullptr;
    const bool ticked = node != nullptr && place.tick < node->ticks.size();
    const QSignalBlocker quiet(tick_);
    tick_->setMaximum(ticked ? static_cast<int>(node->ticks.size()) - 1 : 0);
    tick_->setValue(static_cast<int>(place.tick));
    tick_->setEnabled(ticked);
    node_->setCurrentIndex(static_cast<int>(place.node.index));
    why_->setEnabled(cardWithSelection() != nullptr);
    crash_->setEnabled(node != nullptr && !trace_->executable->deployment()[place.node].isClient());
    crash_->setText(isNodeDown() ? tr("Restart") : tr("Crash"));
    crash_->setToolTip(isNodeDown() ? tr("Starts this node again from its log, in place of the rest of the run")
                                    : tr("Stops this node, in place of the rest of the run. You can then restart it"));
}

bool FactsPane::isNodeDown() const {
    return trace_ && trace_->nodes[playback_.place().node].isDownAt(playback_.step());
}

void FactsPane::offerTicks() {
    // The entries are for this very step.
    playback_.setPlaying(false);
    ticks_->clear();
    const NodeId node = playback_.place().node;
    const auto offer = [&](const QString& text, const TickEvent& tick) {
        ticks_->addAction(text, this, [this, tick] { playback_.perform(tick); });
    };
    TickEvent all{node, {}, {}};
    for (const MessageId id : trace_->messages.ids()) {
        const Message& message = trace_->messages[id];
        if (message.to == node && message.inFlightAt(playback_.step()) && !playback_.held().contains(id))
            all.messages.push_back(id);
    }
    if (!all.messages.empty())
        offer(tr("With the %1 on the way to it").arg(countOf(all.messages.size(), "message")), all);
    const auto& timers = trace_->executable->timers(*trace_->executable->deployment()[node].component);
    for (const TimerId timer : timers.ids())
        offer(tr("With the timer %1").arg(toQString(timers[timer].name)), {node, {}, {timer}});
    offer(tr("With no input"), {node, {}, {}});
}

}  // namespace perdix::widgets
