#include "core/rewrite/decoupling.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/rewrite/naming.h"

namespace perdix {
namespace {

bool hasUserRules(const Component& component) {
    return !std::ranges::all_of(component.rules, &Rule::generated);
}

class Decoupler {
public:
    Decoupler(const Cut& cut, const std::string& name, RewriteKind kind)
        : cut_(cut),
          program_(cut.program()),
          original_(program_.component(cut.component())),
          result_(program_.syntax),
          taken_(takenNames(program_)) {
        taken_.insert(name);
        moved_.name = name;
        moved_.instances = original_.instances;
        moved_.partitions = original_.partitions;
        moved_.keys = original_.keys;
        moved_.standsFor = original_.identity();
        moved_.range = original_.range;
        moved_.comments.before = {fmt::format("# Decoupled from `{}`: {}.", original_.name, describe(kind))};
    }

    Program run() {
        for (const RelationId id : cut_.needed()) {
            if (!cut_.isForwarded(id)) redirect(id);
        }
        std::vector<Rule> rules = std::exchange(kept().rules, {});
        for (const RuleRef ref : program_.rulesOf(cut_.component()))
            (cut_.moves(ref) ? moved_ : kept()).rules.push_back(std::move(rules[ref.index]));
        kept().declarations.clear();
        for (const Declaration& declaration : original_.declarations) place(declaration);
        for (const RelationId id : cut_.needed()) {
            if (cut_.isForwarded(id) || cut_.usage(id).fromClients) {
                addForwarding(program_.relations[id], canTravelAsItself(id), kept(), moved_, taken_);
            }
        }
        declareOrphans();
        // What only passes clients' messages on gains nothing from partitions.
        if (!hasUserRules(kept())) {
            kept().partitions = 1;
            kept().keys.reset();
        }
        result_.components.insert(result_.components.begin() + cut_.component().index + 1, std::move(moved_));
        return std::move(result_);
    }

private:
    Component& kept() { return result_.components[cut_.component()]; }

    void redirect(RelationId relation) {
        for (const RuleRef sender : cut_.usage(relation).senders) {
            for (const std::string& addressed : cut_.analyses().valueFlow().addressed(sender)) {
                if (redirected(program_.rule(sender), addressed) != original_.name) continue;
                result_.components[sender.component].rules[sender.index].redirects[addressed] = moved_.name;
            }
        }
    }

    /// Whether messages for this relation, or its timer, now go straight to the new component.
    bool arrivesThere(RelationId id) const {
        const Relation& relation = program_.relations[id];
        const RelationId twin = relation.sealing ? relation.sealing->marker : relation.marks.value_or(id);
        const auto isTaken = [this](RelationId one) { return cut_.needed().contains(one) && !cut_.isForwarded(one); };
        return isTaken(id) || (isTaken(twin) && !cut_.usage(twin).senders.empty());
    }

    void place(const Declaration& declaration) {
        const RelationId id = *program_.findRelation(cut_.component(), declaration.name);
        const RelationUsage& usage = cut_.usage(id);
        const bool filledThere = (usage.isInput() && arrivesThere(id)) || !cut_.moving(usage.derivers).empty();
        const bool filledHere = (usage.isInput() && !arrivesThere(id)) || !cut_.staying(usage.derivers).empty();
        bool there = false;
        bool here = true;
        switch (declaration.kind) {
        case DeclarationKind::Input: break;
        case DeclarationKind::Output:
            there = isSentOnlyByMoving(id);
            here = !there;
            break;
        case DeclarationKind::Timer:
            there = arrivesThere(id);
            here = !there;
            break;
        case DeclarationKind::Relation:
            there = filledThere || cut_.needed().contains(id);
            here = !there || filledHere || usage.fromClients || !cut_.staying(usage.readers).empty();
            break;
        case DeclarationKind::Log:
        case DeclarationKind::AssumeForgettable:
            there = filledThere;
            here = filledHere || !there;
            break;
        }
        if (there) moved_.declarations.push_back(declaration);
        if (here) kept().declarations.push_back(declaration);
    }

    bool isSentOnlyByMoving(RelationId relation) const {
        std::vector<RuleRef> senders = program_.rulesOf(cut_.component());
        std::erase_if(senders, [&](RuleRef ref) { return *program_.rule(ref).head.relation() != relation; });
        return !senders.empty() && cut_.staying(senders).empty();
    }

    /// Sending a relation makes its name program-wide, where it must not capture or hide another.
    bool canTravelAsItself(RelationId id) const {
        const Relation& relation = program_.relations[id];
        if (relation.scope == Scope::Sent) return !relation.marks;
        return !isBuiltInName(relation.name) && relation.name != moved_.name &&
               std::ranges::count(program_.relations, relation.name, &Relation::name) == 1;
    }

    /// A local relation whose every rule is now in the other half, as a forced step can leave it.
    void declareOrphans() {
        for (const RelationId id : program_.relations.ids()) {
            const Relation& relation = program_.relations[id];
            const RelationUsage& usage = cut_.usage(id);
            if (relation.owner != cut_.component() || usage.derivers.empty() || usage.timer) continue;
            if (cut_.staying(usage.readers).empty() || !cut_.staying(usage.derivers).empty()) continue;
            kept().declarations.push_back({DeclarationKind::Relation, relation.name, attributeNames(relation)});
        }
    }

    const Cut& cut_;
    const CheckedProgram& program_;
    const Component& original_;
    Program result_;
    Component moved_;
    Names taken_;
};

}  // namespace

Judgement judgeDecoupling(RewriteKind kind, const Cut& cut) {
    return kind == RewriteKind::Mutual ? judgeMutual(cut) : judgeFunctional(cut);
}

Program decouple(const Cut& cut, const std::string& name, RewriteKind kind) {
    return Decoupler(cut, name, kind).run();
}

void addForwarding(const Relation& relation, bool keepsName, Component& from, Component& to, Names& taken) {
    const std::string sentAs = keepsName ? relation.name : takeFreshName(relation.name + "Forwarded", taken);
    const std::vector<Term> arguments = makeVariables(attributeNames(relation));
    const Atom original = makeAtom(relation.name, arguments);
    Names variables = variablesOf(original);
    const Term self = makeVariable(takeFreshName("here", variables));
    from.rules.push_back(
        {.kind = RuleKind::Message,
         .head = makeAtom(sentAs, arguments),
         .destination = self,
         .body = {original, makeBuiltIn(BuiltIn::Self, {self})},
         .origin = RuleOrigin::Forwarder,
         .comments = paragraph(fmt::format("Passes `{}` on to the node that now reads it.", relation.name)),
         .redirects = {{from.identity(), to.name}}});
    if (keepsName) return;
    to.rules.push_back({.head = original,
                        .body = {makeAtom(sentAs, arguments)},
                        .origin = RuleOrigin::Alias,
                        .comments = paragraph(
                            fmt::format("`{}` travels under another name, since its own is taken.", relation.name))});
    if (to.keys && to.keys->contains(relation.name)) (*to.keys)[sentAs] = to.keys->at(relation.name);
}

}  // namespace perdix
