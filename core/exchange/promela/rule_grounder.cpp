#include "core/exchange/promela/rule_grounder.h"

#include <algorithm>

#include "core/exchange/promela/aggregates.h"

namespace perdix::exchange::promela {
namespace {

std::vector<const Term*> operandsOf(const Aggregate& aggregate) {
    std::vector<const Term*> terms;
    terms.reserve(aggregate.operands.size());
    for (const Term& operand : aggregate.operands) terms.push_back(&operand);
    return terms;
}

std::size_t sizeOf(const Formula& formula) {
    if (const auto* sum = std::get_if<Sum>(&formula)) return 1 + sum->weights.size();
    std::size_t size = 1;
    for (const Condition& one : std::get<Definition>(formula).cases)
        size += one.present.size() + one.absent.size() + one.sums.size();
    return size;
}

/// Makes the formulas of one rule, from the facts that its site has so far.
class FormulaMaker {
public:
    FormulaMaker(const RuleTask& task, Matcher matcher, Scratchpad scratchpad, const Budget& budget,
                 const Horizon& horizon, FlagId cutOff)
        : task_(task),
          rule_(*task.rule),
          matcher_(std::move(matcher)),
          scratchpad_(std::move(scratchpad)),
          budget_(budget),
          horizon_(horizon),
          cutOff_(cutOff) {
        for (const Term* term : headTerms(rule_)) {
            const auto* aggregate = term->as<Aggregate>();
            if (!aggregate) keyTerms_.push_back(term);
            if (aggregate) std::ranges::copy(operandsOf(*aggregate), std::back_inserter(operands_));
        }
    }

    std::vector<Formula> make() {
        std::map<Values, std::vector<Solution>> groups;
        for (Solution& solution : matcher_.solve(sealedAtom(rule_) ? outsideSeal(rule_) : literalsOf(rule_.body))) {
            const std::optional<Values> key = solution.fails ? std::nullopt : valuesOf(keyTerms_, solution.bindings);
            if (!key || !valuesOf(operands_, solution.bindings)) {
                define(task_.failure, solution.condition);
            } else if (sealedAtom(rule_)) {
                addBundles(*key, solution);
            } else if (findAggregate(rule_)) {
                groups[*key].push_back(std::move(solution));
            } else {
                define(task_.flagOf(*key), solution.condition);
            }
        }
        for (const auto& [key, matches] : groups) addGroup(key, matches);
        std::vector<Formula> formulas = scratchpad_.takeFormulas();
        for (const auto& [flag, cases] : heads_) formulas.emplace_back(Definition{flag, {cases.begin(), cases.end()}});
        return formulas;
    }

private:
    void define(FlagId flag, const Condition& condition) {
        heads_[flag].insert(condition);
        budget_.allow(++cases_, rule_.range);
    }

    void addBundles(const Values& key, const Solution& outer) {
        Literals inner = literalsOf(rule_.body);
        for (const Literal* literal : outsideSeal(rule_)) std::erase(inner, literal);
        std::map<Values, Cases> contents;
        for (const Solution& solution : matcher_.solve(inner, outer.bindings)) {
            if (!solution.fails) {
                contents[solution.sealed].push_back(solution.condition);
            } else if (const std::optional<Condition> whole = both(outer.condition, solution.condition)) {
                define(task_.failure, *whole);
            }
        }
        const FlagId exists = scratchpad_.flagFor({outer.condition});
        Group group(rule_, exists, scratchpad_, budget_);
        for (auto& [fact, cases] : contents) group.add({{Tuple{fact}}}, std::move(cases));
        for (const Result& bundle : group.sets(horizon_.sampledSets())) {
            Values message = key;
            message.insert(message.end() - 1, bundle.values.begin(), bundle.values.end());
            if (const std::optional<Condition> whole = both({{exists}}, bundle.condition))
                define(bundle.values.empty() ? cutOff_ : task_.flagOf(message), *whole);
        }
    }

    /// All `choose` aggregates of a head take their values from one match, so they count as one aggregate.
    std::vector<std::size_t> columnsWith(std::size_t column) const {
        std::vector<std::size_t> choices;
        for (std::size_t other = 0; other < rule_.head.arguments.size(); ++other) {
            const auto* aggregate = rule_.head.arguments[other].as<Aggregate>();
            if (aggregate && aggregate->kind == AggregateKind::Choose) choices.push_back(other);
        }
        return std::ranges::count(choices, column) > 0 ? choices : std::vector{column};
    }

    std::vector<Result> resultsOf(const std::vector<std::size_t>& columns, const std::vector<Solution>& matches,
                                  FlagId exists) {
        const auto aggregateAt = [this](std::size_t column) { return rule_.head.arguments[column].as<Aggregate>(); };
        const AggregateKind kind = aggregateAt(columns.front())->kind;
        Group group(rule_, exists, scratchpad_, budget_);
        if (kind == AggregateKind::Index) {
            for (const FlagId earlier : earlierGroups_) group.add({}, {{{earlier}}});
            return group.counts();
        }
        std::vector<const Term*> operands;
        for (const std::size_t column : columns)
            std::ranges::copy(operandsOf(*aggregateAt(column)), std::back_inserter(operands));
        std::map<Values, Cases> distinct;
        for (const Solution& match : matches) {
            Values item = *valuesOf(operands, match.bindings);
            if (kind == AggregateKind::Sum || kind == AggregateKind::CountMatches) {
                group.add(std::move(item), {match.condition});
            } else {
                distinct[std::move(item)].push_back(match.condition);
            }
        }
        for (auto& [item, cases] : distinct) group.add(item, std::move(cases));
        if (kind == AggregateKind::Sum) return group.sums();
        if (kind == AggregateKind::Max) return group.greatest();
        if (kind == AggregateKind::Min || kind == AggregateKind::Choose) return group.least();
        std::vector<Result> results = kind == AggregateKind::Cert ? group.sets(horizon_.sampledSets()) : group.counts();
        // An empty group gives no fact.
        std::erase_if(results,
                      [](const Result& one) { return one.values == Values{{0}} || one.values == Values{{Set{}}}; });
        return results;
    }

