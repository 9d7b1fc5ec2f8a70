#pragma once

#include "core/rewrite/decouple/cut.h"
#include "core/rewrite/judgement.h"
#include "core/rewrite/rule_writer.h"

namespace perdix::rewrite {

/// A program in the middle of a decoupling: the rules are in their halves, and each kind adds what connects them.
class Division {
public:
    /// Messages and timers for the `taken` relations go straight to the new component. Clients' go through a relay.
    Division(const Cut& cut, const std::string& name, const Judgement& judgement, std::set<RelationId> taken);

    Component& half(Half which) { return which == Half::Moving ? moved_ : result_.syntax.components[cut_.component()]; }
    const language::Placement& placement() const { return result_.placement; }
    /// For generated rules about this relation, which is `${r}`, with its columns bound.
    RuleWriter writerFor(RelationId relation, language::RuleRole role);

    /// Whether the staying half passes clients' facts of the relation on, and does not take them itself.
    bool isRelayed(RelationId relation) const;

    /// Sends the relation's facts to the other half, each alone.
    void forward(RelationId relation, Half from);
    /// Adds a relation to the batches from one half, and returns the name under which it arrives in the other. The
    /// writer has its columns.
    std::string batch(const std::string& relation, const RuleWriter& writer, Half from);
    /// Gives the other half its own copy of a rule.
    void mirror(RuleRef rule);
    /// Adds a generated copy of a rule to a half, for the caller to adapt.
    Rule& addCopy(RuleRef rule, Half to);

    language::Revision finish();

private:
    void place(const Declaration& declaration);
    void keepNamesOf(RelationId id);
    bool isSentOnlyByMoving(RelationId relation) const;
    bool canTravelAsItself(RelationId id) const;
    void declareOrphans(Half which);

    const Cut& cut_;
    const CheckedProgram& program_;
    const Component& original_;
    language::Revision result_;
    Component moved_;
    std::set<RelationId> taken_;

    std::set<RuleRef> mirrored_;
};

}  // namespace perdix::rewrite
