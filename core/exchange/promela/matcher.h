// Matches a body against the facts that may hold. Each match says which facts must hold for it, and which must not.
#pragma once

#include "core/exchange/promela/budget.h"
#include "core/exchange/promela/constants.h"
#include "core/exchange/promela/model.h"

namespace perdix::exchange::promela {

/// Where rules run: on a node, or in the view that properties have of all nodes.
struct Site {
    NodeId node;
    std::map<RelationId, std::map<Values, FlagId>> facts{};
};

struct Solution {
    language::Bindings bindings{};
    Condition condition{};
    /// A calculation fails, and all of the body that does not need its result holds.
    bool fails = false;
    /// In a rule with `seal<r>`, the fact of `r`.
    Values sealed{};
};

class Matcher {
public:
    /// All four must outlive it.
    Matcher(const Rule& rule, const Site& site, Constants& constants, Budget& budget);

    /// The matches of some literals of the rule, with these values for some variables.
    std::vector<Solution> solve(const Literals& literals, const language::Bindings& given = {});

private:
    struct Partial;
    using Partials = std::vector<Partial>;

    void extend(Literals waiting, Partial partial, std::vector<Solution>& found);
    std::optional<std::size_t> costOf(const Literal& literal, const language::Bindings& bindings) const;
    Partials matchesOf(const Literal& literal, Partial partial);
    Partials matchesOfRelation(const Atom& atom, const Partial& partial);
    Partials matchesOfBuiltIn(const Atom& atom, Partial partial);
    Partials matchesOfNegation(const Atom& atom, Partial partial);
    Partial* tryRow(const Atom& atom, const Values& row, const Partial& partial, Partials& matches);

    const Rule& rule_;
    const Site& site_;
    Constants& constants_;
    Budget& budget_;
    Names wildcards_;
    const Atom* sealed_;
};

/// Unset if a calculation fails.
std::optional<Values> valuesOf(const std::vector<const Term*>& terms, const language::Bindings& bindings);

/// Both at once. Unset if they contradict each other.
std::optional<Condition> both(Condition left, const Condition& right);

}  // namespace perdix::exchange::promela
