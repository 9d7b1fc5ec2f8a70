#include "core/rewrite/decouple/division.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/rewrite/forwarding.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {

Division::Division(const Cut& cut, const std::string& name, const Judgement& judgement, std::set<RelationId> taken)
    : cut_(cut),
      program_(cut.program()),
      original_(program_.component(cut.component())),
      result_(program_),
      taken_(std::move(taken)) {
    moved_.uid = result_.addComponent(name, {language::ComponentRole::Decoupled, original_.uid});
    moved_.name = name;
    moved_.instances = original_.instances;
    moved_.partitions = original_.partitions;
    if (const language::Partitioning* inherited = language::partitioningOf(program_, cut.component()))
        result_.placement.setPartitioning(moved_.uid, *inherited);
    moved_.standsFor = original_.identity();
    moved_.range = original_.range;
    moved_.comments.before = {fmt::format("# Decoupled from `{}`: {}.", original_.name, describe(judgement.kind))};
    for (const Assumption& assumption : judgement.assumptions)
        moved_.comments.before.push_back(fmt::format("# This rests on the assumption that {}.", assumption.claim));

    for (const RelationId id : taken_)
        redirectSenders(cut.analyses(), cut.component(), id, moved_.uid, result_.placement);
    std::vector<Rule> rules = std::exchange(half(Half::Staying).rules, {});
    for (const RuleRef ref : cut_.staying()) half(Half::Staying).rules.push_back(std::move(rules[ref.index]));
    for (const RuleRef ref : cut_.moving()) result_.moveRule(std::move(rules[ref.index]), moved_);
    half(Half::Staying).declarations.clear();
    for (const Declaration& declaration : original_.declarations) place(declaration);
}

void Division::place(const Declaration& declaration) {
    const RelationId id = *program_.findRelation(cut_.component(), declaration.name);
    const RelationUsage& usage = cut_.usage(id);
    const bool arrivesThere = taken_.contains(id);
    const bool filledThere = arrivesThere || !cut_.moving(usage.derivers).empty();
    const bool arrivesHere = arrivesThere ? usage.fromClients && !isRelayed(id) : usage.isInput();
    const bool filledHere = arrivesHere || !cut_.staying(usage.derivers).empty();
    bool there = false;
    bool here = true;
    switch (declaration.kind) {
    case DeclarationKind::Input: break;
    case DeclarationKind::Output:
        there = isSentOnlyByMoving(id);
        here = !there;
        break;
    case DeclarationKind::Timer:
        there = arrivesThere;
        here = !there;
        break;
    case DeclarationKind::Relation:
        there = filledThere || cut_.needed().contains(id);
        here = !there || filledHere || usage.fromClients || !cut_.staying(usage.readers).empty();
        break;
    case DeclarationKind::AssumeUnique:
        // In the new node, facts that the original had in different ticks may meet.
        here = filledHere || !cut_.staying(usage.readers).empty();
        if (here) keepNamesOf(id);
        break;
    case DeclarationKind::Log:
    case DeclarationKind::AssumeForgettable:
        there = filledThere;
        here = filledHere || !there;
        break;
    }
    if (there) moved_.declarations.push_back(declaration);
    if (here) half(Half::Staying).declarations.push_back(declaration);
}

/// Attributes may have their names from a rule that moves away.
void Division::keepNamesOf(RelationId id) {
    const Relation& relation = program_.relations[id];
    const auto namesThem = [&](const Declaration& one) { return one.name == relation.name && !isAboutFacts(one.kind); };
    std::vector<Declaration>& declarations = half(Half::Staying).declarations;
    if (relation.scope != Scope::Static && std::ranges::none_of(original_.declarations, namesThem) &&
        std::ranges::none_of(declarations, namesThem))
        declarations.push_back({DeclarationKind::Relation, relation.name, attributeNames(relation)});
}

bool Division::isRelayed(RelationId relation) const {
    return taken_.contains(relation) && cut_.usage(relation).fromClients && cut_.needed().contains(relation);
}

bool Division::isSentOnlyByMoving(RelationId relation) const {
    std::vector<RuleRef> senders = program_.rulesOf(cut_.component());
    std::erase_if(senders, [&](RuleRef ref) { return *program_.rule(ref).head.relation() != relation; });
    return !senders.empty() && cut_.staying(senders).empty();
}

