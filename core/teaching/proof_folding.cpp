#include "core/teaching/proof_folding.h"

#include <algorithm>
#include <deque>

#include "core/language/provenance.h"
#include "core/language/terms.h"
#include "core/teaching/lineage.h"

namespace perdix::teaching {
namespace {

using simulate::ProofKind;
using simulate::ProofNode;

constexpr std::size_t deepestFold = 6;
constexpr std::size_t mostFoldedFacts = 200;
constexpr std::size_t mostFoldedPremises = 5;
/// A mechanism's proof reaches back through all its earlier batches, but a fact's own way is short.
constexpr std::size_t mostMachineryFacts = 600;

/// The way of a fact back through generated rules. The last node has the user's rule, or is an input.
using Way = std::vector<ProofNode>;

Standing standingOf(ProofKind kind) {
    switch (kind) {
    case ProofKind::Absent: return Standing::Absent;
    case ProofKind::Static:
    case ProofKind::Condition:
    case ProofKind::GroupMember:
    case ProofKind::Rule:
    case ProofKind::More: return Standing::Given;
    case ProofKind::Missing:
    case ProofKind::FailedRule:
    case ProofKind::FailedCondition:
    case ProofKind::Undelivered: return Standing::Fails;
    default: return Standing::Holds;
    }
}

bool isFactOfRun(const ProofNode& node) {
    return node.fact && node.node && node.relation && standingOf(node.kind) == Standing::Holds;
}

/// A mechanism may add a destination to a fact's values, or the columns of a bundle.
bool hasValuesOf(const Fact& carrier, const Fact& fact) {
    return !std::ranges::search(carrier.values, fact.values).empty() || fact.values.empty() ||
           std::ranges::all_of(fact.values, [&](const Value& one) {
               return carrier.values.size() > fact.values.size() && std::ranges::count(carrier.values, one) > 0;
           });
}

class ProofFolder {
public:
    explicit ProofFolder(const ProofSetting& setting)
        : setting_(setting), program_(setting.program), provenance_(language::provenanceOf(program_)) {}

    FactTree fold(const ProofNode& node, std::size_t depth, bool parentInFocus) {
        ++folded_;
        if (!isFactOfRun(node)) return foldOther(node, depth);
        const Way way = wayOf(node);
        const ProofNode& origin = way.back();
        FactTree tree{describe(way), {}};
        ShownFact& fact = tree.fact;
        const bool wanted = fact.inFocus || (parentInFocus && !setting_.focus->partitioned);
        const bool isNew = shown_.emplace(*node.node, fact.fullText).second;
        if (isMachinery(origin) || !wanted || !isNew || !hasRoomAt(depth)) {
            fact.continues = origin.unfold != nullptr;
            return tree;
        }
        for (const ProofNode& premise : premisesOf(origin, writtenRelation(*node.relation).marks.has_value())) {
            if (tree.premises.size() == mostFoldedPremises) {
                ++fact.omitted;
                continue;
            }
            // A join adds a level that the tree before the split does not have.
            tree.premises.push_back(fold(premise, depth + (fact.isJoin ? 0 : 1), fact.inFocus));
        }
        return tree;
    }

private:
    bool hasRoomAt(std::size_t depth) const { return depth < deepestFold && folded_ < mostFoldedFacts; }

    FactTree foldOther(const ProofNode& node, std::size_t depth) {
        FactTree tree{{.standing = standingOf(node.kind), .fullText = node.text, .inFocus = !setting_.focus}, {}};
        ShownFact& fact = tree.fact;
        if (node.kind == ProofKind::Absent && node.relation && node.text.find('(') != std::string::npos)
            fact.fullText = '!' + writtenRelation(*node.relation).name + node.text.substr(node.text.find('('));
        fact.relation = fact.fullText.substr(0, fact.fullText.find('('));
        fact.words = wordsOf(fact.fullText);
        if (node.kind != ProofKind::Static && node.kind != ProofKind::Condition) fact.site = siteOf(node);
        if (node.rule) fact.rule = program_.rule(*node.rule).uid;
        if (node.kind == ProofKind::Missing) fact.note = "missing";
        if (node.kind == ProofKind::FailedRule) fact.note = "does not give it";
        if (node.kind == ProofKind::FailedCondition) fact.note = "fails";
        if (node.kind == ProofKind::Undelivered) fact.note = "not delivered";
        if (!node.unfold || node.kind == ProofKind::Absent) return tree;
        fact.continues = node.kind == ProofKind::More || !hasRoomAt(depth);
        if (fact.continues) return tree;
        for (const ProofNode& child : node.children()) {
            if (tree.premises.size() == mostFoldedPremises) {
                ++fact.omitted;
            } else {
                // Why a failed rule's other literals hold is another question.
                const bool aside = node.kind == ProofKind::FailedRule && standingOf(child.kind) != Standing::Fails;
                tree.premises.push_back(fold(child, aside ? deepestFold : depth + 1, false));
            }
        }
        return tree;
    }

