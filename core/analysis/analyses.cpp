#include "core/analysis/analyses.h"

#include <fmt/format.h>

#include <mutex>

#include "core/language/failure.h"
#include "core/language/limits.h"

namespace perdix {
namespace {

/// In several analyses each component has a row for every relation.
void requireRoomForTables(const CheckedProgram& program) {
    constexpr std::size_t bytesForRows = 300;
    const std::size_t components = program.syntax.components.size();
    if ((components * program.relations.size() * bytesForRows) >> 20U <= program.limits.sizeOf(Limit::Memory)) return;
    throw Failure(fmt::format("analysing {} with {} {}", counted(components, "component"),
                              counted(program.relations.size(), "relation"), program.limits.memoryComplaint()));
}

}  // namespace

struct Analyses::Cache {
    template <class Result>
    class Lazy {
    public:
        template <class Compute>
        const Result& get(Compute compute) {
            std::call_once(once_, [&] { result_.emplace(compute()); });
            return *result_;
        }

    private:
        std::once_flag once_;
        std::optional<Result> result_;
    };

    Lazy<ValueFlow> valueFlow;
    Lazy<IdVector<ComponentId, ComponentUsage>> usage;
    std::vector<Lazy<Lifetimes>> lifetimes;
    Lazy<Repeats> repeats;
    Lazy<std::vector<ClockUse>> clockUses;
    std::vector<Lazy<std::vector<ClockUse>>> clockUsesByComponent;
    Lazy<Dataflow> dataflow;
    Lazy<Dependencies> dependencies;
};

Analyses::Analyses(ProgramPtr program) : program_(std::move(program)), cache_(std::make_unique<Cache>()) {
    cache_->lifetimes = std::vector<Cache::Lazy<Lifetimes>>(program_->syntax.components.size());
    cache_->clockUsesByComponent = std::vector<Cache::Lazy<std::vector<ClockUse>>>(cache_->lifetimes.size());
}

Analyses::~Analyses() = default;

const ValueFlow& Analyses::valueFlow() const {
    return cache_->valueFlow.get([this] {
        requireRoomForTables(program());
        return ValueFlow(program());
    });
}

const ComponentUsage& Analyses::usage(ComponentId component) const {
    return cache_->usage.get([this] { return findUsage(program(), valueFlow()); })[component];
}

const Lifetimes& Analyses::lifetimes(ComponentId component) const {
    return cache_->lifetimes[component.index].get([&] { return Lifetimes(program(), component, usage(component)); });
}

const Repeats& Analyses::repeats() const {
    return cache_->repeats.get([this] { return Repeats(*this); });
}

const std::vector<ClockUse>& Analyses::clockUses() const {
    return cache_->clockUses.get([this] { return findClockUses(*this); });
}

const std::vector<ClockUse>& Analyses::clockUses(ComponentId component) const {
    return cache_->clockUsesByComponent[component.index].get([&] { return findClockUses(*this, component); });
}

const Dependencies& Analyses::dependencies() const {
    return cache_->dependencies.get([this] { return Dependencies(*this); });
}

const Dataflow& Analyses::dataflow() const {
    return cache_->dataflow.get([this] { return buildDataflow(*this); });
}

}  // namespace perdix
