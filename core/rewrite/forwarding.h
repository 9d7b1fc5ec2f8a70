// The two ways to get facts to a component that has taken over some work: redirect their senders, or forward them.
#pragma once

#include "core/analysis/analyses.h"
#include "core/language/revision.h"

namespace perdix::rewrite {

/// Sends the messages that a component gets for one relation to the same instance of another. The senders must still
/// be in the components that they have in the analysed program.
void redirectSenders(const Analyses& analyses, ComponentId from, RelationId relation, ComponentUid to,
                     language::Placement& placement);

/// The channel for a rule of the form `r@me(x) :~ …, self(me)`, whose facts are meant for the other component.
language::Placement::Channel channelBetween(const Component& from, const Component& to, const Rule& sender);

/// Adds `r@me(x) :~ r(x), self(me)` to one component, on a channel to the other. If the relation cannot keep its name
/// on the way, it takes a fresh one, and a rule of the receiver gives the old one back.
void addForwarding(RelationId id, bool keepsName, Component& from, Component& to, language::Revision& revision);

}  // namespace perdix::rewrite
