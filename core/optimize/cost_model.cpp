#include "core/optimize/cost_model.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/deployment.h"
#include "core/language/provenance.h"
#include "core/measure/experiment_input.h"

namespace perdix::optimize {
namespace {

/// With fewer, what a node does only now and then weighs too much.
constexpr std::uint64_t fewestCommands = 100;

NodeRole nodeRoleOf(const CheckedProgram& expanded, const Component& running, const Component& folded) {
    if (running.uid == folded.uid) return NodeRole::Rules;
    return language::provenanceOf(expanded).of(running.uid).role == language::ComponentRole::Relay
               ? NodeRole::Relay
               : NodeRole::Coordinator;
}

bool covers(const Profile& profile, const CheckedProgram& program) {
    return std::ranges::all_of(Deployment(program.syntax, 1).nodes(), [&](const NodeInfo& node) {
        const auto found = std::ranges::find(profile.nodes, node.name, &NodeProfile::node);
        return node.isClient() ||
               (found != profile.nodes.end() && found->rules.size() == program.component(*node.component).rules.size());
    });
}

std::map<std::filesystem::path, std::string_view> textsOf(const Program& program) {
    std::set<SourcePtr> files;
    for (const ClientInput* line : workloadsOf(program)) files.insert(line->range.file);
    for (const Parameter& parameter : program.parameters) files.insert(parameter.range.file);
    for (const Rule& rule : program.statics.rules) files.insert(rule.range.file);
    for (const Component& component : program.components) {
        files.insert(component.range.file);
        for (const Rule& rule : component.rules) files.insert(rule.range.file);
        for (const Declaration& declaration : component.declarations) files.insert(declaration.range.file);
    }
    std::map<std::filesystem::path, std::string_view> texts;
    for (const SourcePtr& file : files) {
        if (file) texts[file->path] = file->text;
    }
    return texts;
}

std::vector<std::string> cautionsOn(const LoadPoint& point, const Program& program, const FactSample& sample) {
    std::vector<std::string> cautions;
    if (point.profile.commands < fewestCommands)
        cautions.push_back(fmt::format("The profile has only {}.", counted(point.profile.commands, "command")));
    if (point.unanswered > 0)
        cautions.push_back(
            fmt::format("In the profiled run, {} went unanswered.", counted(point.unanswered, "command")));
    if (point.refused > 0)
        cautions.push_back(fmt::format(
            "In the profiled run, {} of {} commands were refused. The predictions assume that this share stays, and "
            "leave it out.",
            formatCount(point.refused), formatCount(point.profile.commands)));
    const NodeLoad* busiest = point.busiestNode();
    if (busiest && busiest->cpu < fullyBusy / 2 && !point.limited())
        cautions.emplace_back(
            "No node was half busy in the profiled run. If the program waits for timers or the disk, more machines "
            "will gain little.");
    if (std::ranges::any_of(point.profile.nodes, [](const NodeProfile& node) { return node.logFlushes > 0; }))
        cautions.emplace_back(
            "The nodes write logs. The predictions give each node a disk of its own, which is as fast as this "
            "machine's. On one shared disk, a recipe may gain less.");
    if (Seconds(point.seconds) < measure::longestTimerOf(program))
        cautions.emplace_back(
            "The simulations are shorter than the period of a timer. If a timer causes much work, the predictions lack "
            "it.");
    if (!sample.perCommand(0))
        cautions.emplace_back("The workload's keys could not be sampled, so they may be more skewed than is assumed.");
    return cautions;
}

}  // namespace

const PredictedLoad& Prediction::bottleneck() const {
    return *std::ranges::max_element(loads, {}, &PredictedLoad::time);
}

GivenShardings::GivenShardings(const FactRates& rates) {
    const CheckedProgram& program = rates.analyses().program();
    for (const ComponentId id : program.syntax.components.ids()) {
        const Component& component = program.component(id);
        Sharding& sharding = shardings_.emplace_back();
        const language::Partitioning* partitioning = language::partitioningOf(program, id);
        if (!partitioning) continue;
        const Keying& keying = keyings_[id] = keyingOf(rates, id, *partitioning);
        sharding = {&keying, component.partitions, std::ranges::max(keying.spread.shares(component.partitions))};
    }
}

Outcome<CostModel> CostModel::learn(const ProgramPtr& original, const LoadPoint& point,
                                    const BenchmarkSettings& settings, const std::stop_token& stop) {
    if (!original->syntax.workload || point.profile.commands == 0 || !covers(point.profile, *original))
        return {std::nullopt,
                {{Severity::Error,
                  {},
                  "nothing can be predicted without a profile of every node, in which commands were answered"}}};
    CostModel model(
        std::make_shared<const Observations>(original, point.profile, FactSample(original, stop), *settings.unitCosts),
        settings);
    model.throughput_ = point.throughput;
    model.answeredShare_ = 1 - (static_cast<double>(point.refused) / static_cast<double>(point.profile.commands));
    model.cautions_ = cautionsOn(point, original->syntax, model.observations().sample);
    return {std::move(model), {}};
}

CostModel::CostModel(std::shared_ptr<const Observations> observations, BenchmarkSettings settings)
    : observations_(std::move(observations)), settings_(std::move(settings)) {
    const Estimate original(Variant(observations_->program), *observations_);
    load_ = original.table.peakLoad(original.given.get());
    hops_ = original.table.hops(original.given.get());
}

bool CostModel::isOf(const CheckedProgram& original) const {
    return textsOf(original.syntax) == textsOf(observations_->program->syntax);
}

Prediction CostModel::predict(const Estimate& estimate) const {
    const auto& [variant, rates, table, given] = estimate;
    const Seconds load = table.peakLoad(given.get());
    Prediction prediction{.throughput = answeredShare_ / load.count(),
                          .speedup = load_ / load,
                          .addedHops = table.hops(given.get()) - hops_};

    const CheckedProgram& expanded = *variant.expanded();
    const Deployment deployment(expanded.syntax, 1);
    Shardings shardings = given.get();
    for (const NodeInfo& node : deployment.nodes()) {
        if (node.isClient()) continue;
        const ComponentId id = variant.foldedComponent(*node.component);
        const NodeRole role = nodeRoleOf(expanded, expanded.component(*node.component), variant.folded().component(id));
        Sharding& sharding = shardings[id];
        // The original's own partitions were each measured.
        const int slot = sharding.keying ? node.address.instance
                                         : (node.address.instance * node.partitions) + node.address.partition;
        if (sharding.keying)
            sharding.share = sharding.keying->spread.shares(sharding.partitions)[node.address.partition];
        prediction.loads.push_back({node.name, id, role, table.loadOf(id, role, slot, shardings)});
    }
    return prediction;
}

}  // namespace perdix::optimize
