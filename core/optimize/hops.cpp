#include "core/optimize/hops.h"

#include <algorithm>
#include <map>

#include "core/language/placement.h"
#include "core/language/terms.h"

namespace perdix::optimize {
namespace {

class HopCounter {
public:
    explicit HopCounter(const FactRates& rates) : rates_(rates), program_(rates.analyses().program()) {
        for (const ClientInput* line : workloadsOf(program_.syntax)) {
            for (const Atom* output : outputsOf(*line)) replies_.insert(output->name);
        }
    }

    /// Unset if no reply follows from it, other than through what led here.
    std::optional<int> untilReply(ComponentId component, RelationId relation) {
        const auto [known, isNew] = hops_.try_emplace({component, relation});
        if (!isNew) return known->second;
        std::optional<int> longest;
        for (const RuleRef reader : rates_.analyses().usage(component)[relation].readers)
            longest = std::max(longest, untilReply(reader));
        return known->second = longest;
    }

private:
    std::optional<int> untilReply(RuleRef ref) {
        const Rule& rule = program_.rule(ref);
        if (!isActive(rates_.of(ref).facts)) return std::nullopt;
        if (rule.kind != RuleKind::Message) return untilReply(ref.component, *rule.head.relation());
        const int own = !language::isBatched(program_, rule) && holdsMessages(rates_, ref.component) ? 3 : 1;
        const bool replies = replies_.contains(rule.head.name);
        std::optional<int> longest;
        for (const ChannelTraffic& channel : rates_.channels()) {
            if (channel.rule != ref || !isActive(channel.sent)) continue;
            if (!channel.to && replies) longest = std::max(longest, std::optional(0));
            if (!channel.to) continue;
            for (const RelationId relation : deliveredBy(program_, rule))
                longest = std::max(longest, untilReply(*channel.to, relation));
        }
        return longest ? std::optional(*longest + own) : std::nullopt;
    }

    const FactRates& rates_;
    const CheckedProgram& program_;
    Names replies_;
    std::map<std::pair<ComponentId, RelationId>, std::optional<int>> hops_;
};

}  // namespace

int countHops(const FactRates& rates) {
    HopCounter counter(rates);
    int longest = 0;
    for (const ChannelTraffic& channel : rates.channels()) {
        if (!channel.rule) longest = std::max(longest, counter.untilReply(*channel.to, channel.relation).value_or(0));
    }
    return 1 + longest;
}

bool holdsMessages(const FactRates& rates, ComponentId component) {
    const CheckedProgram& program = rates.analyses().program();
    return std::ranges::any_of(program.rulesOf(component), [&](RuleRef ref) {
        return language::awaitsAcknowledgement(program, program.rule(ref)) && isActive(rates.of(ref).facts);
    });
}

}  // namespace perdix::optimize
