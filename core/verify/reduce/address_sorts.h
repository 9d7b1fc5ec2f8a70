// Which of a program's addresses name nodes, and which nodes its rules can tell apart.
//
// It infers sorts, as a type checker does. Two places have one sort if a value can get from one to the other, or be
// compared with it. A sort *names nodes* if it has `self` or the destination of a message. To rename nodes is to change
// the addresses of those sorts. Any other address is mere data, such as the `server[0]` in a dummy entry of a log.
//
// A rule that only tests addresses for equality works alike on renamed facts. Other uses *pin* nodes:
//   `leader(server[0])`                                   pins that instance, if the sort names nodes
//   `instance(me, i)`, `hash(me, h)`, `a < b`, `min<a>`   pin all instances whose addresses the sort may hold
//
// `choose<a>` and `index<>` use the order of addresses only to break ties. They pin likewise, unless ties may go any
// way.
#pragma once

#include "core/verify/reduce/question.h"

namespace perdix::verification {

using SortId = Id<struct SortTag>;

enum class Ties : std::uint8_t { ByOrder, AnyWay };

class AddressSorts {
public:
    using AddressMap = std::function<Address(const Address&)>;

    /// It covers the components' rules, the scenario and the question's properties.
    AddressSorts(const Question& question, const std::set<Fact>& staticFacts, Ties ties);

    /// Whether the address is one of a component or an instance that is pinned.
    bool isPinned(const Address& address) const;
    /// Whether the component breaks a tie among addresses that name nodes, where that has pinned none.
    bool breaksTies(const std::string& component) const { return tieBreakers_.contains(component); }

    /// These give the sort of a tuple of all values. It is unset if nothing uses them.
    std::optional<SortId> sortOf(const std::string& relation) const;
    std::optional<SortId> sortOf(ChannelId channel) const { return channels_[channel]; }
    /// Of a tuple's item, or without a position of a set's elements.
    std::optional<SortId> partOf(std::optional<SortId> sort, std::optional<std::size_t> position) const;
    bool namesNodes(std::optional<SortId> sort) const { return sort && sorts_[rootOf(*sort)].namesNodes; }

    void rename(std::vector<Value>& values, std::optional<SortId> sort, const AddressMap& map) const;

private:
    struct Sort {
        SortId parent;
        std::map<std::optional<std::size_t>, SortId> parts;
        /// The components whose addresses it may hold, and the addresses that are written in it.
        Names components;
        std::set<Address> constants;
        bool namesNodes = false;
        /// A rule does more with its values than to test them for equality.
        bool isInspected = false;
    };
    class Inference;

    SortId rootOf(SortId sort) const;
    void rename(Value& value, std::optional<SortId> sort, const AddressMap& map) const;
    bool holdsNodes(SortId id, std::set<SortId>& seen) const;
    void pin(SortId id, bool isInspected, std::set<std::pair<SortId, bool>>& seen);

    IdVector<SortId, Sort> sorts_;
    std::map<std::string, SortId> relations_;
    IdVector<ChannelId, std::optional<SortId>> channels_;
    Names pinnedComponents_;
    std::set<Address> pinnedInstances_;
    Names tieBreakers_;
};

}  // namespace perdix::verification
