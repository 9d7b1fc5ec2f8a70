#include "core/verify/subject.h"

#include <algorithm>

#include "core/verify/prefix.h"

namespace perdix::verification {
namespace {

PropertyGroup groupOf(const SafetyProperty& property) {
    return {property.kind, property.kind == PropertyKind::Sometimes ? &property : nullptr};
}

}  // namespace

std::vector<PropertyGroup> Subject::groups() const {
    std::set<PropertyGroup> groups;
    for (const SafetyProperty& property : program_->syntax.properties) groups.insert(groupOf(property));
    return {groups.begin(), groups.end()};
}

simulate::Properties Subject::openProperties(const PropertyGroup& group) const {
    simulate::Properties open = simulate::propertiesOf(*program_);
    std::erase_if(open, [&](const SafetyProperty* one) { return groupOf(*one) != group || broken_.contains(one); });
    return open;
}

/// Up to any moment, a lost message is like one that is still in flight, and a crashed node like one that is slow. So
/// only the faults that the group can tell from a delay are tried.
FaultBounds Subject::faultsFor(const PropertyGroup& group) const {
    const auto seesCrashes = [this](const SafetyProperty* property) {
        return simulate::readsPresentFacts(*property) || simulate::readsCrashes(*program_, *property);
    };
    const bool followsPrefix = options_.prefix && group.kind != PropertyKind::Sometimes;
    const FaultBounds before = followsPrefix ? faultsIn(*options_.prefix) : FaultBounds();
    const FaultBounds& after = options_.faults;
    return {group.kind == PropertyKind::NeverFinally ? before.drops + after.drops : 0,
            std::ranges::any_of(openProperties(group), seesCrashes) ? before.crashes + after.crashes : 0,
            before.restarts + after.restarts};
}

TickMemo& Subject::plainMemo(const FaultBounds& faults) {
    const std::tuple key(faults.drops, faults.crashes, faults.restarts);
    return plain_.try_emplace(key, program_, options_.simulation, Watching(), faults).first->second;
}

TickMemo& Subject::memoFor(const PropertyGroup& group) {
    if (const auto known = memos_.find(group); known != memos_.end()) return known->second;
    simulate::Properties watched = openProperties(group);
    const FaultBounds faults = faultsFor(group);
    if (watched.empty() && !faults.any()) return plainMemo();
    if (!watched.empty() && simulate::readsPresentFacts(*watched.front())) watched.clear();
    return memos_.try_emplace(group, program_, options_.simulation, Watching{std::move(watched)}, faults).first->second;
}

TickMemo& Subject::logMemo(LogWatch& logs) {
    if (watchingLogs_) return *watchingLogs_;
    return watchingLogs_.emplace(program_, SimulationOptions{options_.simulation.seed, Pacing::Settling},
                                 Watching{.logs = &logs, .side = side_});
}

bool Subject::hasMessageThatStaysTrue() const {
    const auto hasOne = [](const auto& entry) { return entry.second.parcels().anyEndless(); };
    return std::ranges::any_of(plain_, hasOne) || std::ranges::any_of(memos_, hasOne);
}

const TickMemo& Subject::mainMemo() {
    return memos_.empty() || memos_.begin()->first.single ? plainMemo() : memos_.begin()->second;
}

void Subject::addCoverageTo(Coverage& coverage) const {
    const auto add = [&](const TickMemo& memo) {
        coverage.fired.insert(memo.coverage().fired.begin(), memo.coverage().fired.end());
        coverage.outputs.insert(memo.coverage().outputs.begin(), memo.coverage().outputs.end());
    };
    for (const auto& [faults, memo] : plain_) add(memo);
    for (const auto& [group, memo] : memos_) add(memo);
}

Names Subject::seenRelations(const SafetyProperty& property) const {
    return memos_.at(groupOf(property)).coverage().seen;
}

void Subject::note(const Counterexample& found, const std::optional<PropertyGroup>& group) {
    const simulate::Properties open = group ? openProperties(*group) : simulate::Properties();
    const auto property = std::ranges::find(open, found.match ? found.match->property : nullptr);
    if (property == open.end()) {
        ruleFails_ = ruleFails_ || found.flaw == Flaw::Failure;
        return;
    }
    broken_[*property] = found.explanation;
    if (group->kind == PropertyKind::Never && memos_.contains(*group)) memos_.at(*group).forget(**property);
}

bool Subject::isSearched() const {
    return std::ranges::any_of(searched_, [](const PropertyGroup& group) { return !group.single; });
}

PropertyStatus Subject::statusOf(const SafetyProperty& property) const {
    if (broken_.contains(&property)) return PropertyStatus::Broken;
    return searched_.contains(groupOf(property)) ? PropertyStatus::Held : PropertyStatus::Undecided;
}

std::string Subject::reasonFor(const SafetyProperty& property) const {
    if (const auto broken = broken_.find(&property); broken != broken_.end()) return broken->second;
    const auto doubt = doubts_.find(groupOf(property));
    return doubt == doubts_.end() ? "" : doubt->second;
}

}  // namespace perdix::verification
