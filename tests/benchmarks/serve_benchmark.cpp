// usage: serve_benchmark
// Sets the gateway's throughput beside that of `run`, and watches its memory. Exits with 1 if a target is missed.
#include <fmt/format.h>

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <csignal>
#include <fstream>
#include <nlohmann/json.hpp>

#include "core/deploy/child_process.h"
#include "core/deploy/host_usage.h"
#include "core/deploy/memory_file.h"
#include "core/measure/benchmark.h"
#include "core/runtime/gateway/gateway_options.h"
#include "core/runtime/net/poller.h"
#include "tests/support/programs.h"

using namespace perdix;
using namespace std::chrono_literals;

namespace {

constexpr int commandsInFlight = 16'000;
constexpr int rounds = 5;
constexpr Duration warmup = 500ms;
constexpr Duration measured = 1500ms;
constexpr double leastShareOfRun = 0.5;
constexpr double mostGrowth = 1.1;

/// A command is `input($client, $id, $payload)`, as in the sample's workload. One line comes back for each.
struct Case {
    std::string sample;
    std::string input;
};

class Served {
public:
    explicit Served(const Case& test)
        : output_("output", "cannot start the server"),
          process_({.program = PERDIX_BINARY,
                    .arguments = {"serve", test::sourcePath("samples/" + test.sample + ".ded").string(), "--json"},
                    .output = &output_.descriptor()}) {
        std::string line;
        while (!line.ends_with('}')) {
            if (process_.waitFor(10ms)) throw std::runtime_error("the server has ended");
            std::getline(std::ifstream(output_.path()), line);
        }
        const runtime::Endpoint listening =
            runtime::parseEndpoint(nlohmann::json::parse(line)["listening"].get<std::string>()).value();
        endpoint = {asio::ip::make_address(listening.host), listening.port};
    }
    Served(const Served&) = delete;
    Served& operator=(const Served&) = delete;
    ~Served() {
        process_.signal(SIGTERM);
        process_.waitFor(5s);
    }

    double mebibytes() const { return static_cast<double>(deploy::residentBytes(process_.id())) / (1 << 20); }

    asio::ip::tcp::endpoint endpoint;

private:
    deploy::MemoryFile output_;
    deploy::ChildProcess process_;
};

/// Each connection keeps its share of the commands in flight.
class Clients {
public:
    Clients(const Served& server, const Case& test, int connections, int inFlight) : test_(test) {
        sockets_.reserve(connections);
        for (int count = 0; count < connections; ++count) {
            asio::ip::tcp::socket& socket = sockets_.emplace_back(context_);
            socket.connect(server.endpoint);
            socket.set_option(asio::ip::tcp::no_delay(true));
            poller_.add(socket.native_handle(), &socket);
        }
        for (asio::ip::tcp::socket& socket : sockets_) send(socket, inFlight / connections);
    }

    /// Returns the number of answers.
    std::int64_t turn() {
        std::int64_t answers = 0;
        const Instant now = Clock::now();
        for (const epoll_event& event : poller_.wait(now, now + 100ms)) {
            auto& socket = *static_cast<asio::ip::tcp::socket*>(event.data.ptr);
            const std::string_view bytes(buffer_.data(), socket.read_some(asio::buffer(buffer_)));
            if (bytes.find("error") != std::string_view::npos) throw std::runtime_error(std::string(bytes));
            const std::int64_t lines = std::ranges::count(bytes, '\n');
            send(socket, lines);
            answers += lines;
        }
        return answers;
    }

    double throughputOver(Duration time) {
        const Instant start = Clock::now();
        std::int64_t answers = 0;
        while (Clock::now() < start + time) answers += turn();
        return static_cast<double>(answers) / Seconds(Clock::now() - start).count();
    }

    void awaitAnswers(std::int64_t count) {
        while (count > 0) count -= turn();
    }

private:
    void send(asio::ip::tcp::socket& socket, std::int64_t count) {
        lines_.clear();
        for (; count > 0; --count)
            fmt::format_to(std::back_inserter(lines_), "{0}($client, {1}, \"{1:016x}\")\n", test_.input, ++lastId);
        for (std::string_view rest = lines_; !rest.empty();) rest.remove_prefix(socket.write_some(asio::buffer(rest)));
    }

    static inline std::int64_t lastId = 0;
    const Case& test_;
    asio::io_context context_;
    std::vector<asio::ip::tcp::socket> sockets_;
    runtime::Poller poller_;
    std::string lines_;
    std::vector<char> buffer_ = std::vector<char>(std::size_t{1} << 16);
};

double throughputOfRun(const Case& test) {
    const BenchmarkSettings settings{.launch = {PERDIX_BINARY}, .clients = {commandsInFlight}};
    const RunResult<Measurement> result = benchmark(test::loadSample(test.sample), settings);
    if (result.status != RunStatus::Finished) throw std::runtime_error(render(result.diagnostics));
    return result.found.points.front().throughput;
}

bool compareWithRun(const Case& test, int connections) {
    std::vector<std::pair<double, double>> ratios;
    for (int round = 0; round < rounds; ++round) {
        const double ofRun = throughputOfRun(test);
        const Served server(test);
        Clients clients(server, test, connections, commandsInFlight);
        clients.throughputOver(warmup);
        const double ofGateway = clients.throughputOver(measured);
        ratios.emplace_back(ofGateway / ofRun, ofGateway);
    }
    std::ranges::sort(ratios);
    const auto [median, throughput] = ratios[rounds / 2];
    fmt::print("{}, {} connections: {:.2f} of `run` ({:.2f} to {:.2f}), at {} commands a second\n", test.sample,
               connections, median, ratios.front().first, ratios.back().first, formatThroughput(throughput));
    return median >= leastShareOfRun;
}

bool watchMemory(const Case& test) {
    constexpr int connections = 1000;
    const Served server(test);
    std::vector<double> sizes;
    for (int visit = 0; visit < 12; ++visit) {
        Clients(server, test, connections, commandsInFlight).awaitAnswers(100'000);
        sizes.push_back(server.mebibytes());
    }
    // The first two visits bring the buffers to their working size.
    const double most = *std::max_element(sizes.begin() + 2, sizes.end());
    fmt::print(
        "{}: {:.1f} MiB, and over 1,000,000 more commands and 10,000 more connections at most {:.1f} MiB, at last "
        "{:.1f}\n",
        test.sample, sizes[1], most, sizes.back());
    return most <= mostGrowth * sizes[1];
}

}  // namespace

int main() try {
    runtime::allowDescriptors(4096);
    const Case voting{"voting", "command@leader[0]"};
    const Case commit{"two_phase_commit", "transaction@coordinator[0]"};
    bool meetsAll = watchMemory(voting);
    for (const Case* test : {&voting, &commit}) {
        for (const int connections : {16, 1000}) meetsAll = compareWithRun(*test, connections) && meetsAll;
    }
    return meetsAll ? 0 : 1;
} catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
}
