// The cores that a process may use, on machines whose `/proc` and `/sys` are made up.
#include "core/deploy/host_cores.h"

#include <fmt/format.h>

#include <QTemporaryDir>
#include <fstream>

#include "tests/support/suite.h"

namespace perdix::test::host_cores_test {
namespace {

class MadeUpMachine {
public:
    /// It has four cores, and threads `n` and `n + 4` share one.
    MadeUpMachine() {
        for (int thread = 0; thread < 8; ++thread) {
            write(fmt::format("sys/devices/system/cpu/cpu{}/topology/thread_siblings_list", thread),
                  fmt::format("{},{}\n", thread % 4, (thread % 4) + 4));
        }
    }

    void write(const std::string& path, const std::string& text) const {
        create_directories((root() / path).parent_path());
        std::ofstream(root() / path) << text;
    }
    double cores(const std::vector<std::uint32_t>& threads = {0, 1, 2, 3, 4, 5, 6, 7}) const {
        return deploy::usableCores(threads, root());
    }

private:
    std::filesystem::path root() const { return folder_.path().toStdString(); }

    QTemporaryDir folder_;
};

}  // namespace

class HostCoresTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void twoThreadsOfOneCoreCountOnce() {
        const MadeUpMachine machine;
        QCOMPARE(machine.cores(), 4.0);
        QCOMPARE(machine.cores({1, 5}), 1.0);
        QCOMPARE(machine.cores({4, 5}), 2.0);
        // Of these two the system says nothing.
        QCOMPARE(machine.cores({8, 9}), 2.0);
    }

    void theLowestQuotaFromTheOwnGroupUpwardsCounts() {
        const MadeUpMachine machine;
        machine.write("proc/self/cgroup", "0::/user.slice/job/step\n");
        machine.write("proc/self/mountinfo", "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n");
        machine.write("sys/fs/cgroup/user.slice/job/step/cpu.max", "max 100000\n");
        machine.write("sys/fs/cgroup/user.slice/other/cpu.max", "10000 100000\n");
        QCOMPARE(machine.cores(), 4.0);
        machine.write("sys/fs/cgroup/user.slice/cpu.max", "250000 100000\n");
        QCOMPARE(machine.cores(), 2.5);
        machine.write("sys/fs/cgroup/user.slice/job/step/cpu.max", "25000 50000\n");
        QCOMPARE(machine.cores(), 0.5);
    }

    void aContainerOfVersionOneHasItsOwnGroupMounted() {
        const MadeUpMachine machine;
        machine.write("proc/self/cgroup", "5:cpuset:/elsewhere\n4:cpu,cpuacct:/box/7/inner\n0::/\n");
        machine.write("proc/self/mountinfo",
                      "38 36 0:34 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
                      "37 36 0:33 /box/7 /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n");
        const std::string mounted = "sys/fs/cgroup/cpu,cpuacct/";
        machine.write(mounted + "cpu.cfs_period_us", "100000");
        machine.write(mounted + "cpu.cfs_quota_us", "300000");
        machine.write(mounted + "inner/cpu.cfs_period_us", "100000");
        machine.write(mounted + "inner/cpu.cfs_quota_us", "-1");
        QCOMPARE(machine.cores(), 3.0);
        machine.write(mounted + "inner/cpu.cfs_quota_us", "150000");
        QCOMPARE(machine.cores(), 1.5);
    }
};

const Suite<HostCoresTest> suite("host_cores_test");

}  // namespace perdix::test::host_cores_test

#include "host_cores_test.moc"
