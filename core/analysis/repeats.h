// What follows when a node gets the same message a second time.
#pragma once

#include <cstdint>

#include "core/language/checked_program.h"

namespace perdix {

class Analyses;

enum class RepeatEffect : std::uint8_t {
    /// The receivers only copy it into persisted relations, which already have it.
    None,
    /// At most, clients get again an output that they have had.
    RepeatsOutputs,
    /// It is joined, negated or aggregated in the tick in which it arrives, so anything may follow.
    Unknown,
};

class Repeats {
public:
    explicit Repeats(const Analyses& analyses);

    /// Of a repeat that arrives at this component.
    RepeatEffect effectAt(ComponentId component, RelationId relation) const { return effects_[component][relation]; }
    /// Of a repeat of this rule's message, at any of its receivers, clients included.
    RepeatEffect effectOf(RuleRef messageRule) const;
    /// Whether no node that gets the relation does more with a repeat than to repeat outputs.
    bool onlyRepeatOutputs(RelationId relation) const;

private:
    RepeatEffect effectThrough(RuleRef reader) const;

    const Analyses& analyses_;
    IdVector<ComponentId, IdVector<RelationId, RepeatEffect>> effects_;
};

}  // namespace perdix
