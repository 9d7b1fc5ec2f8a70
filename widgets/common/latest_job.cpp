#include "widgets/common/latest_job.h"

namespace perdix {

LatestJob::LatestJob() {
    pool_.setMaxThreadCount(1);
}

LatestJob::~LatestJob() {
    cancel();
    pool_.waitForDone();
}

void LatestJob::cancel() {
    ++latest_;
    pool_.clear();
}

void LatestJob::enqueue(std::function<Delivery()> work) {
    cancel();
    pool_.start([this, number = latest_, work = std::move(work)] {
        QMetaObject::invokeMethod(this, [this, number, deliver = work()] {
            if (number == latest_) deliver();
        });
    });
}

}  // namespace perdix
