// A parcel is anything that the checker counts, such as a message or a firing of a timer. Each distinct one has a
// number.
#pragma once

#include <map>

#include "core/language/terms.h"
#include "core/simulate/scenario.h"
#include "core/verify/influence.h"

namespace perdix::verification {

using ParcelId = Id<struct ParcelTag>;

enum class ParcelKind : std::uint8_t {
    /// An input of the scenario that the client has yet to send.
    Unsent,
    /// One way to send it, with its values. A state has it only while it is in flight.
    Input,
    /// It has been sent in that way.
    Sent,
    Timer,
    Message,
    Output,
    /// A fault that may still happen.
    Fault,
};

/// Where a message comes from, as far as the faults of a search can tell.
enum class Origin : std::uint8_t {
    Outside,
    /// Another node of the receiver's fault domain, so a restart loses it.
    Domain,
    /// The receiver itself, or a node that would send it again. A restart loses it too, but a drop only delays it.
    Reliable,
};

enum class FaultKind : std::uint8_t { Drop, Crash, Restart };

/// A client counts an output as received never, once or many times. This also bounds the copies of a message that
/// follows from one that stays true by way of a change of state.
inline constexpr std::uint32_t manyCopies = 2;
/// So many copies of one message end the search.
inline constexpr std::uint32_t mostCopies = 254;
/// The ω counter of a coverability search. It stands for any number of copies, since the sender could have sent as many
/// as a run needs. Taking one copy leaves ω. Taking two in one tick stands for taking all that are left.
inline constexpr std::uint32_t omega = 255;

struct Parcel {
    ParcelKind kind = ParcelKind::Message;
    NodeId to;
    ChannelId channel;
    std::vector<Value> values;
    TimerId timer;
    /// Set for what a node can take, and for an input that is not sent yet.
    const PortTraits* traits = nullptr;
    /// For an `Input` and a `Sent`: the input's `Unsent`.
    ParcelId unsent;
    /// For an `Input`: its `Sent`.
    ParcelId sent;
    /// For an output: some input may be waiting for it.
    bool isAwaited = false;
    Origin origin = Origin::Outside;
};

/// A message has been found to stay true, so fewer of its copies are counted, and the search must start again.
struct CountingChanged {};

/// The first parcels are the `Unsent` of the scenario's inputs, in order.
class Parcels {
public:
    Parcels(const ProgramPtr& program, const Executable& executable, const FaultBounds& faults);

    const Parcel& operator[](ParcelId id) const { return parcels_[id]; }
    const std::vector<simulate::ScenarioInput>& inputs() const { return inputs_; }
    const std::vector<ParcelId>& timers() const { return timers_; }
    ParcelId faultOf(FaultKind kind) const { return ParcelId(inputs_.size() + static_cast<std::size_t>(kind)); }
    const std::string& nameOfTimer(ParcelId timer) const {
        return executable_.program().relations[portsOf(timer).front().relation].name;
    }
    /// The rules whose matches may depend on the timer.
    std::vector<RuleRef> rulesAfter(ParcelId timer) const;
    /// The timers on which the facts of these relations may depend.
    std::vector<ParcelId> timersBehind(const Names& relations) const;
    const Influence& influence() const { return influence_; }

    /// The ways to send inputs that these awaited outputs allow, by input and then in their order. Null unless the next
    /// function has been called for them.
    const std::vector<ParcelId>* inputsAfter(const std::vector<ParcelId>& outputs) const;
    void allowInputsAfter(const std::vector<ParcelId>& outputs);

    Origin originOf(NodeId from, NodeId to) const;
    ParcelId message(NodeId from, NodeId to, ChannelId channel, std::vector<Value> values);
    /// The parcel that is like this one, but for its node and its values. The node must be of the same component.
    ParcelId counterpartOf(ParcelId id, NodeId to, std::vector<Value> values);
    /// Of a parcel that has traits. A bundle's marker comes last.
    std::vector<InputPort> portsOf(ParcelId id) const;
    bool canBeDropped(ParcelId id) const {
        return parcels_[id].kind == ParcelKind::Message && parcels_[id].origin != Origin::Reliable;
    }
    /// Whether `Bounds::copies` applies to it.
    bool hasBoundOnCopies(ParcelId id) const { return enoughCopies(id) == mostCopies && parcels_[id].traits->endless; }
    /// What the client sees of an output. A further client's fact is located, so that it counts who gets an answer.
    std::vector<Fact> factsReceived(NodeId client, ChannelId channel, const std::vector<Value>& values) const;
    /// More copies than this are as good as so many. `mostCopies` if each may count.
    std::uint32_t enoughCopies(ParcelId id) const;
    /// The count for a message that can be sent any number of times: ω, or 1 if a second copy has no effect.
    std::uint32_t omegaOf(ParcelId id) const;
    /// Notes that the message stays true. Returns whether that is news.
    bool markEndless(ParcelId id);
    bool anyEndless() const { return anyEndless_; }

private:
    std::vector<InputPort> portsOf(NodeId to, ChannelId channel) const;
    const PortTraits* traitsOf(const std::vector<InputPort>& ports);

    ParcelId message(Origin origin, NodeId to, ChannelId channel, std::vector<Value> values);
    ParcelId inputFor(ParcelId unsent, const SendEvent& send);
    bool isAwaited(const Parcel& output) const;

    const Executable& executable_;
    FaultBounds faults_;
    Influence influence_;
    std::vector<simulate::ScenarioInput> inputs_;
    std::vector<ParcelId> timers_;
    IdVector<ParcelId, Parcel> parcels_;
    std::map<std::tuple<NodeId, ChannelId, std::vector<Value>, Origin>, ParcelId> messages_;
    std::map<std::tuple<ParcelId, NodeId, Fact>, ParcelId> ways_;
    std::map<std::vector<ParcelId>, std::vector<ParcelId>> inputsAfter_;
    std::map<std::vector<InputPort>, PortTraits> traits_;
    bool anyEndless_ = false;
};

}  // namespace perdix::verification
