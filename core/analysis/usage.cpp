#include "core/analysis/usage.h"
#include "core/language/placement.h"

namespace perdix {
namespace {

void noteDeclarations(const CheckedProgram& program, ComponentId id, ComponentUsage& usage) {
    for (const RelationId input : program.clientInputs(id)) usage[input].fromClients = true;
    for (const Declaration& declaration : program.component(id).declarations) {
        RelationUsage& relation = usage[*program.findRelation(id, declaration.name)];
        relation.timer = relation.timer || declaration.kind == DeclarationKind::Timer;
        relation.logged = relation.logged || declaration.kind == DeclarationKind::Log;
    }
}

void noteRule(const CheckedProgram& program, const ValueFlow& flow, RuleRef ref,
              IdVector<ComponentId, ComponentUsage>& all) {
    const Rule& rule = program.rule(ref);
    ComponentUsage& usage = all[ref.component];
    for (const Atom* atom : program.dynamicAtoms(rule)) {
        std::vector<RuleRef>& readers = usage[*atom->relation()].readers;
        if (readers.empty() || readers.back() != ref) readers.push_back(ref);
    }
    if (rule.kind != RuleKind::Message) {
        RelationUsage& head = usage[*rule.head.relation()];
        head.derivers.push_back(ref);
        head.carried = head.carried || rule.kind == RuleKind::NextTick;
        head.persisted = head.persisted || isPersistence(rule);
        return;
    }
    for (const std::string& name : flow.receivers(ref)) {
        const std::optional<ComponentId> receiver = program.syntax.findComponent(name);
        if (!receiver) continue;
        for (const RelationId relation : deliveredBy(program, rule)) all[*receiver][relation].senders.push_back(ref);
        if (language::isBatched(program, rule)) all[*receiver][*rule.head.relation()].stream = ref.component;
    }
}

}  // namespace

IdVector<ComponentId, ComponentUsage> findUsage(const CheckedProgram& program, const ValueFlow& flow) {
    IdVector<ComponentId, ComponentUsage> all(program.syntax.components.size(),
                                              ComponentUsage(program.relations.size()));
    for (const ComponentId id : program.syntax.components.ids()) {
        noteDeclarations(program, id, all[id]);
        for (const RuleRef ref : program.rulesOf(id)) noteRule(program, flow, ref, all);
    }
    return all;
}

bool getsBatches(const ComponentUsage& usage) {
    return std::ranges::any_of(usage, [](const RelationUsage& one) { return one.stream.has_value(); });
}

std::vector<RelationId> deliveredBy(const CheckedProgram& program, const Rule& rule) {
    const RelationId head = *rule.head.relation();
    if (!sealedAtom(rule)) return {head};
    return {head, program.relations[head].sealing->marker};
}

std::set<RelationId> arrivingWith(const CheckedProgram& program, const ComponentUsage& usage, RelationId relation) {
    std::set<RelationId> together{relation};
    const RelationId sealed = program.relations[relation].marks.value_or(relation);
    if (const std::optional<Sealing>& sealing = program.relations[sealed].sealing;
        sealing && !usage[sealing->marker].senders.empty())
        together.insert({sealed, sealing->marker});
    for (std::size_t other = 0; usage[relation].stream && other < usage.size(); ++other) {
        if (usage[RelationId(other)].stream == usage[relation].stream) together.emplace(other);
    }
    return together;
}

bool isLinear(const CheckedProgram& program, const Rule& rule) {
    const std::vector<const Atom*> atoms = program.dynamicAtoms(rule);
    return !findAggregate(rule) && (atoms.empty() || (atoms.size() == 1 && !atoms.front()->negated));
}

}  // namespace perdix
