#pragma once

#include "core/rewrite/decouple/cut.h"
#include "core/rewrite/judgement.h"
#include "core/rewrite/rule_writer.h"

namespace perdix {

/// A program in the middle of a decoupling: the rules are in their halves, and each kind adds what connects them.
class Division {
public:
    /// Messages and timers for the `taken` relations go straight to the new component. Clients' go through a relay.
    Division(const Cut& cut, const std::string& name, const Judgement& judgement, std::set<RelationId> taken);

    Component& half(Half which) { return which == Half::Moving ? moved_ : result_.components[cut_.component()]; }
    /// For generated rules about this relation, which is `${r}`, with its columns bound.
    RuleWriter writerFor(RelationId relation, RuleOrigin origin);

    /// Sends the relation's facts to the other half, each alone.
    void forward(RelationId relation, Half from);
    /// Adds a relation to the stream from one half, and returns the name under which it arrives in the other. The
    /// writer has its columns.
    std::string batch(const std::string& relation, const RuleWriter& writer, Half from);
    /// Gives the other half its own copy of a rule.
    void mirror(RuleRef rule);

    Program finish();

private:
    void place(const Declaration& declaration);
    bool isSentOnlyByMoving(RelationId relation) const;
    bool canTravelAsItself(RelationId id) const;
    void declareOrphans(Half which);

    const Cut& cut_;
    const CheckedProgram& program_;
    const Component& original_;
    Program result_;
    Component moved_;
    std::set<RelationId> taken_;
    Names names_;
    std::set<RuleRef> mirrored_;
};

/// Sends the messages that a component gets for one relation to the same instance of another. `result` has the
/// analysed program's rules in their places.
void redirectSenders(const Analyses& analyses, ComponentId from, RelationId relation, const std::string& to,
                     Program& result);

/// Adds `r@me(x) :~ r(x), self(me)` to one component, redirected to the other. If the relation cannot keep its name on
/// the way, it takes a fresh one, and a rule of the receiver gives the old one back.
void addForwarding(const Relation& relation, bool keepsName, Component& from, Component& to, Names& taken);

}  // namespace perdix
