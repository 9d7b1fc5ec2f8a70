// One cause often breaks many rules. Here four rules have no key, and all because of `last`:
//
//   last(max<s>) :- used(s)                    one value for the whole node
//   slot(n + 1, c) :- request(c), last(n)      reads it
//   used(s) :+ slot(s, _)                      and feeds it
//   used(0)
//
// So the relations that objections are about are ranked by how many of the other objections' rules read them. For a
// partitioning, a single value that feeds itself goes before all else: not even replication could help there.
#include "core/rewrite/account/conflict.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "core/language/stable_order.h"

namespace perdix::rewrite {
namespace {

std::string asSentence(std::string clause) {
    clause.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(clause.front())));
    return clause + '.';
}

class ConflictFinder {
public:
    ConflictFinder(const Analyses& analyses, const Judgement& judgement)
        : program_(analyses.program()), usage_(analyses.usage(judgement.component)), judgement_(judgement) {}

    Conflict run() const {
        Conflict conflict{leadingCondition()};
        std::vector<const Objection*> ranked;
        for (const Objection& objection : judgement_.objections) {
            if (objection.condition == conflict.condition && !objection.rules.empty()) ranked.push_back(&objection);
        }
        std::map<RelationId, std::size_t> reach;
        for (const Objection* objection : ranked) {
            for (const Atom* atom : program_.dynamicAtoms(program_.rule(objection->rules.front())))
                ++reach[*atom->relation()];
        }
        language::sortStably(ranked, std::greater(), [&](const Objection* one) { return reach[subjectOf(*one)]; });
        if (conflict.condition == Condition::KeysAgree) addSerialState(ranked, conflict);
        conflict.isSerial = !conflict.blockers.empty();
        if (conflict.isSerial) return conflict;
        for (const Objection* objection : ranked)
            add({subjectOf(*objection), asSentence(objection->reason), objection->rules}, conflict);
        return conflict;
    }

private:
    /// Without keys there is nothing to partition, whatever else is mended.
    Condition leadingCondition() const {
        return judgement_.meets(Condition::KeysAgree) || !judgement_.meets(Condition::OwnLayout)
                   ? judgement_.objections.front().condition
                   : Condition::KeysAgree;
    }

    RelationId subjectOf(const Objection& objection) const {
        return objection.subject.value_or(*program_.rule(objection.rules.front()).head.relation());
    }

    static void add(Blocker blocker, Conflict& conflict) {
        if (conflict.blockers.size() < mostBlockers &&
            std::ranges::count(conflict.blockers, blocker.relation, &Blocker::relation) == 0)
            conflict.blockers.push_back(std::move(blocker));
    }

    bool isSingleValue(RelationId id) const {
        const std::vector<RuleRef>& derivers = usage_[id].derivers;
        if (derivers.size() != 1 || usage_[id].isInput()) return false;
        const std::vector<Term>& head = program_.rule(derivers.front()).head.arguments;
        return !head.empty() && std::ranges::all_of(head, &Term::as<Aggregate>);
    }

    /// The rules of a shortest way from the relation back to itself. Empty if there is none.
    std::vector<RuleRef> cycleThrough(RelationId start) const {
        std::map<RelationId, std::pair<RelationId, RuleRef>> cameFrom;
        std::vector<RelationId> waiting{start};
        for (std::size_t next = 0; next < waiting.size() && !cameFrom.contains(start); ++next) {
            const RelationId read = waiting[next];
            for (const RuleRef ref : usage_[read].readers) {
                const Rule& rule = program_.rule(ref);
                if (rule.kind != RuleKind::Message && cameFrom.try_emplace(*rule.head.relation(), read, ref).second)
                    waiting.push_back(*rule.head.relation());
            }
        }
        std::vector<RuleRef> cycle;
        for (RelationId at = start; cameFrom.contains(start) && (cycle.empty() || at != start);
             at = cameFrom.at(at).first)
            cycle.push_back(cameFrom.at(at).second);
        return cycle;
    }

    /// What the cycle's next-tick rule reads, since that is what the protocol does with the value.
    std::string useIn(const std::vector<RuleRef>& cycle) const {
        const auto delay =
            std::ranges::find(cycle, RuleKind::NextTick, [this](RuleRef ref) { return program_.rule(ref).kind; });
        return program_.rule(delay == cycle.end() || delay + 1 == cycle.end() ? cycle.back() : delay[1]).head.name;
    }

    void addSerialState(const std::vector<const Objection*>& ranked, Conflict& conflict) const {
        for (const Objection* objection : ranked) {
            const RelationId id = subjectOf(*objection);
            const std::vector<RuleRef> cycle = isSingleValue(id) ? cycleThrough(id) : std::vector<RuleRef>();
            if (cycle.empty()) continue;
            add({id,
                 fmt::format(
                     "`{0}` is one value for the whole node. It decides `{1}`, which decides the next `{0}`, so "
                     "partitions with a copy each would disagree.",
                     program_.relations[id].name, useIn(cycle)),
                 cycle},
                conflict);
        }
    }

    const CheckedProgram& program_;
    const ComponentUsage& usage_;
    const Judgement& judgement_;
};

}  // namespace

Conflict smallestConflict(const Analyses& analyses, const Judgement& judgement) {
    return ConflictFinder(analyses, judgement).run();
}

}  // namespace perdix::rewrite
