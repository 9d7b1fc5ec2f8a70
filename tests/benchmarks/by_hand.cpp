// Voting and two-phase commit written by hand: the speed that the Dedalus runtime is measured against.
// One process a node, TCP on loopback, one write a peer a tick, closed-loop clients, 16-byte commands.
// Two-phase commit writes no log here, so compare it with logging off.
//
//   by_hand voting|2pc PARTITIONS CLIENTS CPU_SHARE SECONDS     (PARTITIONS 0: the protocol as written)
#include <arpa/inet.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

namespace {

constexpr int participants = 3;
constexpr int client = 0;
constexpr int leader = 1;

enum class Kind : uint8_t { Request, Relay, VoteRequest, Vote, Commit, Ack, Reply };

struct Message {
    Kind kind;
    uint32_t participant;
    uint64_t id;
    char payload[16];
};

void require(bool ok, const char* what) {
    if (ok) return;
    perror(what);
    _exit(1);
}

double seconds(clockid_t clock) {
    timespec t{};
    clock_gettime(clock, &t);
    return double(t.tv_sec) + double(t.tv_nsec) * 1e-9;
}

// Which node does each job for a command. With no partitions the leader does all of its own.
struct Topology {
    bool twoPhase;
    int partitions;

    int group(int index, uint64_t id) const { return 2 + index * partitions + int(id % partitions); }
    int broadcaster(uint64_t id) const { return partitions ? group(0, id) : leader; }
    int collector(uint64_t id) const { return partitions ? group(1, id) : leader; }
    int voter(int p, uint64_t id) const { return partitions ? group(2 + p, id) : 2 + p; }
    int ender(uint64_t id) const { return partitions ? group(5, id) : leader; }
    int acker(int p, uint64_t id) const { return partitions ? group(6 + p, id) : 2 + p; }
    int size() const { return partitions ? 2 + partitions * (twoPhase ? 9 : 5) : 2 + participants; }
};

struct Link {
    int fd;
    std::string in, out;
};

using Links = std::map<int, Link>;

std::vector<Links> connectAll(const Topology& top) {
    const int listener = socket(AF_INET, SOCK_STREAM, 0);
    sockaddr_in address{.sin_family = AF_INET, .sin_port = 0, .sin_addr = {htonl(INADDR_LOOPBACK)}, .sin_zero = {}};
    auto* raw = reinterpret_cast<sockaddr*>(&address);
    socklen_t length = sizeof address;
    require(bind(listener, raw, length) == 0 && listen(listener, 8) == 0, "listen");
    getsockname(listener, raw, &length);

    std::vector<Links> links(top.size());
    auto join = [&](int a, int b) {
        if (a == b || links[a].contains(b)) return;
        const int near = socket(AF_INET, SOCK_STREAM, 0);
        require(connect(near, raw, length) == 0, "connect");
        const int far = accept(listener, nullptr, nullptr);
        for (const int fd : {near, far}) {
            const int on = 1;
            setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
            fcntl(fd, F_SETFL, O_NONBLOCK);
        }
        links[a][b].fd = near;
        links[b][a].fd = far;
    };
    join(client, leader);
    for (int id = 0; id < std::max(top.partitions, 1); ++id) {
        join(leader, top.broadcaster(id));
        join(top.twoPhase ? top.ender(id) : top.collector(id), client);
        for (int p = 0; p < participants; ++p) {
            join(top.broadcaster(id), top.voter(p, id));
            join(top.voter(p, id), top.collector(id));
            if (!top.twoPhase) continue;
            join(top.collector(id), top.acker(p, id));
            join(top.acker(p, id), top.ender(id));
        }
    }
    close(listener);
    return links;
}

class Node {
public:
    Node(const Topology& topology, int id, Links own, std::atomic<uint64_t>& counter)
        : top(topology), self(id), links(std::move(own)), completed(counter), route(top.size()) {
        for (auto& [peer, link] : links) {
            route[peer] = &link;
            epoll_event event{.events = EPOLLIN, .data = {.ptr = &link}};
            epoll_ctl(poller, EPOLL_CTL_ADD, link.fd, &event);
        }
    }

    void request() { send(leader, {Kind::Request, 0, nextId++, "0123456789abcde"}); }

    // A node given a share of a core acts as a machine that much slower:
    // a tick's messages leave when that machine would have finished the tick.
    [[noreturn]] void run(double share) {
        double busyUntil = 0;
        double cpu = seconds(CLOCK_THREAD_CPUTIME_ID);
        for (;;) {
            epoll_event events[64];
            const int ready = epoll_wait(poller, events, 64, flush() ? -1 : 1);
            const double start = seconds(CLOCK_MONOTONIC);
            for (int i = 0; i < ready; ++i) receive(*static_cast<Link*>(events[i].data.ptr));
            if (share >= 1) continue;
            const double used = seconds(CLOCK_THREAD_CPUTIME_ID) - cpu;
            cpu += used;
            constexpr double lateWakeCredit = 1e-3;
            busyUntil = std::max(busyUntil, start - lateWakeCredit) + used / share;
            const timespec until{time_t(busyUntil), long((busyUntil - double(time_t(busyUntil))) * 1e9)};
            if (busyUntil > start) clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, nullptr);
        }
    }

private:
    void send(int to, const Message& m) {
        if (to == self) return handle(m);
        route[to]->out.append(reinterpret_cast<const char*>(&m), sizeof m);
    }

