// The relations that an import adds to a Molly program: for nodes' names, for time, and for outputs.
#pragma once

#include "core/exchange/draft.h"

namespace perdix::exchange::molly {

class Scaffold {
public:
    /// It keeps clear of the program's names.
    Scaffold(Names taken, std::vector<std::string> nodes);

    bool hasNode(const std::string& name) const { return nodeSet_.contains(name); }

    /// Makes the rule apply on the node of that name alone.
    void confine(Rule& rule, const Term& name) const;
    /// Gives the address of the node of that name.
    Atom named(const Term& address, const Term& name) const { return makeAtom(named_, {address, name}); }
    /// Holds whenever Molly's time moves on.
    Atom beat();
    /// Holds once, when Molly's time comes to that tick.
    Atom now(std::int64_t tick);
    /// Reads the relation as it was at that tick.
    Atom asItWas(Atom atom, std::int64_t tick);

    void writeNames(Draft& draft) const;
    void startComponent(Draft& draft) const;
    /// As much as the functions above have made necessary.
    void writeTime(Draft& draft) const;

private:
    std::string fresh(const std::string& wanted) { return takeFreshName(wanted, taken_); }

    Names taken_;
    std::vector<std::string> nodes_;
    Names nodeSet_;
    std::string component_;
    std::string named_;
    std::string beat_;
    std::string started_;
    std::string now_;
    std::string time_;
    bool beats_ = false;
    std::int64_t lastTick_ = 0;
    /// By relation and tick, the rule that takes each copy.
    std::map<std::pair<std::string, std::int64_t>, Rule> copies_;
};

/// Sends every fact of a relation to clients.
void writeOutput(const std::string& relation, std::vector<std::string> attributes, Draft& draft);

}  // namespace perdix::exchange::molly