    const Relation& writtenRelation(RelationId id) const {
        const Relation* written = findRelation(program_, writtenRelationOf(program_, program_.relations[id].uid));
        return written ? *written : program_.relations[id];
    }

    /// A bundle and its marker travel together.
    RelationUid cargoOf(RelationId id) const {
        const Relation& relation = writtenRelation(id);
        return writtenRelationOf(program_, relation.marks ? program_.relations[*relation.marks].uid : relation.uid);
    }

    bool isMachinery(const ProofNode& node) const {
        if (!node.rule) return false;
        const language::RuleSource& source = provenance_.of(program_.rule(*node.rule).uid);
        const bool copiesUsersRule = source.role == language::RuleRole::Mirror && source.rule;
        return source.isGenerated() && !copiesUsersRule;
    }

    /// Searches breadth first for the nearest fact that has the same values and comes from one of the user's rules. If
    /// there is none, the way is just the node.
    Way wayOf(const ProofNode& node) const {
        struct Visit {
            ProofNode node;
            std::size_t parent = 0;
        };
        std::deque<Visit> visits{{node}};
        std::set<std::tuple<std::optional<NodeId>, std::optional<Tick>, std::string>> seen;
        for (std::size_t index = 0; index < visits.size() && index < mostMachineryFacts; ++index) {
            const ProofNode& next = visits[index].node;
            const bool passes = next.kind == ProofKind::Kept || next.kind == ProofKind::GroupMember ||
                                next.kind == ProofKind::More || isMachinery(next);
            if (passes) {
                for (ProofNode& child : next.children()) {
                    if (child.kind != ProofKind::Absent && seen.emplace(child.node, child.tick, child.text).second)
                        visits.push_back({std::move(child), index});
                }
            } else if (isFactOfRun(next) && cargoOf(*next.relation) == cargoOf(*node.relation) &&
                       hasValuesOf(*next.fact, *node.fact)) {
                Way way{next};
                for (std::size_t at = index; at != 0; at = visits[at].parent)
                    way.insert(way.begin(), visits[visits[at].parent].node);
                return way;
            }
        }
        return {node};
    }

    Site siteOf(const ProofNode& node) const {
        if (node.node && setting_.trace) {
            const NodeInfo& info = setting_.trace->executable->deployment()[*node.node];
            return {info.name, info.component ? std::optional(program_.component(*info.component).uid) : std::nullopt,
                    info.address.instance, info.partitions};
        }
        if (!node.component) return {};
        const Component& component = program_.component(*node.component);
        return {component.name, component.uid, 0, component.partitions};
    }

    ShownFact describe(const Way& way) const {
        const ProofNode& node = way.front();
        const ProofNode& origin = way.back();
        ShownFact fact{.site = siteOf(node), .hop = hopOf(way)};
        const Focus* focus = setting_.focus;
        const bool isPartitioned = focus && focus->partitioned && focus->partitioned == fact.site.component;
        const Relation& relation = writtenRelation(*node.relation);
        const KeyFunction* key = isPartitioned ? keyOf(*node.relation) : nullptr;
        std::vector<std::string> arguments;
        for (const Value& value : node.fact->values) arguments.push_back(toString(value));
        spell(fact, relation, arguments, key);
        fact.travelled =
            origin.rule && !isMachinery(origin) && (origin.kind == ProofKind::Sent || wasMessage(*origin.rule));
        if (origin.rule && !isMachinery(origin)) {
            fact.rule = program_.rule(*origin.rule).uid;
            fact.isJoin = provenance_.of(*fact.rule).role == language::RuleRole::Join;
        }
        fact.inFocus = !focus || (fact.rule && ancestorAmong(focus->rules, program_, *fact.rule));
        fact.note = isPartitioned && focus->partial && !key && isOnEveryPartition(node)   ? "on every partition"
                    : origin.kind == ProofKind::ClientInput                               ? "from a client"
                    : origin.kind == ProofKind::Recovered                                 ? "after a restart"
                    : origin.kind == ProofKind::Timer                                     ? "timer"
                    : node.kind == ProofKind::Kept || node.kind == ProofKind::CarriedOver ? "kept"
                                                                                          : "";
        return fact;
    }

