// Relays and coordinators: the nodes that a partitioning puts between a component and those that talk to it.
#pragma once

#include <QString>
#include <optional>

#include "core/language/provenance.h"
#include "core/rewrite/variant.h"

namespace perdix::widgets {

struct Intermediary {
    /// `Relay` or `Coordinator`.
    language::ComponentRole role = language::ComponentRole::Relay;
    /// The component that it serves, in the folded program, and itself in the expanded one.
    ComponentId served;
    ComponentId running;

    auto operator<=>(const Intermediary&) const = default;
};

/// Unset if that component of the expanded program runs the user's rules.
std::optional<Intermediary> asIntermediary(const Variant& variant, ComponentId running);
std::optional<Intermediary> intermediaryOf(const Variant& variant, ComponentId served, language::ComponentRole role);

/// The relay, if it passes this input on by itself, so that the partitions never see it.
std::optional<Intermediary> relayKeeping(const Variant& variant, ComponentId component, RelationId input);
/// The coordinator, if it is the one to hand this input to the partitions.
std::optional<Intermediary> coordinatorOrdering(const Variant& variant, ComponentId component, RelationId input);
/// The coordinator, if it joins the partitions' shares of this message, and sends it.
std::optional<Intermediary> coordinatorSending(const Variant& variant, ComponentId component, RelationId message);

/// Which partition gets a fact of the input: "by id", or "to all". Empty unless the component is partitioned.
QString routingOf(const CheckedProgram& program, ComponentId component, RelationId input);

}  // namespace perdix::widgets
