#include "core/analysis/lifetimes.h"

#include <algorithm>

#include "core/language/check/binding.h"

namespace perdix {

Lifetimes::Lifetimes(const CheckedProgram& program, ComponentId component, const ComponentUsage& usage)
    : program_(program), relations_(program.relations.size()) {
    for (const RelationId id : program.relations.ids()) {
        if (usage[id].isInput())
            relations_[id] = {
                .inputs = arrivingWith(program, usage, id), .lasting = usage[id].persisted, .constant = false};
    }
    // Every field moves one way only, so the order of the rules decides only how soon this ends.
    std::set<RuleRef> waiting;
    for (const RuleRef ref : program.rulesOf(component)) waiting.insert(ref);
    while (!waiting.empty()) {
        const Rule& rule = program.rule(waiting.extract(waiting.begin()).value());
        if (rule.kind == RuleKind::Message) continue;
        const RelationId id = *rule.head.relation();
        const Lifetime body = of(rule);
        Lifetime head = relations_[id];
        head.inputs.insert(body.inputs.begin(), body.inputs.end());
        head.spontaneous = head.spontaneous || body.spontaneous;
        head.outlivesInput = head.outlivesInput || body.outlivesInput || rule.kind == RuleKind::NextTick;
        head.lasting = head.lasting && (body.lasting || usage[id].persisted);
        head.constant = head.constant && body.constant && (rule.kind == RuleKind::SameTick || isPersistence(rule));
        if (head == relations_[id]) continue;
        relations_[id] = std::move(head);
        waiting.insert(usage[id].readers.begin(), usage[id].readers.end());
    }
}

Lifetime Lifetimes::of(const Rule& rule) const {
    const bool timeless = !readsTickNumber(rule);
    Lifetime body{.spontaneous = true, .outlivesInput = true, .lasting = timeless, .constant = timeless};
    for (const Atom* atom : program_.dynamicAtoms(rule)) {
        const Lifetime& read = of(*atom->relation());
        body.inputs.insert(read.inputs.begin(), read.inputs.end());
        body.constant = body.constant && read.constant;
        body.lasting = body.lasting && (atom->negated || findAggregate(rule) ? read.constant : read.lasting);
    }
    for (const Atom* atom : requiredAtoms(program_, rule)) {
        body.spontaneous = body.spontaneous && of(*atom->relation()).spontaneous;
        body.outlivesInput = body.outlivesInput && of(*atom->relation()).outlivesInput;
    }
    return body;
}

bool shareCause(const Lifetime& left, const Lifetime& right) {
    return (left.spontaneous && right.spontaneous) ||
           std::ranges::any_of(left.inputs, [&](RelationId input) { return right.inputs.contains(input); });
}

std::vector<const Atom*> requiredAtoms(const CheckedProgram& program, const Rule& rule) {
    std::vector<const Atom*> atoms;
    for (const Literal* literal : sealedAtom(rule) ? outsideSeal(rule) : literalsOf(rule.body)) {
        const auto* atom = std::get_if<Atom>(literal);
        if (atom && !atom->negated && program.dynamicRelation(*atom)) atoms.push_back(atom);
    }
    return atoms;
}

}  // namespace perdix
