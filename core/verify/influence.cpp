#include "core/verify/influence.h"

#include <algorithm>

namespace perdix::verification {

Influence::Influence(const ProgramPtr& program)
    : analyses_(program),
      relationCount_(program->relations.size()),
      causes_(program->syntax.components.size() * relationCount_),
      passes_(causes_.size()),
      endless_(causes_.size()) {
    IdVector<ComponentId, std::vector<std::size_t>> sent(program->syntax.components.size());
    for (const ComponentId component : sent.ids()) {
        for (const RuleRef ref : program->rulesOf(component)) {
            if (program->rule(ref).kind != RuleKind::Message) continue;
            const std::vector<std::size_t> targets = targetsOf(ref);
            sent[component].insert(sent[component].end(), targets.begin(), targets.end());
            for (const RelationId input : analyses_.lifetimes(component).of(program->rule(ref)).inputs) {
                const std::size_t from = vertexOf({component, input});
                causes_[from].insert(causes_[from].end(), targets.begin(), targets.end());
                if (touchesNoState({component, input})) passes_[from] = causes_[from];
            }
        }
    }
    for (const std::vector<std::size_t>& targets : sent) componentReach_.push_back(componentsReachedFrom(targets));
}

std::vector<std::size_t> Influence::targetsOf(RuleRef rule) const {
    const CheckedProgram& program = analyses_.program();
    std::vector<std::size_t> targets;
    for (const std::string& name : analyses_.valueFlow().receivers(rule)) {
        const std::optional<ComponentId> receiver = program.syntax.findComponent(name);
        if (!receiver) continue;
        for (const RelationId relation : deliveredBy(program, program.rule(rule)))
            targets.push_back(vertexOf({*receiver, relation}));
    }
    return targets;
}

std::vector<bool> Influence::componentsReachedFrom(const std::vector<std::size_t>& vertices) const {
    std::vector<bool> components(analyses_.program().syntax.components.size());
    const std::vector<bool> reached = language::reachable(causes_, vertices);
    for (std::size_t vertex = 0; vertex < reached.size(); ++vertex) {
        if (reached[vertex]) components[vertex / relationCount_] = true;
    }
    return components;
}

bool Influence::touchesNoState(InputPort port) const {
    const CheckedProgram& program = analyses_.program();
    std::set<RelationId> seen{port.relation};
    for (std::vector<RelationId> waiting{port.relation}; !waiting.empty();) {
        const RelationUsage& usage = analyses_.usage(port.component)[waiting.back()];
        waiting.pop_back();
        for (const RuleRef reader : usage.readers) {
            const Rule& rule = program.rule(reader);
            if (rule.kind == RuleKind::NextTick || !isLinear(program, rule) || readsTickNumber(rule)) return false;
            if (rule.kind == RuleKind::SameTick && seen.insert(*rule.head.relation()).second)
                waiting.push_back(*rule.head.relation());
        }
    }
    return true;
}

bool Influence::leadsToLog(InputPort port) const {
    return std::ranges::any_of(analyses_.program().relations.ids(), [&](RelationId id) {
        return analyses_.usage(port.component)[id].logged &&
               analyses_.lifetimes(port.component).of(id).inputs.contains(port.relation);
    });
}

std::vector<RuleRef> Influence::rulesAfter(InputPort port) const {
    const CheckedProgram& program = analyses_.program();
    const std::vector<bool> reached = language::reachable(causes_, {vertexOf(port)});
    std::vector<RuleRef> rules;
    for (const ComponentId component : program.syntax.components.ids()) {
        const auto isReached = [&](RelationId input) { return reached[vertexOf({component, input})]; };
        for (const RuleRef ref : program.rulesOf(component)) {
            if (std::ranges::any_of(analyses_.lifetimes(component).of(program.rule(ref)).inputs, isReached))
                rules.push_back(ref);
        }
    }
    return rules;
}

std::vector<InputPort> Influence::portsAfter(const std::vector<InputPort>& ports) const {
    std::vector<std::size_t> caused;
    for (const InputPort port : ports) std::ranges::copy(causes_[vertexOf(port)], std::back_inserter(caused));
    const std::vector<bool> reached = language::reachable(causes_, caused);
    std::vector<InputPort> after;
    for (std::size_t vertex = 0; vertex < reached.size(); ++vertex) {
        if (reached[vertex])
            after.push_back({ComponentId(vertex / relationCount_), RelationId(vertex % relationCount_)});
    }
    return after;
}

bool Influence::hasCycle() const {
    return std::ranges::any_of(language::stronglyConnected(causes_), [this](const std::vector<std::size_t>& part) {
        return part.size() > 1 || std::ranges::count(causes_[part.front()], part.front()) > 0;
    });
}

PortTraits Influence::traitsOf(const std::vector<InputPort>& ports) const {
    PortTraits traits;
    for (const InputPort port : ports) {
        const std::size_t vertex = vertexOf(port);
        traits.repeat = std::max(traits.repeat, analyses_.repeats().effectAt(port.component, port.relation));
        traits.passesThrough =
            traits.passesThrough && touchesNoState(port) && !language::reachable(passes_, passes_[vertex])[vertex];
        traits.acyclic = traits.acyclic && !language::reachable(causes_, causes_[vertex])[vertex];
        traits.endless = traits.endless || endless_[vertex];
        traits.logs = traits.logs || leadsToLog(port);
    }
    traits.reaches.resize(analyses_.program().syntax.components.size());
    for (const InputPort port : portsAfter(ports)) traits.reaches[port.component.index] = true;
    return traits;
}

bool Influence::markEndless(const std::vector<InputPort>& ports) {
    std::vector<std::size_t> vertices;
    for (const InputPort port : ports) {
        if (!endless_[vertexOf(port)]) vertices.push_back(vertexOf(port));
    }
    if (vertices.empty()) return false;
    // Repeats go on through ports at which a repeat has an effect. Those that pass through are delivered at once
    // after every move, so what they cause never runs out either.
    language::Adjacency repeated = causes_;
    for (std::size_t vertex = 0; vertex < repeated.size(); ++vertex) {
        if (analyses_.repeats().effectAt(ComponentId(vertex / relationCount_), RelationId(vertex % relationCount_)) ==
            RepeatEffect::None)
            repeated[vertex] = passes_[vertex];
    }
    const std::vector<bool> reached = language::reachable(repeated, vertices);
    for (std::size_t vertex = 0; vertex < reached.size(); ++vertex)
        endless_[vertex] = endless_[vertex] || reached[vertex];
    return true;
}

}  // namespace perdix::verification
