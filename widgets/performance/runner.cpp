#include "widgets/performance/runner.h"

#include <algorithm>
#include <exception>
#include <iterator>
#include <utility>

#include "core/language/load.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"

namespace perdix {
namespace {

Run runOf(const DocumentSnapshot& snapshot) {
    Run run{snapshot.source->text};
    const auto enter = [&](const QString& name, const Variant& variant, std::size_t steps) {
        run.enter(name.toStdString(), variant);
        if (const std::size_t skipped = steps - variant.steps().size(); skipped > 0)
            run.notes.push_back(
                Runner::tr("%1 leaves out %2.").arg(name, countOf(skipped, "skipped step")).toStdString());
    };
    if (snapshot.compares()) enter(baselineName(snapshot), snapshot.baseline(), snapshot.baselineStages.size());
    enter(currentName(snapshot), snapshot.current, snapshot.stages.size());
    return run;
}

void measure(const DocumentSnapshot& snapshot, const BenchmarkSettings& settings, const BenchmarkObserver& observer,
             const std::stop_token& stop, Run& run) {
    const ProgramPtr& current = snapshot.current.expanded();
    try {
        if (snapshot.compares()) {
            const auto result = compare(snapshot.baseline().expanded(), current, settings, observer, stop);
            run.end(result.status, result.diagnostics);
        } else {
            const auto result = benchmark(current, settings, observer, stop);
            run.end(result.status, result.diagnostics);
        }
    } catch (const std::exception& error) {
        run.end(RunStatus::Failed, failure(toQString(error.what())));
    }
}

/// With the nodes of each component together, in the order of the source.
LoadPoint inOrderOf(const Program& program, const LoadPoint& point) {
    LoadPoint ordered = point;
    ordered.nodes.clear();
    for (const Component& component : program.components) {
        std::ranges::copy_if(point.nodes, std::back_inserter(ordered.nodes),
                             [&](const NodeLoad& node) { return node.component == component.name; });
    }
    return ordered;
}

/// From the text that ran, which is all that a stored run has.
std::vector<MeasuredLoad> loadsOf(const Run& run) {
    std::vector<MeasuredLoad> loads;
    for (const Entrant& entrant : run.entrants) {
        const Measurement& measurement = entrant.measurement;
        const Outcome<ProgramPtr> ran = guarded([&] { return loadProgram(makeSource("run", entrant.program)); });
        if (!ran.value) continue;
        const auto program =
            std::make_shared<const MeasuredProgram>(toQString(entrant.name), toQString(entrant.program), *ran.value);
        for (const LoadPoint& point : measurement.points) {
            const bool peak = run.status == RunStatus::Finished && &point == measurement.peak();
            loads.push_back({program, inOrderOf((*ran.value)->syntax, point), measurement.cpuShare, peak});
        }
    }
    return loads;
}

}  // namespace

void Runner::start(const SnapshotPtr& snapshot, const BenchmarkSettings& settings) {
    if (running()) return;
    recalling_.cancel();
    record_ = RunRecord{{snapshot->source->text}, BenchmarkProgress()};
    thread_ = std::jthread([this, snapshot, settings](const std::stop_token& stop) {
        run(*snapshot, settings, stop);
        QMetaObject::invokeMethod(this, [this] {
            thread_.join();
            emit loadsChanged();
            emit changed();
        });
    });
    emit started(settings);
    emit loadsChanged();
    emit changed();
}

void Runner::show(const Run& run) {
    if (isLive()) return;
    recalling_.start([run] { return RunRecord{run, std::nullopt, loadsOf(run)}; },
                     [this](const RunRecord& record) {
                         record_ = record;
                         emit loadsChanged();
                         emit changed();
                     });
}

void Runner::cancel() {
    thread_.request_stop();
}

void Runner::discard() {
    cancel();
    recalling_.cancel();
    record_.reset();
    emit loadsChanged();
    emit changed();
}

void Runner::post(std::function<void(RunRecord&)> change) {
    QMetaObject::invokeMethod(this, [this, change = std::move(change)] {
        if (!isLive()) return;
        change(*record_);
        emit changed();
    });
}

void Runner::run(const DocumentSnapshot& snapshot, const BenchmarkSettings& settings, const std::stop_token& stop) {
    Run run = runOf(snapshot);
    const auto publish = [&] {
        post([this, run](RunRecord& record) {
            static_cast<Run&>(record) = run;
            emit measured(run);
        });
    };
    BenchmarkObserver observer;
    observer.onProgress = [this](const BenchmarkProgress& progress) {
        post([progress](RunRecord& record) { record.progress = progress; });
    };
    observer.onPoint = [&](Contender contender, const Measurement& measurement) {
        run.of(contender).measurement = measurement;
        publish();
    };
    publish();
    measure(snapshot, settings, observer, stop, run);
    publish();
    post([loads = loadsOf(run)](RunRecord& record) {
        record.loads = loads;
        record.progress.reset();
    });
}

}  // namespace perdix
