#include "core/verify/lockstep/circuit.h"

#include <algorithm>

#include "core/engine/interruption.h"

namespace perdix::verification::lockstep {

Signal Circuit::addInput() {
    constexpr std::size_t gatesBetweenPolls = 4096;
    if (gates_.size() % gatesBetweenPolls == 0) engine::Interruption::poll();
    gates_.emplace_back();
    return {static_cast<int>(gates_.size() - 1)};
}

Signal Circuit::allOf(std::vector<Signal> operands) {
    std::erase(operands, always);
    std::ranges::sort(operands);
    operands.erase(std::unique(operands.begin(), operands.end()), operands.end());
    const auto contradicts = [&](Signal one) { return one == never || std::ranges::binary_search(operands, !one); };
    if (std::ranges::any_of(operands, contradicts)) return never;
    if (operands.size() <= 1) return operands.empty() ? always : operands.front();
    if (const auto found = known_.find(operands); found != known_.end()) return found->second;
    const Signal gate = addInput();
    gates_.back() = operands;
    known_.emplace(std::move(operands), gate);
    return gate;
}

Signal Circuit::anyOf(std::vector<Signal> operands) {
    for (Signal& operand : operands) operand = !operand;
    return !allOf(std::move(operands));
}

std::vector<Signal> Circuit::atLeast(const std::vector<Signal>& signals, std::size_t most) {
    std::vector<Signal> counter(most + 1, never);
    counter.front() = always;
    for (std::size_t seen = 0; seen < signals.size(); ++seen) {
        for (std::size_t count = std::min(most, seen + 1); count > 0; --count) {
            if (counter[count] != always)
                counter[count] = anyOf({counter[count], allOf({counter[count - 1], signals[seen]})});
        }
    }
    return counter;
}

}  // namespace perdix::verification::lockstep
