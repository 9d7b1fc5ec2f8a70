#pragma once

#include <QObject>
#include <QThreadPool>
#include <concepts>
#include <cstdint>
#include <functional>
#include <stop_token>
#include <utility>

namespace perdix::widgets {

/// Runs work off the GUI thread, for someone who wants only the newest answer. Jobs are numbered, and the result of
/// any but the last is dropped.
class LatestJob : public QObject {
public:
    LatestJob();
    ~LatestJob() override;

    /// `work` runs on another thread, so it must own all that it reads. It may take a `std::stop_token`, to learn that
    /// it should end early. `deliver` gets its result on this thread.
    template <class Work, class Deliver>
    void start(Work work, Deliver deliver) {
        enqueue([work = std::move(work), deliver = std::move(deliver)](const std::stop_token& stop) -> Delivery {
            if constexpr (std::invocable<Work, std::stop_token>) {
                return [deliver, result = work(stop)] { deliver(result); };
            } else {
                return [deliver, result = work()] { deliver(result); };
            }
        });
    }

    /// Asks the work to end early, and still delivers what it has.
    void interrupt() { stop_.request_stop(); }
    /// Asks the same, and delivers nothing.
    void cancel();
    /// A result is yet to be delivered.
    bool running() const { return running_; }

private:
    using Delivery = std::function<void()>;

    void enqueue(std::function<Delivery(const std::stop_token&)> work);

    QThreadPool pool_;
    std::stop_source stop_;
    std::uint64_t latest_ = 0;
    bool running_ = false;
};

}  // namespace perdix::widgets