    /// Each of the heads with each result in these columns.
    std::vector<Result> combine(const std::vector<Result>& heads, const std::vector<std::size_t>& columns,
                                const std::vector<Result>& results) {
        budget_.allow(heads.size() * results.size(), rule_.range);
        std::vector<Result> combined;
        for (const Result& head : heads) {
            for (const Result& result : results) {
                const std::optional<Condition> condition = both(head.condition, result.condition);
                if (condition && result.values.empty()) define(cutOff_, *condition);
                if (!condition || result.values.empty()) continue;
                Values& values = combined.emplace_back(Result{head.values, *condition}).values;
                for (std::size_t at = 0; at < columns.size(); ++at) values[columns[at]] = result.values[at];
            }
        }
        return combined;
    }

    void addGroup(const Values& key, const std::vector<Solution>& matches) {
        Cases cases;
        for (const Solution& match : matches) cases.push_back(match.condition);
        const FlagId exists = scratchpad_.flagFor(std::move(cases));
        std::vector<Result> heads{{{}, {{exists}}}};
        auto next = key.begin();
        for (const Term* term : headTerms(rule_)) heads[0].values.push_back(term->as<Aggregate>() ? Value() : *next++);
        for (std::size_t column = 0; column < rule_.head.arguments.size(); ++column) {
            if (!rule_.head.arguments[column].as<Aggregate>()) continue;
            const std::vector<std::size_t> columns = columnsWith(column);
            if (columns.front() == column) heads = combine(heads, columns, resultsOf(columns, matches, exists));
        }
        for (const Result& head : heads) define(task_.flagOf(head.values), head.condition);
        earlierGroups_.push_back(exists);
    }

    const RuleTask& task_;
    const Rule& rule_;
    Matcher matcher_;
    Scratchpad scratchpad_;
    const Budget& budget_;
    const Horizon& horizon_;
    FlagId cutOff_;
    /// The terms of the head that are no aggregates, and those inside its aggregates.
    std::vector<const Term*> keyTerms_;
    std::vector<const Term*> operands_;
    std::vector<FlagId> earlierGroups_;
    std::map<FlagId, std::set<Condition>> heads_;
    std::size_t cases_ = 0;
};

}  // namespace

FlagId RuleGrounder::flagAt(Site& site, RelationId relation, const Values& values, FlagKind kind,
                            const std::string& place) {
    const auto [entry, isNew] = site.facts[relation].try_emplace(values, model_.flags.size());
    if (isNew) model_.flags.add({kind, place + ' ' + toString(Fact{program().relations[relation].name, values})});
    return entry->second;
}

void RuleGrounder::refresh(RuleTask& task, const Horizon& horizon) {
    std::size_t factsRead = 0;
    for (const Atom* atom : program().dynamicAtoms(*task.rule)) {
        const auto table = task.site->facts.find(*atom->relation());
        if (table != task.site->facts.end()) factsRead += table->second.size();
    }
    if (std::exchange(task.factsRead, factsRead) == factsRead && !task.isCut) return;
    task.result.formulas =
        FormulaMaker(task, matcherFor(*task.rule, *task.site), {model_, helpers_}, budget_, horizon, model_.cutOff)
            .make();
    size_ -= std::exchange(task.size, 0);
    task.isCut = false;
    for (const Formula& formula : task.result.formulas) {
        const auto* definition = std::get_if<Definition>(&formula);
        task.isCut = task.isCut || (definition && definition->flag == model_.cutOff);
        task.size += sizeOf(formula);
    }
    size_ += task.size;
    budget_.allow(size_, task.rule->range);
}

void RuleGrounder::close(std::vector<RuleTask>& tasks, Horizon& horizon, const std::function<void()>& alongside) {
    std::size_t before = 0;
    do {
        before = model_.flags.size() + model_.parcels.size();
        if (alongside) alongside();
        for (RuleTask& task : tasks) refresh(task, horizon);
    } while (model_.flags.size() + model_.parcels.size() > before || horizon.widen());
    const auto cut = std::ranges::find(tasks, true, &RuleTask::isCut);
    if (cut != tasks.end() && !model_.cut) model_.cut = cut->rule->range;
}

Strata inStrata(const Section& section, std::span<RuleTask> tasks) {
    std::map<const Rule*, RuleTask*> waiting;
    for (RuleTask& task : tasks) waiting[task.rule] = &task;
    Strata strata;
    for (const language::Stratum& stratum : language::stratify(section)) {
        strata.push_back({{}, language::isRecursive(stratum, section)});
        for (const std::size_t index : stratum.rules) {
            if (const auto entry = waiting.extract(&section.rules[index]))
                strata.back().rules.push_back(std::move(entry.mapped()->result));
        }
        if (strata.back().rules.empty()) strata.pop_back();
    }
    strata.emplace_back();
    for (RuleTask& task : tasks) {
        if (waiting.contains(task.rule)) strata.back().rules.push_back(std::move(task.result));
    }
    return strata;
}

void addFlagsOf(const Cases& cases, std::set<FlagId>& flags) {
    for (const Condition& condition : cases) {
        flags.insert(condition.present.begin(), condition.present.end());
        flags.insert(condition.absent.begin(), condition.absent.end());
    }
}

}  // namespace perdix::exchange::promela
