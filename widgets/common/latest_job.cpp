#include "widgets/common/latest_job.h"

namespace perdix::widgets {

LatestJob::LatestJob() {
    pool_.setMaxThreadCount(1);
}

LatestJob::~LatestJob() {
    cancel();
    pool_.waitForDone();
}

void LatestJob::cancel() {
    ++latest_;
    running_ = false;
    std::exchange(stop_, {}).request_stop();
    pool_.clear();
}

void LatestJob::enqueue(std::function<Delivery(const std::stop_token&)> work) {
    cancel();
    running_ = true;
    pool_.start([this, number = latest_, stop = stop_.get_token(), work = std::move(work)] {
        QMetaObject::invokeMethod(this, [this, number, deliver = work(stop)] {
            if (number != latest_) return;
            running_ = false;
            deliver();
        });
    });
}

}  // namespace perdix::widgets
