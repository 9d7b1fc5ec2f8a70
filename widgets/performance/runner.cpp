#include "widgets/performance/runner.h"

#include <exception>
#include <utility>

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

}  // namespace

void Runner::start(const SnapshotPtr& snapshot, const BenchmarkSettings& settings) {
    if (running()) return;
    record_ = RunRecord{snapshot};
    thread_ = std::jthread([this, snapshot, settings](const std::stop_token& stop) {
        run(*snapshot, settings, stop);
        QMetaObject::invokeMethod(this, [this] {
            thread_.join();
            emit changed();
        });
    });
    emit started();
    emit changed();
}

void Runner::cancel() {
    thread_.request_stop();
}

void Runner::discard() {
    cancel();
    record_.reset();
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
    post([result = measure(snapshot, settings, observer, stop)](RunRecord& record) {
        record.measured = result.found;
        record.status = result.status;
        record.diagnostics = result.diagnostics;
    });
}

}  // namespace perdix
