// A parcel is anything that the checker counts: a message, a firing of a timer, an input that the client has yet to
// send, or an output. Each distinct one has a number.
#pragma once

#include <map>

#include "core/language/terms.h"
#include "core/simulate/scenario.h"
#include "core/verify/influence.h"

namespace perdix::verification {

using ParcelId = Id<struct ParcelTag>;

enum class ParcelKind : std::uint8_t { Input, Timer, Message, Output };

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
    /// Unset for an output.
    const PortTraits* traits = nullptr;
    /// For an output: the inputs that the client may send once it has this.
    std::vector<ParcelId> enables;
};

/// A message has been found to stay true, so fewer of its copies are counted, and the search must start again.
struct CountingChanged {};

/// The scenario's inputs are the first parcels, in order, and the timers follow.
class Parcels {
public:
    Parcels(const ProgramPtr& program, const Executable& executable);

    const Parcel& operator[](ParcelId id) const { return parcels_[id]; }
    const std::vector<simulate::ScenarioInput>& inputs() const { return inputs_; }
    const std::vector<ParcelId>& timers() const { return timers_; }
    /// The rules whose matches may depend on the timer.
    std::vector<RuleRef> rulesAfter(ParcelId timer) const;
    /// The timers on which the facts of these relations may depend.
    std::vector<ParcelId> timersBehind(const Names& relations) const;
    const Influence& influence() const { return influence_; }

    ParcelId message(NodeId to, ChannelId channel, std::vector<Value> values);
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

    const Executable& executable_;
    Influence influence_;
    std::vector<simulate::ScenarioInput> inputs_;
    std::vector<ParcelId> timers_;
    IdVector<ParcelId, Parcel> parcels_;
    std::map<std::tuple<NodeId, ChannelId, std::vector<Value>>, ParcelId> messages_;
    std::map<std::vector<InputPort>, PortTraits> traits_;
    bool anyEndless_ = false;
};

}  // namespace perdix::verification
