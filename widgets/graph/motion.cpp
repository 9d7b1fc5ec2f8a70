#include "widgets/graph/motion.h"

#include <QMenu>
#include <ranges>

#include "core/simulate/proof/firings.h"
#include "core/simulate/proof/prover.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/playback.h"
#include "widgets/graph/marks.h"

namespace perdix::widgets {
namespace {

constexpr std::size_t mostMessagesListed = 12;
constexpr qsizetype longestFact = 70;

struct Firings {
    std::shared_ptr<const simulate::Prover> prover;
    std::set<RuleRef> rules;
};

}  // namespace

Motion::Motion(const Document& document, Playback& playback) : document_(document), playback_(playback) {
    connect(&playback, &Playback::changed, this, &Motion::refresh);
    connect(&playback, &Playback::moved, this, &Motion::refresh);
    connect(&playback, &Playback::animated, this, &Motion::advanced);
}

void Motion::setDiagram(const Diagram* diagram) {
    diagram_ = diagram;
    refresh();
}

bool Motion::runIsOfDocument() const {
    // The playback hears of a new snapshot before the diagram is replaced.
    return diagram_ != nullptr && playback_.recording() && document_.matches(*playback_.recording()->snapshot) &&
           &diagram_->variant.folded() == &document_.snapshot()->current.folded();
}

bool Motion::runIsOfOriginal() const {
    return runIsOfDocument() && playback_.recording()->side == Side::Original && playback_.recording()->rewritten;
}

void Motion::refresh() {
    const TracePtr trace = runIsOfDocument() && !runIsOfOriginal() ? playback_.trace() : nullptr;
    const bool sameMoment = trace == trace_ && playback_.step() == step_;
    if (trace != trace_) prover_.reset();
    trace_ = trace;
    step_ = playback_.step();
    flights_ = trace_ ? flightsAt(*diagram_, *trace_, step_) : std::vector<Flight>();
    if (!sameMoment) findFired();
    emit changed();
}

void Motion::findFired() {
    fired_.clear();
    if (!trace_) return finding_.cancel();
    const auto find = [trace = trace_, known = prover_, step = step_, variant = diagram_->variant] {
        return guarded([&]() -> Outcome<Firings> {
            Firings found{known ? known : std::make_shared<const simulate::Prover>(trace)};
            for (const RuleRef rule : simulate::rulesFiredAt(*found.prover, step)) {
                if (const std::optional<RuleRef> folded = variant.foldedRule(rule)) found.rules.insert(*folded);
            }
            return {std::move(found), {}};
        });
    };
    // A query that passes a limit leaves the rules unlit.
    finding_.start(find, [this](const Outcome<Firings>& found) {
        if (!found.value) return;
        prover_ = found.value->prover;
        fired_ = found.value->rules;
        emit changed();
    });
}

std::vector<Envelope> Motion::envelopes() const {
    if (!trace_) return {};
    return envelopesOf(flights_, *diagram_, *trace_, static_cast<double>(step_) + playback_.phase(), playback_.held());
}

std::optional<Envelope> Motion::envelopeAt(QPointF point) const {
    const std::vector<Envelope> all = envelopes();
    for (const Envelope& envelope : std::views::reverse(all)) {
        if (QLineF(point, envelope.centre).length() <= envelopeSize.width() * 0.6) return envelope;
    }
    return std::nullopt;
}

QString Motion::nameOf(MessageId message) const {
    const QString fact = toQString(toString(trace_->labelOf(message)));
    return fact.size() > longestFact ? fact.left(longestFact - 2) + "…)" : fact;
}

QString Motion::describe(const Envelope& envelope) const {
    QString html;
    for (const MessageId id : envelope.messages | std::views::take(mostMessagesListed)) {
        const Message& message = trace_->messages[id];
        QString way = tr("from `%1` to `%2`, sent at step %3")
                          .arg(toQString(trace_->nameOf(message.from)), toQString(trace_->nameOf(message.to)))
                          .arg(message.sentStep);
        if (envelope.held) way += tr(", held");
        if (!std::ranges::find(flights_, id, &Flight::message)->edge) way += tr(". The graph has no arrow for it");
        html += "<p>" + codeMarkup(nameOf(id)) + "<br>" + markup(way) + "</p>";
    }
    if (envelope.messages.size() > mostMessagesListed)
        html += "<p>" + markup(tr("and %1 more").arg(envelope.messages.size() - mostMessagesListed)) + "</p>";
    return html + markup(tr("Click to hold, drop or deliver."));
}

void Motion::offerActions(const Envelope& envelope, QMenu& menu) {
    playback_.setPlaying(false);
    for (const MessageId id : envelope.messages | std::views::take(mostMessagesListed)) {
        const QString title =
            tr("%1 to %2").arg(nameOf(id), toQString(trace_->nameOf(trace_->messages[id].to))).replace('&', "&&");
        const bool alone = envelope.messages.size() == 1;
        if (alone) menu.addAction(title)->setEnabled(false);
        addActions(id, alone ? menu : *menu.addMenu(title));
    }
}

void Motion::addActions(MessageId message, QMenu& menu) {
    const auto add = [&](const QString& text, auto act) {
        // In a run that has replaced this one meanwhile, the number means another message.
        menu.addAction(text, this, [this, act, trace = trace_] {
            if (trace == trace_) act();
        });
    };
    const bool held = playback_.held().contains(message);
    add(held ? tr("Release") : tr("Hold"), [this, message, held] { playback_.setHeld(message, !held); });
    add(tr("Drop"), [this, message] { playback_.perform(DropEvent{message}); });
    add(tr("Deliver now"), [this, message] { playback_.deliver(message); });
}

}  // namespace perdix::widgets
