// Where values can come from. It tells where a message can go, also when its address is data, and which attributes
// would spread well over partitions.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <vector>

#include "core/language/checked_program.h"
#include "core/language/terms.h"

namespace perdix {

/// How many different values an attribute is likely to take. A guess, used only to rank keys.
enum class Spread : std::uint8_t {
    /// Constants, addresses, static facts and counts.
    Few,
    /// Whatever clients send, and what is calculated.
    Open,
    /// A workload's `$key` or `$payload`.
    Wide,
    /// A workload's `$id`.
    EveryCommand,
};

/// What may be in an attribute or a variable.
struct Contents {
    /// The components, and `client`, whose addresses it may hold, at any depth. Never too few.
    Names addresses;
    Spread spread = Spread::Few;
};

class ValueFlow {
public:
    explicit ValueFlow(const CheckedProgram& program);

    Spread spreadOf(RelationId relation, std::size_t column) const { return columns_[relation][column].spread; }
    bool mayHoldClient(RelationId relation, std::size_t column) const {
        return columns_[relation][column].addresses.contains(std::string(clientName));
    }
    /// The components, and `client`, that a message rule may address.
    const Names& addressed(RuleRef rule) const { return addressed_.at(rule); }
    /// The same, after the routing of the rule's channels: those that get the messages.
    Names receivers(RuleRef rule) const;
    /// Whether a rule of the program asks the built-in `partition` about the component's addresses.
    bool isPartitionedByRule(const std::string& component) const { return partitionedByRule_.contains(component); }

private:
    const CheckedProgram& program_;
    IdVector<RelationId, std::vector<Contents>> columns_;
    std::map<RuleRef, Names> addressed_;
    Names partitionedByRule_;
};

/// The component that gets a rule's messages for this one.
[[deprecated("see ValueFlow::receivers")]] const std::string& redirected(const Rule& rule,
                                                                         const std::string& addressed);

}  // namespace perdix
