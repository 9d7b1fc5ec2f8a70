#include "core/exchange/promela/aggregates.h"

#include <algorithm>
#include <limits>

namespace perdix::exchange::promela {
namespace {

/// Promela's integers have 32 bits.
constexpr std::int64_t greatestSum = std::numeric_limits<std::int32_t>::max();
/// A set of more parts than this has too many subsets to list them all, if there is a sample to choose by.
constexpr std::size_t fewParts = 5;

}  // namespace

FlagId Scratchpad::flagFor(Cases cases) {
    std::ranges::sort(cases);
    cases.erase(std::unique(cases.begin(), cases.end()), cases.end());
    if (cases.size() == 1 && cases[0].present.size() == 1 && cases[0] == Condition{cases[0].present})
        return cases[0].present[0];
    if (const auto known = flags_.find(cases); known != flags_.end()) return known->second;
    const std::size_t number = flags_.size();
    if (number == helpers_.size()) helpers_.push_back(model_.flags.add({FlagKind::Helper, std::to_string(number)}));
    formulas_.emplace_back(Definition{helpers_[number], cases});
    return flags_[std::move(cases)] = helpers_[number];
}

std::size_t Scratchpad::addSum(std::map<FlagId, std::int64_t> weights) {
    formulas_.emplace_back(Sum{sums_, std::move(weights)});
    return sums_++;
}

void Group::add(Values item, Cases cases) {
    const bool isCertain = std::ranges::count(cases, Condition()) > 0;
    items_.emplace_back(std::move(item), isCertain ? exists_ : scratchpad_.flagFor(std::move(cases)));
}

std::vector<Result> Group::totalsOf(const std::map<FlagId, std::int64_t>& weights) const {
    std::set<std::int64_t> totals{weights.contains(exists_) ? weights.at(exists_) : 0};
    for (const auto& [flag, weight] : weights) {
        if (flag == exists_) continue;
        for (const std::int64_t total : std::set(totals)) totals.insert(total + weight);
        budget_.allow(totals.size(), rule_.range);
    }
    if (totals.size() == 1) return {{{{*totals.begin()}}, {}}};
    const std::size_t sum = scratchpad_.addSum(weights);
    std::vector<Result> results;
    results.reserve(totals.size());
    for (const std::int64_t total : totals) results.push_back({{{total}}, {.sums = {{sum, total}}}});
    return results;
}

std::vector<Result> Group::counts() const {
    std::map<FlagId, std::int64_t> weights;
    for (const auto& [item, flag] : items_) ++weights[flag];
    return totalsOf(weights);
}

std::vector<Result> Group::sums() const {
    std::map<FlagId, std::int64_t> weights;
    std::int64_t room = greatestSum;
    for (const auto& [item, flag] : items_) {
        const std::int64_t weight = std::get<std::int64_t>(item.front().data);
        if (weight > room || weight < -room)
            throw Failure(rule_.range, "a model for SPIN cannot add up these numbers, since its integers have 32 bits");
        room -= std::abs(weight);
        weights[flag] += weight;
    }
    return totalsOf(weights);
}

std::vector<Result> Group::firstOf(const Items& items) const {
    std::vector<Result> results;
    Condition noEarlier;
    for (const auto& [item, flag] : items) {
        if (std::optional<Condition> condition = both(noEarlier, {{flag}}))
            results.push_back({item, std::move(*condition)});
        if (flag == exists_) break;
        noEarlier.absent.push_back(flag);
        budget_.allow(results.size() * noEarlier.absent.size() / 2, rule_.range);
    }
    return results;
}

std::vector<Result> Group::least() const {
    Items sorted = items_;
    std::ranges::sort(sorted);
    return firstOf(sorted);
}

std::vector<Result> Group::greatest() const {
    Items sorted = items_;
    std::ranges::sort(sorted, std::greater());
    return firstOf(sorted);
}

Result Group::setOf(const std::set<FlagId>& chosen) const {
    Values members;
    Condition condition;
    for (const auto& [item, flag] : items_) {
        const bool isMember = flag == exists_ || chosen.contains(flag);
        if (isMember) members.push_back(item.front());
        (isMember ? condition.present : condition.absent).push_back(flag);
    }
    return {{makeSet(std::move(members))}, *both({}, condition)};
}

std::vector<Result> Group::sets(const std::set<Value>* sampled) const {
    std::map<Value, FlagId> flagOf;
    std::set<FlagId> parts;
    for (const auto& [item, flag] : items_) {
        flagOf[item.front()] = flag;
        if (flag != exists_) parts.insert(flag);
    }
    const bool listsAll = !sampled || parts.size() <= fewParts;
    std::set<std::set<FlagId>> choices{std::set<FlagId>()};
    for (const FlagId part : parts) {
        for (std::set<FlagId> choice : listsAll ? choices : decltype(choices){std::set<FlagId>()}) {
            choice.insert(part);
            choices.insert(std::move(choice));
        }
        budget_.allow(choices.size() * parts.size(), rule_.range);
    }
    for (const Value& set : listsAll ? std::set<Value>() : *sampled) {
        const Values& members = std::get<Set>(set.data).items;
        if (!std::ranges::all_of(members, [&](const Value& member) { return flagOf.contains(member); })) continue;
        std::set<FlagId> choice;
        for (const Value& member : members) choice.insert(flagOf.at(member));
        choice.erase(exists_);
        choices.insert(std::move(choice));
    }
    std::vector<Result> results;
    Cases listed;
    for (const std::set<FlagId>& choice : choices) listed.push_back(results.emplace_back(setOf(choice)).condition);
    if (!listsAll) results.push_back({{}, {.absent = {scratchpad_.flagFor(std::move(listed))}}});
    return results;
}

}  // namespace perdix::exchange::promela
