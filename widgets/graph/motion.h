#pragma once

#include <QObject>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "widgets/common/latest_job.h"
#include "widgets/graph/flights.h"

class QMenu;

namespace perdix::simulate {
class Prover;
}  // namespace perdix::simulate

namespace perdix::widgets {

class Document;
class Playback;

/// The simulated run as the graph shows it: the messages in flight, and the rules that fired in the current step. It
/// shows nothing unless the run is of the diagram's program.
class Motion : public QObject {
    Q_OBJECT

public:
    Motion(const Document& document, Playback& playback);

    /// Null, or a diagram of the document's current variant. It must last until the next call.
    void setDiagram(const Diagram* diagram);

    bool showsRun() const { return trace_ != nullptr; }
    /// The run that the trace shows is that of the original, while the diagram has steps.
    bool runIsOfOriginal() const;
    bool busy() const { return finding_.running(); }
    const std::vector<Flight>& flights() const { return flights_; }
    std::vector<Envelope> envelopes() const;
    /// The point is in the diagram's coordinates.
    std::optional<Envelope> envelopeAt(QPointF point) const;
    /// As rules of the folded program.
    const std::set<RuleRef>& fired() const { return fired_; }

    /// HTML for its tooltip.
    QString describe(const Envelope& envelope) const;
    /// Pauses the run, and fills the menu with what can be done to these messages.
    void offerActions(const Envelope& envelope, QMenu& menu);

signals:
    /// Anything but the phase has changed.
    void changed();
    void advanced();

private:
    bool runIsOfDocument() const;
    void refresh();
    void findFired();
    QString nameOf(MessageId message) const;
    void addActions(MessageId message, QMenu& menu);

    const Document& document_;
    Playback& playback_;
    const Diagram* diagram_ = nullptr;
    /// Null while no run is shown.
    TracePtr trace_;
    std::size_t step_ = 0;
    std::vector<Flight> flights_;
    std::set<RuleRef> fired_;
    /// Of `trace_`. It is slow to make, so the first search makes it, and later ones use it again.
    std::shared_ptr<const simulate::Prover> prover_;
    LatestJob finding_;
};

}  // namespace perdix::widgets