    const KeyFunction* keyOf(RelationId id) const {
        const std::map<RelationUid, KeyFunction>& keys = setting_.focus->keys;
        const RelationUid written = writtenRelation(id).uid;
        auto found = keys.find(program_.relations[id].uid);
        if (found == keys.end()) found = keys.find(written);
        return found == keys.end() ? nullptr : &found->second;
    }

    bool isOnEveryPartition(const ProofNode& node) const {
        const NodeInfo& info = setting_.trace->executable->deployment()[*node.node];
        const std::size_t first = node.node->index - info.address.partition;
        for (int partition = 0; partition < info.partitions; ++partition) {
            if (!setting_.trace->nodes[NodeId(first + partition)].spans.contains(*node.fact)) return false;
        }
        return info.partitions > 1;
    }

    std::optional<Hop> hopOf(const Way& way) const {
        const ProofNode& origin = way.back();
        const bool isUsersMessage = origin.rule && origin.kind != ProofKind::Sent && wasMessage(*origin.rule);
        const auto isSentByMechanism = [&](const ProofNode& node) {
            return node.kind == ProofKind::Sent && node.rule &&
                   language::roleOf(program_, program_.rule(*node.rule)) == language::RuleRole::Mechanism;
        };
        std::optional<Hop> hop;
        for (const ProofNode& node : way) {
            if (!node.component || node.node == way.front().node) continue;
            const Site station = siteOf(node);
            const language::ComponentRole role = provenance_.of(*station.component).role;
            if (role == language::ComponentRole::Coordinator)
                return Hop{isUsersMessage ? HopKind::Gathered : HopKind::Ordered, station.name};
            if (hop || (isUsersMessage && node.node == origin.node)) continue;
            hop = Hop{role == language::ComponentRole::Relay        ? HopKind::Relayed
                      : std::ranges::any_of(way, isSentByMechanism) ? HopKind::Batched
                                                                    : HopKind::Forwarded,
                      station.name};
        }
        if (!hop && isUsersMessage && std::ranges::any_of(way, isSentByMechanism)) return Hop{HopKind::Held, ""};
        return hop;
    }

    /// Null unless it comes from a written rule.
    const Rule* asWritten(RuleRef ref) const {
        const std::optional<RuleUid> written = provenance_.writtenRuleOf(program_.rule(ref).uid);
        return written ? findRule(setting_.written, *written) : nullptr;
    }

    /// The expansion makes a same-tick rule of a message that a mechanism is to send.
    bool wasMessage(RuleRef ref) const {
        const Rule* written = asWritten(ref);
        return written && written->kind == RuleKind::Message &&
               language::roleOf(program_, program_.rule(ref)) != language::RuleRole::Join;
    }

    /// Mechanisms add atoms of their own to the user's rules.
    bool isUsersPremise(const ProofNode& premise, RuleRef reader) const {
        if (!premise.relation || program_.relations[*premise.relation].scope == Scope::Static) return false;
        const RelationUid uid = writtenRelation(*premise.relation).uid;
        const Rule* written = asWritten(reader);
        if (!written || provenance_.of(uid).columns) return true;
        return std::ranges::any_of(setting_.written.dynamicAtoms(*written), [&](const Atom* atom) {
            return atom->negated == (premise.kind == ProofKind::Absent) &&
                   setting_.written.relations[*atom->relation()].name == writtenRelation(*premise.relation).name;
        });
    }

    /// The distinct facts and absences of all the rule's matches.
    std::vector<ProofNode> premisesOf(const ProofNode& origin, bool isMarker) const {
        std::vector<ProofNode> premises;
        std::set<std::string> seen;
        // A marker says only that a bundle is complete, whatever facts that has.
        const Rule* written = asWritten(*origin.rule);
        const Atom* sealed = written && isMarker ? sealedAtom(*written) : nullptr;
        const auto isSealed = [&](const ProofNode& premise) {
            return sealed && premise.fact && writtenRelation(*premise.relation).name == sealed->name;
        };
        const auto collect = [&](const auto& self, const ProofNode& parent) -> void {
            for (ProofNode& child : parent.children()) {
                if (child.kind == ProofKind::GroupMember || child.kind == ProofKind::More) {
                    self(self, child);
                } else if (isUsersPremise(child, *origin.rule) && !isSealed(child) && seen.insert(child.text).second) {
                    premises.push_back(std::move(child));
                }
            }
        };
        collect(collect, origin);
        return premises;
    }

    const ProofSetting& setting_;
    const CheckedProgram& program_;
    const language::Provenance& provenance_;
    std::set<std::pair<NodeId, std::string>> shown_;
    std::size_t folded_ = 0;
};

}  // namespace

FactTree foldProof(const ProofNode& root, const ProofSetting& setting) {
    return ProofFolder(setting).fold(root, 0, false);
}

}  // namespace perdix::teaching
