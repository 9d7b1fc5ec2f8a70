#include "tests/optimize/made_up_profile.h"

#include <algorithm>

#include "core/engine/deployment.h"

namespace perdix::test {
namespace {

constexpr std::uint64_t commands = 120'000;
constexpr std::uint64_t bytesOfFact = 40;

Seconds nanoseconds(double count) {
    return Seconds(count / 1e9);
}

std::uint64_t factsOf(const CheckedProgram& program, const Rule& rule) {
    if (carriesForward(rule) || program.dynamicAtoms(rule).empty()) return 0;
    std::uint64_t facts = commands;
    for (const Atom* atom : atomsOf(rule.body)) {
        const std::optional<ComponentId> listed =
            atom->relation() ? program.relations[*atom->relation()].lists : std::nullopt;
        if (listed && rule.destination) facts *= program.component(*listed).instances;
    }
    return facts;
}

NodeProfile profileOf(const Analyses& analyses, const NodeInfo& node, const Nanoseconds& costs) {
    const CheckedProgram& program = analyses.program();
    NodeProfile profile{.node = node.name, .component = node.address.component};
    const auto count = [&](const Rule& rule, Traffic ChannelProfile::* side, std::uint64_t facts) {
        ChannelProfile& channel =
            profile.channels.emplace_back(program.relations[deliveredBy(program, rule).back()].name);
        channel.*side = {facts, facts * bytesOfFact};
        profile.cpu.other += nanoseconds(40) * facts;
    };
    for (const Rule& rule : program.component(*node.component).rules) {
        const std::uint64_t facts = factsOf(program, rule);
        profile.rules.push_back(
            {1, facts, nanoseconds(costs.contains(rule.head.name) ? costs.at(rule.head.name) : 50) * facts});
        profile.cpu.rules += profile.rules.back().time;
        if (rule.destination) count(rule, &ChannelProfile::out, facts);
    }
    for (const RelationUsage& usage : analyses.usage(*node.component)) {
        if (usage.readers.empty()) continue;
        for (const RuleRef ref : usage.senders) {
            const std::uint64_t sent = factsOf(program, program.rule(ref)) * program.component(ref.component).instances;
            count(program.rule(ref), &ChannelProfile::in, sent / program.component(*node.component).instances);
        }
    }
    const ClientInput& workload = *program.syntax.workload;
    if (workload.component == profile.component &&
        workload.instance.value_or(node.address.instance) == node.address.instance)
        profile.channels.push_back({workload.message.name, {commands, commands * bytesOfFact}, {}});
    for (const ChannelProfile& channel : profile.channels) {
        profile.cpu.receiving += nanoseconds(80) * channel.in.facts;
        profile.cpu.system += nanoseconds(0.3) * (channel.in.bytes + channel.out.bytes);
    }
    return profile;
}

}  // namespace

LoadPoint madeUpPoint(const ProgramPtr& program, const Nanoseconds& costs) {
    const Analyses analyses(program);
    const Deployment deployment(program->syntax, 1);
    LoadPoint point{.profile = {.commands = commands}};
    for (const NodeInfo& node : deployment.nodes()) {
        if (!node.isClient()) point.profile.nodes.push_back(profileOf(analyses, node, costs));
    }
    return point;
}

BenchmarkSettings madeUpCosts() {
    using enum simulate::Work;
    const auto costs = std::make_shared<simulate::UnitCosts>();
    costs->nanoseconds.numbers.fill(20);
    for (const simulate::Work perByte : {DecodedByte, ReadByte, WrittenByte, LogByte, FlushedByte})
        costs->nanoseconds[perByte] = 0.2;
    for (const simulate::Work call : {Read, Write, Flush}) costs->nanoseconds[call] = 5000;
    return {.unitCosts = costs};
}

optimize::CostModel madeUpModel(const ProgramPtr& program, const Nanoseconds& costs) {
    return optimize::CostModel::learn(program, madeUpPoint(program, costs), madeUpCosts()).value.value();
}

}  // namespace perdix::test
