#include "core/teaching/sketch.h"

#include <algorithm>

#include "core/language/placement.h"
#include "core/language/printer.h"
#include "core/language/provenance.h"
#include "core/language/terms.h"
#include "core/teaching/lineage.h"

namespace perdix::teaching {
namespace {

class Sketcher {
public:
    Sketcher(const Variant& variant, const Focus& focus)
        : variant_(variant), program_(variant.folded()), focus_(focus) {}

    FactTree ofRule(RuleUid uid) {
        const RuleRef ref = descendantOf(uid);
        const Rule& rule = program_.rule(ref);
        FactTree tree{describe(rule.head, ref.component), {}};
        ShownFact& fact = tree.fact;
        if (rule.kind == RuleKind::Message) {
            fact = describe(rule.head, std::nullopt);
            fact.site = receiverOf(ref);
            fact.travelled = true;
            const Component* coordinator = coordinatorOf(ref.component);
            const auto sendsIt = [&](const Rule& one) {
                return one.kind == RuleKind::Message && one.head.name == rule.head.name;
            };
            if (coordinator && sealedAtom(rule) && std::ranges::any_of(coordinator->rules, sendsIt))
                fact.hop = Hop{HopKind::Gathered, coordinator->name};
        } else if (const language::Placement::Channel* channel = channelOf(rule.head, ref.component, End::From)) {
            const ComponentId reader = *language::componentWith(program_, channel->to);
            fact = describe(rule.head, reader);
            fact.hop = hopOver(*channel);
        }
        addPremises(tree, ref);
        return tree;
    }

private:
    enum class End : std::uint8_t { From, To };

    /// Of a rule that was split, the half that sends.
    RuleRef descendantOf(RuleUid uid) const {
        const std::vector<RuleRef> halves = rulesFrom(uid, program_);
        const auto sender =
            std::ranges::find(halves, RuleKind::Message, [&](RuleRef ref) { return program_.rule(ref).kind; });
        return sender == halves.end() ? halves.at(0) : *sender;
    }

    RelationUid writtenUidOf(const Atom& atom) const {
        return writtenRelationOf(program_, program_.relations[*atom.relation()].uid);
    }

    Site siteOf(ComponentId id) const {
        const Component& component = program_.component(id);
        return {component.name, component.uid, 0, component.partitions};
    }

    Site receiverOf(RuleRef ref) const {
        Site site;
        for (const std::string& addressed : variant_.analyses().valueFlow().addressed(ref)) {
            const std::string& name = language::receiverOf(program_, program_.rule(ref), addressed);
            if (const std::optional<ComponentId> id = program_.syntax.findComponent(name); id && site.name.empty()) {
                site = siteOf(*id);
            } else {
                site = {site.name.empty() ? name : site.name + " or " + name};
            }
        }
        return site;
    }

    ShownFact describe(const Atom& atom, std::optional<ComponentId> reader) const {
        ShownFact fact{.standing = atom.negated ? Standing::Absent : Standing::Holds};
        if (reader) fact.site = siteOf(*reader);
        const Relation& relation = program_.relations[*atom.relation()];
        const auto key = focus_.keys.find(relation.uid);
        const bool isKeyed = focus_.partitioned == fact.site.component && key != focus_.keys.end();
        std::vector<std::string> arguments;
        arguments.reserve(atom.arguments.size());
        for (const Term& term : atom.arguments) arguments.push_back(toString(term));
        const Relation* written = findRelation(program_, writtenUidOf(atom));
        spell(fact, written ? *written : relation, arguments, isKeyed ? &key->second : nullptr);
        if (reader && language::partitioningOf(program_, *reader)) fact.site.name += "[…][…]";
        return fact;
    }

    /// The channel on which generated rules pass the atom's facts out of the component, or into it.
    const language::Placement::Channel* channelOf(const Atom& atom, ComponentId component, End end) const {
        const auto passesItOn = [&](RuleUid rule) {
            const language::RuleSource& source = language::provenanceOf(program_).of(rule);
            return source.isGenerated() && source.relation &&
                   writtenRelationOf(program_, *source.relation) == writtenUidOf(atom);
        };
        for (const language::Placement::Channel& channel : language::placementOf(program_).channels()) {
            if ((end == End::From ? channel.from : channel.to) == program_.component(component).uid &&
                std::ranges::any_of(channel.rules, passesItOn))
                return &channel;
        }
        return nullptr;
    }

    Hop hopOver(const language::Placement::Channel& channel) const {
        return {channel.isBatched() ? HopKind::Batched : HopKind::Forwarded,
                program_.component(*language::componentWith(program_, channel.from)).name};
    }

    /// A component of the expanded program. Null if this one needs none.
    const Component* coordinatorOf(ComponentId served) const {
        const CheckedProgram& expanded = *variant_.expanded();
        const auto found = std::ranges::find_if(expanded.syntax.components, [&](const Component& component) {
            const language::ComponentSource& source = language::provenanceOf(expanded).of(component.uid);
            return source.role == language::ComponentRole::Coordinator &&
                   source.component == program_.component(served).uid;
        });
        return found == expanded.syntax.components.end() ? nullptr : &*found;
    }

    std::optional<Hop> arrivalOf(const Atom& atom, ComponentId component) const {
        const Component* coordinator = coordinatorOf(component);
        if (coordinator &&
            language::partitioningOf(program_, component)->replicates(program_.relations[*atom.relation()].uid))
            return Hop{HopKind::Ordered, coordinator->name};
        const language::Placement::Channel* channel = channelOf(atom, component, End::To);
        return channel ? std::optional(hopOver(*channel)) : std::nullopt;
    }

    void addPremises(FactTree& tree, RuleRef ref) {
        const Rule& rule = program_.rule(ref);
        tree.fact.rule = rule.uid;
        tree.fact.inFocus = true;
        tree.fact.isJoin = language::roleOf(program_, rule) == language::RuleRole::Join;
        shown_.insert(ref);
        for (const Atom* atom : program_.dynamicAtoms(rule)) {
            FactTree premise{describe(*atom, ref.component), {}};
            premise.fact.hop = arrivalOf(*atom, ref.component);
            const RelationUsage& usage = variant_.analyses().usage(ref.component)[*atom->relation()];
            const auto deriver = std::ranges::find_if(usage.derivers, [&](RuleRef one) {
                const Rule& candidate = program_.rule(one);
                return !shown_.contains(one) && !carriesForward(candidate) &&
                       !program_.dynamicAtoms(candidate).empty() &&
                       ancestorAmong(focus_.rules, program_, candidate.uid);
            });
            if (!atom->negated && deriver != usage.derivers.end()) {
                addPremises(premise, *deriver);
            } else if (!atom->negated) {
                premise.fact.continues = !usage.derivers.empty() || !usage.senders.empty();
            }
            tree.premises.push_back(std::move(premise));
        }
    }

    const Variant& variant_;
    const CheckedProgram& program_;
    const Focus& focus_;
    std::set<RuleRef> shown_;
};

}  // namespace

FactTree sketchOf(const Variant& variant, RuleUid rule, const Focus& focus) {
    return Sketcher(variant, focus).ofRule(rule);
}

}  // namespace perdix::teaching
