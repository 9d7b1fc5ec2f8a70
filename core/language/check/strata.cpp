#include "core/language/check/strata.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/graph.h"
#include "core/language/terms.h"

namespace perdix::language {

std::vector<Stratum> stratify(const Section& section) {
    std::map<RelationId, std::size_t> vertexOf;
    std::vector<std::vector<std::size_t>> rulesOfVertex;
    for (std::size_t index = 0; index < section.rules.size(); ++index) {
        const Rule& rule = section.rules[index];
        if (rule.kind != RuleKind::SameTick || !rule.head.relation()) continue;
        const auto [entry, added] = vertexOf.try_emplace(*rule.head.relation(), vertexOf.size());
        if (added) rulesOfVertex.emplace_back();
        rulesOfVertex[entry->second].push_back(index);
    }

    Adjacency reads(vertexOf.size());
    for (std::size_t vertex = 0; vertex < reads.size(); ++vertex) {
        for (const std::size_t index : rulesOfVertex[vertex]) {
            for (const Atom* atom : atomsOf(section.rules[index].body)) {
                const auto read = atom->relation() ? vertexOf.find(*atom->relation()) : vertexOf.end();
                if (read != vertexOf.end()) reads[vertex].push_back(read->second);
            }
        }
    }

    std::vector<Stratum> strata;
    for (const std::vector<std::size_t>& vertices : stronglyConnected(reads)) {
        Stratum& stratum = strata.emplace_back();
        for (const std::size_t vertex : vertices) {
            stratum.rules.insert(stratum.rules.end(), rulesOfVertex[vertex].begin(), rulesOfVertex[vertex].end());
            stratum.relations.insert(*section.rules[rulesOfVertex[vertex].front()].head.relation());
        }
        std::ranges::sort(stratum.rules);
    }
    return strata;
}

bool isRecursive(const Stratum& stratum, const Section& section) {
    return std::ranges::any_of(stratum.rules, [&](std::size_t position) {
        return std::ranges::any_of(atomsOf(section.rules[position].body), [&](const Atom* atom) {
            return atom->relation() && stratum.relations.contains(*atom->relation());
        });
    });
}

void checkStratification(const Section& section, bool isComponent, Diagnostics& diagnostics) {
    for (const Stratum& stratum : stratify(section)) {
        for (const std::size_t index : stratum.rules) {
            const Rule& rule = section.rules[index];
            for (const Atom* atom : atomsOf(rule.body)) {
                if (!atom->relation() || !stratum.relations.contains(*atom->relation())) continue;
                if (!atom->negated && !findAggregate(rule)) continue;
                addError(diagnostics, atom->range,
                         fmt::format("`{}` depends on itself through {} `{}`{}", rule.head.name,
                                     atom->negated ? "the negation of" : "an aggregate over", atom->name,
                                     isComponent ? " within one tick; break the cycle with a next-tick rule"
                                                 : ", so it has no one meaning"));
            }
        }
    }
}

}  // namespace perdix::language
