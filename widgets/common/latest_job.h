#pragma once

#include <QObject>
#include <QThreadPool>
#include <cstdint>
#include <functional>
#include <utility>

namespace perdix {

/// Runs work off the GUI thread, for someone who wants only the newest answer. Jobs are numbered, and the result of
/// any but the last is dropped.
class LatestJob : public QObject {
public:
    LatestJob();
    ~LatestJob() override;

    /// `work` runs on another thread, so it must own all that it reads. `deliver` gets its result on this one.
    template <class Work, class Deliver>
    void start(Work work, Deliver deliver) {
        enqueue([work = std::move(work), deliver = std::move(deliver)]() -> Delivery {
            return [deliver, result = work()] { deliver(result); };
        });
    }

    void cancel();

private:
    using Delivery = std::function<void()>;

    void enqueue(std::function<Delivery()> work);

    QThreadPool pool_;
    std::uint64_t latest_ = 0;
};

}  // namespace perdix
