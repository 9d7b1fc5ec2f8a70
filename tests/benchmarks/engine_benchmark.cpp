// Measures real nodes against the same protocols written by hand, and against targets for state, memory and starting.
// docs/results.md has the method.
//
//   engine_benchmark [throughput] [latency] [compiled] [state] [memory] [idle] [start]     (with none, all)
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>

#include "core/language/files.h"
#include "core/measure/benchmark.h"
#include "tests/support/programs.h"

using namespace perdix;
using namespace perdix::language;

namespace {

constexpr int rounds = 5;
constexpr int manyClients = 1024;
constexpr double megabyte = 1e6;
/// The baseline's warm-up is as long.
constexpr Seconds warmup{0.5};
constexpr Seconds window{1};
/// For a phase that is to end by its count of commands.
constexpr Seconds timeLimit{60};

/// One figure from each round.
class Spread {
public:
    void add(double figure) { figures_.insert(std::ranges::upper_bound(figures_, figure), figure); }
    double median() const { return figures_[figures_.size() / 2]; }
    double highest() const { return figures_.back(); }
    std::string text() const { return fmt::format("{:.2f} ({:.2f} to {:.2f})", median(), figures_.front(), highest()); }

private:
    std::vector<double> figures_;
};

class Scorecard {
public:
    void add(std::string_view what, std::string_view figure, std::string_view target, bool met) {
        fmt::print("  {:<46} {:<24} {:<14} {}\n", what, figure, target, met ? "met" : "MISSED");
        std::fflush(stdout);
        if (!met) ++missed_;
    }
    int missed() const { return missed_; }

private:
    int missed_ = 0;
};

void note(std::string_view text) {
    fmt::print("    {}\n", text);
}

/// Paths are within the checkout.
ProgramPtr programAt(const std::string& path, const std::string& recipePath = {}) {
    const std::filesystem::path root = PERDIX_SOURCE_DIR;
    ProgramPtr program = test::loadFile(root / path);
    if (recipePath.empty()) return program;
    return test::rewritten(program, readSource(root / recipePath).value.value()->text).expanded();
}

std::string ownFile(std::string_view name) {
    return fmt::format("tests/benchmarks/programs/{}", name);
}

enum class Engine : std::uint8_t { Interpreted, Compiled };

BenchmarkSettings timed(int clients, Engine engine = Engine::Interpreted) {
    return {.launch = {.perdixBinary = PERDIX_BINARY, .writeLogs = false, .compiled = engine == Engine::Compiled},
            .clients = {clients},
            .duration = window,
            .warmup = warmup};
}

BenchmarkSettings byCount(std::uint64_t before, std::uint64_t measured, int clients = manyClients) {
    BenchmarkSettings settings = timed(clients);
    settings.warmup = settings.duration = timeLimit;
    settings.warmupCommands = before;
    settings.measuredCommands = measured;
    return settings;
}

/// Throws unless every command got its right answer, and the count was reached if there is one.
LoadPoint measureLoad(const ProgramPtr& program, const BenchmarkSettings& settings) {
    const RunResult<Measurement> result = benchmark(program, settings);
    if (result.status != RunStatus::Finished) throw std::runtime_error(render(result.diagnostics));
    const LoadPoint& point = result.found.points.front();
    if (point.unanswered + point.strayReplies > 0) throw std::runtime_error("commands got no answer, or a wrong one");
    if (point.profile.commands < settings.measuredCommands.value_or(0)) {
        throw std::runtime_error(fmt::format("only {} commands were answered in {} seconds",
                                             formatCount(point.profile.commands), timeLimit.count()));
    }
    return point;
}

/// Commands a second.
double measureByHand(std::string_view protocol, int clients) {
    const std::string line = fmt::format("'{}' {} 0 {} 1 {}", BY_HAND_BINARY, protocol, clients, window.count());
    const std::unique_ptr<FILE, int (*)(FILE*)> output(popen(line.c_str(), "r"), pclose);
    double throughput = 0;
    if (!output || fscanf(output.get(), R"({"nodes": %*d, "throughput": %lf)", &throughput) != 1 || throughput <= 0) {
        throw std::runtime_error("the baseline gave no result: " + line);
    }
    return throughput;
}

struct Protocol {
    const char* name;
    const char* file;
    const char* byHand;
};
constexpr std::array protocols{Protocol{"voting", "samples/voting.ded", "voting"},
                               Protocol{"two-phase commit, no logs", "samples/two_phase_commit.ded", "2pc"}};

struct Contest {
    Spread perdix;
    Spread byHand;
    /// Of Perdix to the baseline, each within one round.
    Spread throughputRatio;
    Spread latencyRatio;
    LoadPoint last;
};

Contest runInTurn(const Protocol& protocol, int clients, Engine engine = Engine::Interpreted) {
    const ProgramPtr program = programAt(protocol.file);
    Contest contest;
    for (int round = 0; round < rounds; ++round) {
        const double byHand = measureByHand(protocol.byHand, clients);
        contest.last = measureLoad(program, timed(clients, engine));
        contest.perdix.add(contest.last.throughput);
        contest.byHand.add(byHand);
        contest.throughputRatio.add(contest.last.throughput / byHand);
        contest.latencyRatio.add(byHand / contest.last.throughput);
    }
    return contest;
}

std::string describeCpu(const LoadPoint& point) {
    CpuSplit sum;
    for (const NodeProfile& node : point.profile.nodes) {
        sum = {sum.rules + node.cpu.rules, sum.receiving + node.cpu.receiving, sum.system + node.cpu.system,
               sum.other + node.cpu.other};
    }
    const auto each = [&](Seconds time) { return 1e9 * time.count() / static_cast<double>(point.profile.commands); };
    return fmt::format(
        "ns of CPU a command, last round: rules {:.0f}, receiving {:.0f}, system {:.0f}, other {:.0f}, load generator "
        "{:.0f}",
        each(sum.rules), each(sum.receiving), each(sum.system), each(sum.other),
        each(Seconds(point.generatorCpu * point.seconds)));
}

void throughput(Scorecard& card) {
    fmt::print("Throughput with 1,024 clients, as a part of the baseline's\n");
    for (const Protocol& protocol : protocols) {
        const Contest contest = runInTurn(protocol, manyClients);
        card.add(protocol.name, contest.throughputRatio.text(), "at least 0.3",
                 contest.throughputRatio.median() >= 0.3);
        note(fmt::format("{} against {} commands a second", formatThroughput(contest.perdix.median()),
                         formatThroughput(contest.byHand.median())));
        note(describeCpu(contest.last));
    }
}

void latency(Scorecard& card) {
    fmt::print("Mean latency with one client, as a multiple of the baseline's\n");
    for (const Protocol& protocol : protocols) {
        const Contest contest = runInTurn(protocol, 1);
        card.add(protocol.name, contest.latencyRatio.text(), "at most 1.5", contest.latencyRatio.median() <= 1.5);
        note(fmt::format("{:.1f} against {:.1f} µs", 1e6 / contest.perdix.median(), 1e6 / contest.byHand.median()));
    }
}

void compiled(Scorecard& card) {
    fmt::print("Compiled nodes, against the baseline\n");
    for (const Protocol& protocol : protocols) {
        const Contest many = runInTurn(protocol, manyClients, Engine::Compiled);
        card.add(fmt::format("throughput of {}", protocol.name), many.throughputRatio.text(), "at least 0.65",
                 many.throughputRatio.median() >= 0.65);
        note(fmt::format("{} against {} commands a second", formatThroughput(many.perdix.median()),
                         formatThroughput(many.byHand.median())));
        note(describeCpu(many.last));
        const Contest one = runInTurn(protocol, 1, Engine::Compiled);
        card.add(fmt::format("latency of {}", protocol.name), one.latencyRatio.text(), "at most 1.15",
                 one.latencyRatio.median() <= 1.15);
        note(fmt::format("{:.1f} against {:.1f} µs", 1e6 / one.perdix.median(), 1e6 / one.byHand.median()));
    }
    fmt::print("Compiled nodes' throughput with 1,024 clients, as a multiple of interpreted ones'\n");
    for (const std::string sample : {"paxos", "abd", "chain_replication", "kvs", "raft"}) {
        const ProgramPtr program = programAt("samples/" + sample + ".ded");
        Spread gain;
        LoadPoint last;
        for (int round = 0; round < rounds; ++round) {
            const double interpreted = measureLoad(program, timed(manyClients)).throughput;
            last = measureLoad(program, timed(manyClients, Engine::Compiled));
            gain.add(last.throughput / interpreted);
        }
        const bool hasTarget = sample == "paxos";
        card.add(sample, gain.text(), hasTarget ? "at least 2.5" : "at least 1",
                 gain.median() >= (hasTarget ? 2.5 : 1));
        note(describeCpu(last));
    }
}

double growthOf(const NodeLoad& node) {
    return static_cast<double>(node.bytesAfter) - static_cast<double>(node.bytesBefore);
}

// A window in which the state doubles holds one growth of each table, wherever it starts.
void state(Scorecard& card) {
    constexpr std::uint64_t small = 200'000;
    fmt::print("Keeping every command: from 2 to 4 million kept, against from 200,000 to 400,000\n");
    const ProgramPtr keeper = programAt(ownFile("keeper.ded"));
    const auto bytesForEach = [](const LoadPoint& point) {
        return growthOf(point.nodes.front()) / static_cast<double>(point.profile.commands);
    };
    Spread speedRatio;
    Spread memoryRatio;
    std::array<Spread, 2> speeds;
    std::array<Spread, 2> bytes;
    for (int round = 0; round < rounds; ++round) {
        const std::array points{measureLoad(keeper, byCount(small, small)),
                                measureLoad(keeper, byCount(10 * small, 10 * small))};
        speedRatio.add(points[1].throughput / points[0].throughput);
        memoryRatio.add(bytesForEach(points[1]) / bytesForEach(points[0]));
        for (const int size : {0, 1}) {
            speeds[size].add(points[size].throughput);
            bytes[size].add(bytesForEach(points[size]));
        }
    }
    card.add("throughput", speedRatio.text(), "at least 0.7", speedRatio.median() >= 0.7);
    note(fmt::format("{} against {} commands a second", formatThroughput(speeds[1].median()),
                     formatThroughput(speeds[0].median())));
    // Tables that double are between half full and full.
    card.add("memory for each kept command", memoryRatio.text(), "at most 2", memoryRatio.median() <= 2);
    note(fmt::format("{:.0f} against {:.0f} bytes", bytes[1].median(), bytes[0].median()));
}

void memory(Scorecard& card) {
    fmt::print("Keeping nothing: the most that a node grows over ten million commands, after a first million\n");
    const auto check = [&](std::string_view what, const ProgramPtr& program) {
        const LoadPoint point = measureLoad(program, byCount(1'000'000, 10'000'000));
        const NodeLoad& node = *std::ranges::max_element(point.nodes, {}, growthOf);
        card.add(what,
                 fmt::format("{:.2f} MB, to {:.1f} MB", growthOf(node) / megabyte,
                             static_cast<double>(node.bytesAfter) / megabyte),
                 "under 1 MB", growthOf(node) < megabyte);
    };
    check("voting", programAt("samples/voting.ded"));
    for (const std::string name : {"batched", "replicated", "sealed"}) {
        check(name, programAt(ownFile(name + ".ded"), ownFile(name + ".recipe")));
    }
}

void idle(Scorecard& card) {
    fmt::print("An idle node that keeps facts, and has an output that stays true\n");
    BenchmarkSettings settings = timed(16);
    settings.duration = Seconds(3);
    const LoadPoint point = measureLoad(programAt(ownFile("idle.ded")), settings);
    const NodeProfile& archive = point.profile.nodes.at(0);
    const double cpu = point.nodes.at(0).cpu;
    card.add(fmt::format("ticks of {} in {} seconds", archive.node, settings.duration.count()),
             formatCount(archive.ticks), "none", archive.ticks == 0);
    // Being told to count is what costs it anything at all.
    card.add("its part of a core", fmt::format("{:.4f}%", 100 * cpu), "under 0.01%", cpu < 1e-4);
}

void start(Scorecard& card) {
    const ProgramPtr fifty = programAt("samples/voting.ded", ownFile("fifty.recipe"));
    fmt::print("Voting on {} nodes\n", fifty->nodeCount());
    Spread seconds;
    Spread megabytes;
    for (int round = 0; round < rounds; ++round) {
        const LoadPoint point = measureLoad(fifty, byCount(0, 100'000));
        seconds.add(point.startSeconds);
        megabytes.add(static_cast<double>(std::ranges::max(point.nodes, {}, &NodeLoad::bytesAfter).bytesAfter) /
                      megabyte);
    }
    card.add("seconds until all are ready", seconds.text(), "under 1", seconds.median() < 1);
    card.add("MB of the largest, after 100,000 commands", megabytes.text(), "under 15", megabytes.highest() < 15);
}

struct Part {
    std::string_view name;
    void (*run)(Scorecard&);
};
constexpr std::array parts{
    Part{"throughput", throughput}, Part{"latency", latency}, Part{"compiled", compiled}, Part{"state", state},
    Part{"memory", memory},         Part{"idle", idle},       Part{"start", start}};

int runParts(const std::vector<std::string_view>& chosen) {
    for (const std::string_view name : chosen) {
        if (std::ranges::count(parts, name, &Part::name) > 0) continue;
        std::string usage = "usage: engine_benchmark";
        for (const Part& part : parts) usage += fmt::format(" [{}]", part.name);
        fmt::print(stderr, "`{}` is no part of the benchmark\n{}\n", name, usage);
        return 2;
    }
    fmt::print("A figure with a range is the median of {} rounds, with the lowest and the highest.\n", rounds);
    Scorecard card;
    for (const Part& part : parts) {
        if (!chosen.empty() && std::ranges::count(chosen, part.name) == 0) continue;
        fmt::print("\n");
        try {
            part.run(card);
        } catch (const std::runtime_error& error) {
            card.add(part.name, "failed", "", false);
            note(error.what());
        }
    }
    fmt::print("\n{}\n", card.missed() == 0 ? "Every target was met." : counted(card.missed(), "target") + " missed.");
    return card.missed() == 0 ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) {
    try {
        return runParts({argv + 1, argv + argc});
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
