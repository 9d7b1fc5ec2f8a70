#include "widgets/performance/runner.h"

#include <algorithm>
#include <utility>

namespace perdix::widgets {
namespace {

/// No two runs agree to the last digit.
bool isSameRun(const workspace::Run& one, const workspace::Run& other) {
    const auto sameFigures = [](const workspace::Entrant& left, const workspace::Entrant& right) {
        return left.program == right.program && std::ranges::equal(left.measurement.points, right.measurement.points,
                                                                   {}, &LoadPoint::seconds, &LoadPoint::seconds);
    };
    return std::ranges::equal(one.entrants, other.entrants, sameFigures);
}

}  // namespace

void Runner::enqueue(RunRequest request) {
    waiting_.push_back(std::move(request));
    if (running()) return emit progressed();
    for (RunRecord& record : records_) record.shown = false;
    startNext();
}

void Runner::dropWaiting(std::size_t position) {
    waiting_.erase(waiting_.begin() + static_cast<std::ptrdiff_t>(position));
    emit progressed();
}

void Runner::startNext() {
    if (waiting_.empty()) return announceLoads();
    const RunRequest request = std::move(waiting_.front());
    waiting_.pop_front();
    recalling_.cancel();
    addRecord({{request.snapshot->source->text}, 0, true, BenchmarkProgress()});
    thread_ = std::jthread([this, request](const std::stop_token& stop) {
        run(request, stop);
        QMetaObject::invokeMethod(this, [this] {
            thread_.join();
            startNext();
        });
    });
    emit started(request.settings);
    announceLoads();
}

void Runner::addRecord(RunRecord record) {
    record.number = static_cast<int>(records_.size()) + 1;
    records_.push_back(std::move(record));
}

void Runner::announceLoads() {
    emit loadsChanged();
    emit changed();
}

void Runner::show(const workspace::Run& run) {
    recalling_.start([run] { return RunRecord{run, 0, true, std::nullopt, loadsOf(run)}; },
                     [this](const RunRecord& recalled) {
                         bool isKnown = false;
                         for (RunRecord& record : records_) {
                             const bool isSame = isSameRun(record, recalled);
                             record.shown = isSame || record.progress;
                             isKnown = isKnown || isSame;
                         }
                         if (!isKnown) addRecord(recalled);
                         announceLoads();
                     });
}

void Runner::setShown(std::size_t position, bool shown) {
    records_[position].shown = shown;
    announceLoads();
}

void Runner::followTimeline(bool follows) {
    followsTimeline_ = follows;
    // The last news would be out of date by the time that it is shown again.
    if (const RunRecord* record = live(); record != nullptr && !follows) records_[record->number - 1].underWay.reset();
}

void Runner::cancel() {
    waiting_.clear();
    thread_.request_stop();
    emit progressed();
}

void Runner::discard() {
    cancel();
    recalling_.cancel();
    records_.clear();
    announceLoads();
}

RunRecords Runner::shown() const {
    RunRecords shown;
    for (const RunRecord& record : records_) {
        if (record.shown) shown.push_back(&record);
    }
    return shown;
}

const RunRecord* Runner::live() const {
    const auto found = std::ranges::find_if(records_, [](const RunRecord& one) { return one.progress.has_value(); });
    return found == records_.end() ? nullptr : &*found;
}

void Runner::post(std::function<void(RunRecord&)> change) {
    QMetaObject::invokeMethod(this, [this, change = std::move(change)] {
        if (const RunRecord* record = live()) change(records_[record->number - 1]);
    });
}

void Runner::run(const RunRequest& request, const std::stop_token& stop) {
    const auto publish = [this](const workspace::Run& run) {
        post([this, run](RunRecord& record) {
            static_cast<workspace::Run&>(record) = run;
            emit measured(run);
            emit changed();
        });
    };
    const auto announce = [this](const BenchmarkProgress& progress) {
        post([this, progress](RunRecord& record) {
            record.progress = progress;
            emit progressed();
        });
    };
    const auto follow = [this](const LoadUnderWay& load) {
        post([this, load](RunRecord& record) {
            if (!followsTimeline_) return;
            record.underWay = load;
            emit timelineGrew();
        });
    };
    const auto isFollowed = [this] { return followsTimeline_.load(); };
    const workspace::Run run = measure(request, {publish, announce, follow, isFollowed}, stop);
    post([](RunRecord& record) { record.underWay.reset(); });
    publish(run);
    post([loads = loadsOf(run)](RunRecord& record) {
        record.loads = loads;
        record.progress.reset();
    });
}

}  // namespace perdix::widgets
