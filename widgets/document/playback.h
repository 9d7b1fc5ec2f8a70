#pragma once

#include <QElapsedTimer>
#include <QObject>
#include <QStringList>
#include <QTimer>
#include <functional>
#include <map>
#include <optional>
#include <set>

#include "core/simulate/proof/proof.h"
#include "core/verify/verify.h"
#include "widgets/common/latest_job.h"
#include "widgets/document/snapshot.h"

namespace perdix::simulate {
class Simulation;
}  // namespace perdix::simulate

namespace perdix::workspace {
struct StoredSchedule;
}  // namespace perdix::workspace

namespace perdix::widgets {

class Document;

/// A simulated run of a snapshot's original, and one of its rewritten program if it has steps.
struct Recording {
    SnapshotPtr snapshot;
    TracePtr original;
    TracePtr rewritten;
    /// The one that the trace shows.
    Side side = Side::Original;
    /// The seed alone gives it again, so nothing is lost by replacing it.
    bool seeded = true;
    /// What the user should know of it: the flaw that it shows, or that it was cut short.
    QString remark;
    /// The remark names a broken property already.
    bool remarkIsOfProperty = false;
    /// For each side, a sentence for each property that its run breaks.
    std::map<Side, QStringList> brokenProperties;
    /// For each side whose run has a flaw, the step at which it first shows.
    std::map<Side, std::size_t> flawSteps;
    /// Set for the run of a check, whose program has another scenario. It is that of the work which was checked.
    SnapshotPtr checkedWork;

    TracePtr& shown() { return side == Side::Original ? original : rewritten; }
    const TracePtr& shown() const { return side == Side::Original ? original : rewritten; }
};

/// The simulated runs that the trace and the proof trees share, and the moment in them at which the user stands.
/// A seeded run follows the document; one that was steered, pasted or found by the checker stays as it is.
/// A new run opens at its start.
class Playback : public QObject {
    Q_OBJECT

public:
    explicit Playback(Document& document);

    const std::optional<Recording>& recording() const { return recording_; }
    /// The shown run; null if there is none.
    TracePtr trace() const { return recording_ ? recording_->shown() : nullptr; }
    bool busy() const { return job_.running(); }
    /// The run is of an earlier source, or of other steps.
    bool outdated() const;

    void simulate(SimulationOptions options);
    void replay(const QString& schedule);
    /// On the source and the steps that it was saved with.
    void replayStored(const workspace::StoredSchedule& schedule);
    /// The same for the counterexample that a check has found in the document as it is.
    void replayCheck(const workspace::StoredSchedule& schedule);
    void showCounterexample(const SnapshotPtr& snapshot, const Counterexample& counterexample);
    void showSide(Side side);
    /// Ends a long run early.
    void stop() { job_.interrupt(); }

    /// How many of the run's events have happened.
    std::size_t step() const { return step_; }
    /// Whether the steps follow each other by themselves.
    bool playing() const { return playing_; }
    /// While it plays: how far the way from this step to the next has come, from 0 to 1. Otherwise 0.
    double phase() const { return phase_; }
    /// At the end of the run, playing starts over. It stops at the end, and whenever the user goes elsewhere.
    void setPlaying(bool playing);
    /// In steps a second. At 0, only `advance` moves the run.
    double speed() const { return speed_; }
    void setSpeed(double speed) { speed_ = speed; }
    /// Plays so many steps further, or a part of one, as the clock does.
    void advance(double steps);
    /// The node and tick whose facts are listed.
    const simulate::Place& place() const { return place_; }
    /// Also goes to the node that acts in that step.
    void goToStep(std::size_t step);
    void goToPlace(simulate::Place place);
    /// Stays at the step, and goes to the node's last tick by then.
    void goToNode(NodeId node);

    /// Each of these drops what came after the step, and goes on differently.
    void perform(const Event& event);
    void deliver(MessageId message);
    /// `motion@chair[0](1)`.
    void send(const QString& input);
    /// Plays the rest of the scenario, and leaves the held messages in flight.
    void playOn();

    const std::set<MessageId>& held() const { return held_; }
    void setHeld(MessageId message, bool held);

signals:
    /// The recording, or `busy` or `outdated`, changed.
    void changed();
    /// The step, the place or the held messages changed. Follows every new recording.
    void moved();
    /// `playing` or `phase` changed.
    void animated();
    void failed(const QString& reason);

private:
    using Work = std::function<Outcome<Recording>(const std::stop_token&)>;
    using Steering = std::function<Diagnostics(simulate::Simulation&, Recording&, const std::stop_token&)>;

    /// The step at which a new run opens.
    enum class Opening : std::uint8_t { Start, SameStep, End };

    void replayOwnProgram(const workspace::StoredSchedule& schedule, const SnapshotPtr& checkedWork);
    void simulateAgain(Opening opening);
    void record(Work work, Opening opening = Opening::Start);
    void announceRun(Opening opening);
    void moveTo(std::size_t step);
    void steer(Steering steering);
    /// Only what is in flight at the step can be held: later messages are made afresh, and others get their numbers.
    void releaseLaterMessages();
    void followDocument();

    Document& document_;
    SimulationOptions options_;
    std::optional<Recording> recording_;
    std::size_t step_ = 0;
    bool playing_ = false;
    double phase_ = 0;
    double speed_ = 1;
    QTimer frames_;
    QElapsedTimer sinceFrame_;
    simulate::Place place_;
    std::set<MessageId> held_;
    LatestJob job_;
};

}  // namespace perdix::widgets
