#include "core/analysis/clock_use.h"

#include <algorithm>

#include "core/analysis/analyses.h"
#include "core/language/graph.h"

namespace perdix {
namespace {

class ClockFinder {
public:
    ClockFinder(const Analyses& analyses, ComponentId component, std::vector<ClockUse>& uses)
        : analyses_(analyses),
          program_(analyses.program()),
          component_(component),
          usage_(analyses.usage(component)),
          lifetimes_(analyses.lifetimes(component)),
          uses_(uses) {}

    void run() {
        for (const RuleRef ref : program_.rulesOf(component_)) {
            if (readsTickNumber(program_.rule(ref))) uses_.push_back({ClockKind::ReadsTickNumber, ref, {}});
        }
        findInCycles([this](const Rule& rule) { return cannotStop(rule); },
                     [this](RuleRef ref) {
                         if (calculates(program_.rule(ref))) uses_.push_back({ClockKind::CountsTicks, ref, {}});
                     });
        findInCycles([](const Rule&) { return true; }, [this](RuleRef ref) { checkRepeats(ref); });
        for (const RuleRef ref : program_.rulesOf(component_)) {
            if (oscillates(program_.rule(ref))) uses_.push_back({ClockKind::Oscillates, ref, {}});
        }
    }

private:
    /// Visits the admitted rules that lie on a cycle of admitted rules, if that cycle spans ticks.
    template <class Admit, class Visit>
    void findInCycles(Admit admit, Visit visit) {
        const std::vector<RuleRef> rules = program_.rulesOf(component_);
        language::Adjacency feeds(rules.size());
        for (const RuleRef ref : rules) {
            const Rule& rule = program_.rule(ref);
            if (rule.kind == RuleKind::Message || !admit(rule)) continue;
            for (const RuleRef reader : usage_[*rule.head.relation()].readers) feeds[ref.index].push_back(reader.index);
        }
        for (const std::vector<std::size_t>& cycle : language::stronglyConnected(feeds)) {
            const auto spansTicks = [&](std::size_t index) {
                return program_.rule(rules[index]).kind == RuleKind::NextTick;
            };
            const bool isCycle = cycle.size() > 1 || std::ranges::count(feeds[cycle.front()], cycle.front()) > 0;
            if (!isCycle || std::ranges::none_of(cycle, spansTicks)) continue;
            for (const std::size_t index : cycle) visit(rules[index]);
        }
    }

    /// In a tick without input, each fact that the rule reads gives a fact.
    bool cannotStop(const Rule& rule) const {
        std::size_t reads = 0;
        Names seen;
        for (const Literal& literal : rule.body) {
            const auto* atom = std::get_if<Atom>(&literal);
            if (!atom) {
                const auto& comparison = std::get<Comparison>(literal);
                if (comparison.comparator != Comparator::Bind) return false;
                continue;
            }
            const std::optional<RelationId> relation = program_.dynamicRelation(*atom);
            if (isBuiltIn(*atom, BuiltIn::Self) ||
                (relation && atom->negated && !lifetimes_.of(*relation).outlivesInput))
                continue;
            const auto isFree = [&](const Term& term) {
                return term.as<Wildcard>() || (term.as<Variable>() && seen.insert(term.as<Variable>()->name).second);
            };
            if (!relation || atom->negated || ++reads > 1 || !std::ranges::all_of(atom->arguments, isFree))
                return false;
        }
        return true;
    }

    /// Whether it adds to or takes from something, as a counter does.
    static bool calculates(const Rule& rule) {
        bool found = false;
        forEachTerm(rule, [&](const Term& term) {
            const auto* operation = term.as<Operation>();
            found = found || (operation && (operation->op == Operator::Add || operation->op == Operator::Subtract));
        });
        return found;
    }

    /// The rule makes a fact because it is missing, and nothing else can keep it.
    bool oscillates(const Rule& rule) const {
        if (rule.kind != RuleKind::NextTick || usage_[*rule.head.relation()].derivers.size() > 1) return false;
        const std::vector<const Atom*> atoms = program_.dynamicAtoms(rule);
        const auto negatesHead = [&](const Atom* atom) {
            return atom->negated && *atom->relation() == *rule.head.relation();
        };
        return std::ranges::any_of(atoms, negatesHead) && std::ranges::all_of(atoms, [&](const Atom* atom) {
                   const Lifetime& read = lifetimes_.of(*atom->relation());
                   return negatesHead(atom) || (atom->negated ? !read.outlivesInput : read.lasting);
               });
    }

    void checkRepeats(RuleRef ref) {
        const Rule& rule = program_.rule(ref);
        const std::vector<const Atom*> atoms = program_.dynamicAtoms(rule);
        // A negation of carried state may be there to tell a repeat from the first copy.
        const auto mayFilter = [&](const Atom* atom) {
            return atom->negated && lifetimes_.of(*atom->relation()).outlivesInput;
        };
        if (!calculates(rule) || std::ranges::any_of(atoms, mayFilter)) return;
        for (const Atom* atom : requiredAtoms(program_, rule)) {
            const RelationUsage& read = usage_[*atom->relation()];
            for (const RuleRef sender : read.senders) {
                if (read.persisted || !analyses_.lifetimes(sender.component).of(program_.rule(sender)).lasting)
                    continue;
                uses_.push_back({ClockKind::CountsRepeats, ref, sender});
            }
        }
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId component_;
    const ComponentUsage& usage_;
    const Lifetimes& lifetimes_;
    std::vector<ClockUse>& uses_;
};

}  // namespace

std::vector<ClockUse> findClockUses(const Analyses& analyses) {
    std::vector<ClockUse> uses;
    for (const ComponentId id : analyses.program().syntax.components.ids())
        std::ranges::copy(analyses.clockUses(id), std::back_inserter(uses));
    return uses;
}

std::vector<ClockUse> findClockUses(const Analyses& analyses, ComponentId component) {
    std::vector<ClockUse> uses;
    ClockFinder(analyses, component, uses).run();
    return uses;
}

}  // namespace perdix
