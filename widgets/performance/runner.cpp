#include "widgets/performance/runner.h"

#include <algorithm>
#include <exception>
#include <iterator>
#include <utility>

#include "widgets/document/wording.h"

namespace perdix {
namespace {

RunResult<MeasuredPair> measure(const DocumentSnapshot& snapshot, const BenchmarkSettings& settings,
                                const BenchmarkObserver& observer, const std::stop_token& stop) {
    try {
        const ProgramPtr& original = snapshot.original.expanded();
        if (snapshot.rewritten()) return compare(original, snapshot.current.expanded(), settings, observer, stop);
        RunResult<Measurement> alone = benchmark(original, settings, observer, stop);
        return {alone.status, {std::move(alone.found), {}}, std::move(alone.diagnostics)};
    } catch (const std::exception& error) {
        return {RunStatus::Failed, {}, {{Severity::Error, {}, error.what()}}};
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

std::vector<MeasuredLoad> loadsOf(const DocumentSnapshot& snapshot, const RunResult<MeasuredPair>& result) {
    std::vector<MeasuredLoad> loads;
    const auto add = [&](const QString& name, const Variant& variant, const Measurement& measurement) {
        if (measurement.points.empty()) return;
        const auto program = std::make_shared<const MeasuredProgram>(markedIfUnsafe(name, variant), variant);
        for (const LoadPoint& point : measurement.points) {
            const bool peak = result.status == RunStatus::Finished && &point == measurement.peak();
            loads.push_back({program, inOrderOf(variant.expanded()->syntax, point), measurement.cpuShare, peak});
        }
    };
    add(Runner::tr("Original"), snapshot.original, result.found.original);
    add(Runner::tr("Rewritten"), snapshot.current, result.found.rewritten);
    return loads;
}

}  // namespace

void Runner::start(const SnapshotPtr& snapshot, const BenchmarkSettings& settings) {
    if (running()) return;
    record_ = RunRecord{snapshot};
    thread_ = std::jthread([this, snapshot, settings](const std::stop_token& stop) {
        run(*snapshot, settings, stop);
        QMetaObject::invokeMethod(this, [this] {
            thread_.join();
            emit loadsChanged();
            emit changed();
        });
    });
    emit started();
    emit loadsChanged();
    emit changed();
}

void Runner::cancel() {
    thread_.request_stop();
}

void Runner::discard() {
    cancel();
    record_.reset();
    emit loadsChanged();
    emit changed();
}

void Runner::post(std::function<void(RunRecord&)> change) {
    QMetaObject::invokeMethod(this, [this, change = std::move(change)] {
        if (!record_) return;
        change(*record_);
        emit changed();
    });
}

void Runner::run(const DocumentSnapshot& snapshot, const BenchmarkSettings& settings, const std::stop_token& stop) {
    BenchmarkObserver observer;
    observer.onProgress = [this](const BenchmarkProgress& progress) {
        post([progress](RunRecord& record) { record.progress = progress; });
    };
    observer.onPoint = [this](Contender contender, const Measurement& measurement) {
        post([contender, measurement](RunRecord& record) {
            (contender == Contender::Original ? record.measured.original : record.measured.rewritten) = measurement;
        });
    };
    const RunResult<MeasuredPair> result = measure(snapshot, settings, observer, stop);
    post([result, loads = loadsOf(snapshot, result)](RunRecord& record) {
        record.loads = loads;
        record.measured = result.found;
        record.status = result.status;
        record.diagnostics = result.diagnostics;
    });
}

}  // namespace perdix