    static bool lastOfAll(std::unordered_map<uint64_t, unsigned>& seen, const Message& m) {
        const auto it = seen.try_emplace(m.id).first;
        it->second |= 1U << m.participant;
        if (it->second != (1U << participants) - 1) return false;
        seen.erase(it);
        return true;
    }

    void handle(Message m) {
        auto as = [&m](Kind kind, uint32_t participant) {
            Message next = m;
            next.kind = kind;
            next.participant = participant;
            return next;
        };
        switch (m.kind) {
        case Kind::Request: return send(top.broadcaster(m.id), as(Kind::Relay, 0));
        case Kind::Relay:
            for (int p = 0; p < participants; ++p) send(top.voter(p, m.id), as(Kind::VoteRequest, p));
            return;
        case Kind::VoteRequest: return send(top.collector(m.id), as(Kind::Vote, m.participant));
        case Kind::Vote:
            if (!lastOfAll(votes, m)) return;
            if (!top.twoPhase) return send(client, as(Kind::Reply, 0));
            for (int p = 0; p < participants; ++p) send(top.acker(p, m.id), as(Kind::Commit, p));
            return;
        case Kind::Commit: return send(top.ender(m.id), as(Kind::Ack, m.participant));
        case Kind::Ack:
            if (lastOfAll(acks, m)) send(client, as(Kind::Reply, 0));
            return;
        case Kind::Reply: completed.fetch_add(1, std::memory_order_relaxed); return request();
        }
    }

    void receive(Link& link) {
        char buffer[1 << 16];
        const ssize_t got = read(link.fd, buffer, sizeof buffer);
        if (got <= 0) return;
        link.in.append(buffer, got);
        size_t at = 0;
        for (Message m; at + sizeof m <= link.in.size(); at += sizeof m) {
            memcpy(&m, link.in.data() + at, sizeof m);
            handle(m);
        }
        link.in.erase(0, at);
    }

    // Whether every outgoing byte was written.
    bool flush() {
        bool drained = true;
        for (auto& [peer, link] : links) {
            if (link.out.empty()) continue;
            link.out.erase(0, std::max<ssize_t>(write(link.fd, link.out.data(), link.out.size()), 0));
            drained &= link.out.empty();
        }
        return drained;
    }

    const Topology& top;
    const int self;
    Links links;
    std::atomic<uint64_t>& completed;
    std::vector<Link*> route;
    const int poller = epoll_create1(0);
    uint64_t nextId = 0;
    std::unordered_map<uint64_t, unsigned> votes, acks;
};

}  // namespace

int main(int argc, char** argv) {
    if (argc != 6) {
        fputs("usage: by_hand voting|2pc PARTITIONS CLIENTS CPU_SHARE SECONDS\n", stderr);
        return 2;
    }
    const Topology top{std::string(argv[1]) == "2pc", atoi(argv[2])};
    const int clients = atoi(argv[3]);
    const double share = atof(argv[4]);
    const double duration = atof(argv[5]);

    auto* completed =
        new (mmap(nullptr, 8, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)) std::atomic<uint64_t>(0);
    std::vector<Links> links = connectAll(top);
    std::vector<pid_t> pids;
    for (int self = 0; self < top.size(); ++self) {
        if (const pid_t pid = fork()) {
            require(pid > 0, "fork");
            pids.push_back(pid);
            continue;
        }
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        Node node(top, self, links[self], *completed);
        for (int i = 0; self == client && i < clients; ++i) node.request();
        node.run(self == client ? 1 : share);
    }

    auto cpuOf = [&](int node) {
        clockid_t clock{};
        clock_getcpuclockid(pids[node], &clock);
        return seconds(clock);
    };
    auto totalCpu = [&] {
        double sum = 0;
        for (int node = 0; node < top.size(); ++node) sum += cpuOf(node);
        return sum;
    };
    usleep(500'000);
    const double wall = seconds(CLOCK_MONOTONIC), leaderCpu = cpuOf(leader), hostCpu = totalCpu();
    const uint64_t before = *completed;
    usleep(useconds_t(duration * 1e6));
    const double elapsed = seconds(CLOCK_MONOTONIC) - wall, commands = double(*completed - before);
    printf(
        "{\"nodes\": %d, \"throughput\": %.0f, \"leader_cpu\": %.3f, \"host_cpu\": %.2f, "
        "\"commands_per_leader_cpu_second\": %.0f}\n",
        top.size() - 1, commands / elapsed, (cpuOf(leader) - leaderCpu) / elapsed, (totalCpu() - hostCpu) / elapsed,
        commands / (cpuOf(leader) - leaderCpu));
    for (const pid_t pid : pids) kill(pid, SIGKILL);
    while (wait(nullptr) > 0) {
    }
}
