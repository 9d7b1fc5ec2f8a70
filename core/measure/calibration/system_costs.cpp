#include <algorithm>
#include <future>

#include "core/deploy/shipped_program.h"
#include "core/measure/calibration/microbenchmarks.h"
#include "core/runtime/log/log_file.h"
#include "core/runtime/net/transport.h"

namespace perdix::measure {
namespace {

using simulate::Work;

constexpr std::size_t fewBytes = 64;
constexpr std::size_t manyBytes = std::size_t{32} << 10;

double inNanoseconds(Duration time) {
    return std::chrono::duration<double, std::nano>(time).count();
}

template <class Step>
double cpuOf(const Step& step) {
    const auto now = [] { return inNanoseconds(readCpuClock(CLOCK_THREAD_CPUTIME_ID)); };
    const double before = now();
    const double start = now();
    step();
    // The first two readings show what one of them costs.
    return std::max(now() - start - (start - before), 0.0);
}

double medianOf(std::vector<double> times) {
    std::ranges::sort(times);
    return times[times.size() / 2];
}

/// Of a call, from its times with few bytes and with many.
struct CallCost {
    CallCost(const std::vector<double>& withFew, const std::vector<double>& withMany)
        : call(medianOf(withFew)), byte(std::max(medianOf(withMany) - call, 0.0) / (manyBytes - fewBytes)) {}

    double call;
    double byte;
};

/// One end of a loopback connection.
class ConnectionEnd final : private runtime::FrameReceiver {
public:
    ConnectionEnd(NodeId self, const std::string& secret) : peer_(1 - self.index), transport_(self, 2, secret) {}

    void meet(const ConnectionEnd& other) { transport_.setContact(peer_, other.transport_.contact()); }

    /// These return their CPU time.
    double write(std::size_t bytes) {
        std::fill_n(transport_.outboxes().to(peer_).addRow(runtime::FrameKind::Message, ChannelId(0), bytes), bytes, 0);
        return cpuOf([this] { transport_.flush(); });
    }
    double read() {
        const Instant deadline = Clock::now() + std::chrono::seconds(10);
        return cpuOf([&] {
            for (hasFrame_ = false; !hasFrame_; transport_.deliver(*this)) {
                if (Clock::now() > deadline) throw Failure("a connection on loopback does not answer");
                transport_.flush();
                transport_.wait(deadline);
            }
        });
    }

private:
    void received(NodeId /*from*/, const runtime::Frame& /*frame*/) override { hasFrame_ = true; }
    void disconnected(NodeId /*peer*/) override { throw Failure("a connection on loopback broke"); }

    NodeId peer_;
    runtime::Transport transport_;
    bool hasFrame_ = false;
};

void measureConnection(simulate::UnitCosts& costs) {
    constexpr int rounds = 300;
    const std::string secret = deploy::makeSecret();
    ConnectionEnd near(NodeId(0), secret);
    ConnectionEnd far(NodeId(1), secret);
    near.meet(far);
    far.meet(near);
    const auto sizeIn = [](int round) { return round % 2 == 0 ? fewBytes : manyBytes; };

    // Between two threads, a reader sleeps and a writer has to wake it.
    std::future<void> echo = std::async(std::launch::async, [&] {
        for (int round = 0; round < rounds; ++round) {
            far.read();
            far.write(sizeIn(round));
        }
    });
    std::array<std::vector<double>, 2> writes;
    std::array<std::vector<double>, 2> readsAfterSleep;
    for (int round = 0; round < rounds; ++round) {
        writes.at(round % 2).push_back(near.write(sizeIn(round)));
        readsAfterSleep.at(round % 2).push_back(near.read());
    }
    echo.get();
    std::vector<double> reads;
    for (int round = 0; round < rounds; ++round) {
        far.write(fewBytes);
        reads.push_back(near.read());
    }

    const CallCost write(writes[0], writes[1]);
    const CallCost readAfterSleep(readsAfterSleep[0], readsAfterSleep[1]);
    costs.nanoseconds[Work::Write] = write.call;
    costs.nanoseconds[Work::WrittenByte] = write.byte;
    costs.nanoseconds[Work::Read] = medianOf(reads);
    costs.nanoseconds[Work::ReadByte] = readAfterSleep.byte;
    costs.nanoseconds[Work::Waking] = std::max(readAfterSleep.call - medianOf(reads), 0.0);
}

void measureDisk(simulate::UnitCosts& costs) {
    constexpr int rounds = 30;
    runtime::LogFile file = runtime::LogFile::create({runtime::scratchFolder(), ""}, "");
    std::array<std::vector<double>, 2> cpu;
    std::array<std::vector<double>, 2> waits;
    for (int round = 0; round < rounds; ++round) {
        const std::string record(round % 2 == 0 ? fewBytes : manyBytes, 'x');
        const Instant start = Clock::now();
        const double used = cpuOf([&] {
            file.append(record);
            file.flush();
        });
        cpu.at(round % 2).push_back(used);
        waits.at(round % 2).push_back(std::max(inNanoseconds(Clock::now() - start) - used, 0.0));
    }
    const CallCost flush(cpu[0], cpu[1]);
    const CallCost wait(waits[0], waits[1]);
    costs.nanoseconds[Work::Flush] = flush.call;
    costs.nanoseconds[Work::FlushedByte] = flush.byte;
    costs.flushWaitNanoseconds = wait.call;
    costs.byteWaitNanoseconds = wait.byte;
}

}  // namespace

void measureSystemCosts(simulate::UnitCosts& costs) {
    measureConnection(costs);
    measureDisk(costs);
}

}  // namespace perdix::measure
