// The tree of a relation: its rules, their bodies, and so on back to inputs. It ends where it would repeat itself.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/analysis/analyses.h"
#include "core/language/printer.h"
#include "core/simulate/proof/proof.h"

namespace perdix::simulate {
namespace {

/// A value: each node of the tree has its own, with the path that leads to it.
class Schema {
public:
    explicit Schema(const ProgramPtr& program) : analyses_(std::make_shared<const Analyses>(program)) {}

    ProofNode ofRelation(ComponentId component, RelationId id, std::string text) const {
        const RelationUsage& usage = analyses_->usage(component)[id];
        ProofNode node{.kind = ProofKind::Relation,
                       .text = std::move(text),
                       .reason = "on " + program().component(component).name,
                       .component = component,
                       .relation = id};
        if (program().relations[id].scope == Scope::Static) {
            node.kind = ProofKind::Static;
            node.reason = "static";
            return node;
        }
        if (usage.fromClients) node.reason += ", from clients";
        if (usage.timer) node.reason += ", a timer";
        if (usage.persisted) node.reason += ", persisted";
        std::vector<RuleRef> rules = usage.senders;
        std::ranges::copy_if(usage.derivers, std::back_inserter(rules),
                             [&](RuleRef ref) { return !isPersistence(program().rule(ref)); });
        if (path_.empty() && usage.readers.empty()) addSendersIn(component, id, rules);
        if (rules.empty() && usage.isInput()) node.kind = usage.timer ? ProofKind::Timer : ProofKind::ClientInput;
        Schema deeper = *this;
        if (!deeper.path_.emplace(component, id).second) {
            node.reason += ", as above";
        } else if (!rules.empty()) {
            node.unfold = [deeper, rules] {
                std::vector<ProofNode> children;
                children.reserve(rules.size());
                for (const RuleRef ref : rules) children.push_back(deeper.ofRule(ref));
                return children;
            };
        }
        return node;
    }

    ProofNode ofRule(RuleRef ref) const {
        const Rule& rule = program().rule(ref);
        const std::string& name = program().component(ref.component).name;
        ProofNode node{.kind = ProofKind::Rule,
                       .text = toString(rule),
                       .component = ref.component,
                       .relation = *rule.head.relation(),
                       .rule = ref};
        node.reason = rule.kind == RuleKind::Message
                          ? "sent by " + name
                          : fmt::format("on {}{}", name, rule.kind == RuleKind::NextTick ? ", a tick earlier" : "");
        if (!rule.body.empty()) node.unfold = [schema = *this, ref] { return schema.bodyOf(ref); };
        return node;
    }

private:
    const CheckedProgram& program() const { return analyses_->program(); }

    /// For a relation that the component sends and does not read, such as an output.
    void addSendersIn(ComponentId component, RelationId id, std::vector<RuleRef>& rules) const {
        for (const RuleRef ref : program().rulesOf(component)) {
            if (*program().rule(ref).head.relation() == id && std::ranges::count(rules, ref) == 0) rules.push_back(ref);
        }
    }

    std::vector<ProofNode> bodyOf(RuleRef ref) const {
        std::vector<ProofNode> children;
        for (const Literal& literal : program().rule(ref).body) {
            const auto* atom = std::get_if<Atom>(&literal);
            if (!atom || !atom->relation()) {
                children.push_back(
                    {.kind = ProofKind::Condition, .text = toString(literal), .component = ref.component});
                continue;
            }
            children.push_back(ofRelation(ref.component, *atom->relation(), toString(literal)));
            if (atom->negated) children.back().kind = ProofKind::Absent;
        }
        return children;
    }

    std::shared_ptr<const Analyses> analyses_;
    std::set<std::pair<ComponentId, RelationId>> path_;
};

}  // namespace

ProofNode schematicTree(const ProgramPtr& program, ComponentId component, RelationId relation) {
    std::vector<std::string> attributes;
    for (const Attribute& attribute : program->relations[relation].attributes) attributes.push_back(attribute.name);
    return Schema(program).ofRelation(
        component, relation, fmt::format("{}({})", program->relations[relation].name, fmt::join(attributes, ", ")));
}

ProofNode schematicTree(const ProgramPtr& program, RuleRef rule) {
    return Schema(program).ofRule(rule);
}

}  // namespace perdix::simulate