/// Sending a relation makes its name program-wide, where it must not capture or hide another.
bool Division::canTravelAsItself(RelationId id) const {
    const Relation& relation = program_.relations[id];
    if (relation.scope == Scope::Sent) return !relation.marks && !cut_.usage(id).stream;
    return !isBuiltInName(relation.name) && relation.name != moved_.name &&
           std::ranges::count(program_.relations, relation.name, &Relation::name) == 1;
}

RuleWriter Division::writerFor(RelationId relation, language::RuleRole role) {
    return {result_, role, relation};
}

void Division::forward(RelationId relation, Half from) {
    addForwarding(relation, canTravelAsItself(relation), half(from), half(otherThan(from)), result_);
}

std::string Division::batch(const std::string& relation, const RuleWriter& writer, Half from) {
    RuleWriter inner = writer.within(relation).bind("source", relation).bind("receiver", half(otherThan(from)).name);
    const Rule& rule = inner.write(half(from), language::RuleRole::Packer, R"(
        # Puts `${source}` into this tick's batch for `${receiver}`.
        ${batched}@me(${x}) :~ ${source}(${x}), $self(me))");
    language::Placement::Channel channel = channelBetween(half(from), half(otherThan(from)), rule);
    channel.ordering = language::Ordering::Fifo;
    // A tick of the moving half counts as happening when the staying half applies its batch, so its messages wait for
    // that.
    if (from == Half::Moving) channel.acknowledgement = language::Acknowledgement::Awaited;
    result_.placement.connect(std::move(channel));
    return rule.head.name;
}

Rule& Division::addCopy(RuleRef rule, Half to) {
    const Rule& original = program_.rule(rule);
    Rule& copy = half(to).rules.emplace_back(original);
    copy.uid =
        result_.addRule({language::RuleRole::Mirror, original.uid, program_.relations[*original.head.relation()].uid});
    // A copy of a `.persist` line is printed as the rule that it stands for.
    copy.origin = RuleOrigin::User;
    return copy;
}

void Division::mirror(RuleRef rule) {
    if (!mirrored_.insert(rule).second) return;
    const Half from = cut_.halfOf(rule);
    Rule& copy = addCopy(rule, otherThan(from));
    copy.comments = paragraph(
        fmt::format("A copy of a rule of `{}`, so that `{}` is the same here.", half(from).name, copy.head.name));
}

/// A local relation that a half mentions, though nothing fills it there. To carry a relation forward does not define
/// it:
/// `.persist r` tells no arity, and a rule that carries a `…Sealed` relation would carry the marker.
void Division::declareOrphans(Half which) {
    Component& component = half(which);
    Names defined;
    std::set<RelationId> mentioned;
    for (const Declaration& declaration : component.declarations) {
        if (declaration.kind == DeclarationKind::Relation || declaration.kind == DeclarationKind::Timer) {
            defined.insert(declaration.name);
        } else if (const std::optional<RelationId> id = program_.findRelation(cut_.component(), declaration.name)) {
            mentioned.insert(*id);
        }
    }
    for (const Component* side : {&half(Half::Staying), &moved_}) {
        for (const Rule& rule : side->rules) {
            const bool derivesMarker = rule.head.relation() && program_.relations[*rule.head.relation()].marks;
            if (rule.kind == RuleKind::Message || (side == &component && !carriesForward(rule) && !derivesMarker))
                defined.insert(rule.head.name);
        }
    }
    for (const Rule& rule : component.rules) {
        for (const Atom* atom : atomsOf(rule.body)) {
            if (atom->relation()) mentioned.insert(*atom->relation());
        }
    }
    for (const RelationId id : mentioned) {
        const Relation& relation = program_.relations[id];
        if (relation.scope == Scope::Local && !defined.contains(relation.name))
            component.declarations.push_back({DeclarationKind::Relation, relation.name, attributeNames(relation)});
    }
}

language::Revision Division::finish() {
    for (const RelationId id : taken_) {
        if (isRelayed(id)) forward(id, Half::Staying);
    }
    declareOrphans(Half::Staying);
    declareOrphans(Half::Moving);
    // What only passes messages on gains nothing from partitions.
    if (Component& kept = half(Half::Staying); language::hasOnlyGeneratedRules(result_.provenance(), kept)) {
        kept.partitions = 1;
        result_.placement.setPartitioning(kept.uid, std::nullopt);
    }
    auto& components = result_.syntax.components;
    components.insert(components.begin() + cut_.component().index + 1, std::move(moved_));
    return std::move(result_);
}

}  // namespace perdix::rewrite
