#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "core/deploy/shipped_program.h"
#include "core/engine/interruption.h"
#include "core/measure/calibration/least_squares.h"
#include "core/measure/calibration/microbenchmarks.h"
#include "core/runtime/driver/node_driver.h"

namespace perdix::measure {
namespace {

/// The rules take `go(c, n, s)`. Each `n` is new, and so is each `s`.
struct Exercise {
    std::string rules;
    std::size_t messagesInTurn = 512;
    /// With none, `s` is an integer.
    std::size_t payloadBytes = 16;
    bool followsRoutes = false;
};

/// Each `#` becomes the number of the copy, and each `%` the number before.
std::string copiesOf(std::string_view rule, int count) {
    std::string text;
    for (int copy = 1; copy <= count; ++copy) {
        for (const char letter : rule)
            text += letter == '#'   ? std::to_string(copy)
                    : letter == '%' ? std::to_string(copy - 1)
                                    : std::string{letter};
        text += '\n';
    }
    return text;
}

std::vector<Exercise> allExercises() {
    constexpr std::size_t large = 256;
    const std::string ignore = "seen(n) :- go(_, n, _)\n";
    const std::string answer = "out@c(n, 0, s) :~ go(c, n, s)\n";
    const std::string broadcast = "out@c(n, k, s) :~ go(c, n, s), range(0, 4, k)\n";
    const std::string copies = "p0(c, n, s) :- go(c, n, s)\n" + copiesOf("p#(c, n, s) :- p%(c, n, s)", 6);
    const std::string window =
        "kept(c, n, s) :- go(c, n, s)\nold(n - 1024) :- go(_, n, _)\n"
        "kept(c, n, s) :+ kept(c, n, s), !old(n)\n";
    const std::string groups =
        "held(n / 4, n, s) :- go(_, n, s)\nheld(g, n, s) :+ held(g, n, s), !full(g)\n"
        "size(g, count<n>) :- held(g, n, _)\nfull(g) :- size(g, k), k >= 4\n";
    const std::string signing = "signed(s, x) :- go(_, _, s), sign(s, x)\n";
    const std::string encrypting = "hidden(x) :- go(_, _, s), encrypt(s, x)\n";
    std::vector<Exercise> exercises{{copies},
                                    {copies, 1},
                                    {copiesOf("p#(n) :- go(_, n, _), n < 0", 6)},
                                    {copiesOf("p#(n) :- go(_, n, _), listed(n)", 6)},
                                    {copiesOf("p#(n / 2) :- go(_, n, _)", 6)},
                                    {window},
                                    {window + copiesOf("p#(c, n, s) :- kept(c, n, s)", 3)},
                                    {groups},
                                    {groups + "out@client[0](g, 0, s) :~ full(g), held(g, _, s)\n"},
                                    {groups, 4},
                                    {"pair((c, n, s)) :- go(c, n, s)\n" + copiesOf("p#(n, s) :- pair((_, n, s))", 2)},
                                    {".log entry\nentry(c, n, s) :- go(c, n, s)\n"},
                                    {signing, 4},
                                    {signing + "good(s) :- signed(s, x), verify(s, x)\n", 4},
                                    {encrypting + "shown(s) :- hidden(x), decrypt(x, s), go(_, _, s)\n", 32}};
    for (const std::size_t payloadBytes : {std::size_t{16}, 4 * large}) {
        exercises.push_back({"digest(h) :- go(_, _, s), hash(s, h)\n", 64, payloadBytes});
        exercises.push_back({encrypting, 32, payloadBytes});
    }
    for (const std::string& rules : {ignore, answer, broadcast}) {
        for (const std::size_t payloadBytes : {std::size_t{0}, std::size_t{16}, large})
            exercises.push_back({.rules = rules, .payloadBytes = payloadBytes});
        exercises.push_back({rules, 1});
        exercises.push_back({.rules = rules, .followsRoutes = true});
    }
    return exercises;
}

/// One node that does an exercise.
class Trainee {
public:
    explicit Trainee(const Exercise& exercise)
        : exercise_(exercise),
          executable_(deploy::compileShipped(textOf(exercise), "")),
          client_(executable_->deployment().clients().front()),
          outboxes_(executable_->deployment().nodes().size()),
          driver_(executable_,
                  {.self = executable_->deployment().instancesOf(ComponentId(0)).front(),
                   .controller = client_,
                   .followsRoutes = exercise.followsRoutes},
                  outboxes_) {}

    /// The time of a spell of turns, and the work that they did.
    Equation practise() {
        constexpr std::chrono::microseconds spell{1500};
        constexpr std::size_t messagesAtOnce = 64;
        simulate::WorkCounts work = simulate::WorkCounts() - simulate::workOf(driver_.counters());
        Duration spent{};
        while (spent < spell) {
            // Reading the CPU clock takes as long as a short turn.
            std::vector<runtime::ByteQueue> inputs(std::max<std::size_t>(messagesAtOnce / exercise_.messagesInTurn, 1));
            for (runtime::ByteQueue& rows : inputs) writeMessages(rows);
            const Duration start = readCpuClock(CLOCK_THREAD_CPUTIME_ID);
            for (const runtime::ByteQueue& rows : inputs) work[simulate::Work::LogByte] += takeTurn(rows.bytes());
            spent += readCpuClock(CLOCK_THREAD_CPUTIME_ID) - start;
        }
        work += simulate::workOf(driver_.counters());
        return {{work.numbers.begin(), work.numbers.end()}, std::chrono::duration<double, std::nano>(spent).count()};
    }

private:
    static std::string textOf(const Exercise& exercise) {
        return fmt::format(
            "listed(n) :- range(-500, 0, n)\n.component trainee\n.input go(c, n, s)\n.output out(n, k, s)\n{}\n"
            ".workload go@trainee[0]($client, $id, {}) until out($id, 0, _)\n",
            exercise.rules +
                (exercise.rules.find("out@") == std::string::npos ? "out@client[0](0, 0, 0) :~ listed(1)" : ""),
            exercise.payloadBytes > 0 ? "$payload" : "$id");
    }

    void writeMessages(runtime::ByteQueue& rows) {
        for (std::size_t left = exercise_.messagesInTurn; left > 0; --left) {
            rows.put(client_.index);
            rows.put(++messages_);
            if (exercise_.payloadBytes > 0) {
                rows.putString(fmt::format("{:>{}}", messages_, exercise_.payloadBytes));
            } else {
                rows.put(messages_);
            }
        }
    }

    /// Returns the bytes for the log.
    double takeTurn(std::string_view rows) {
        const ChannelId input = executable_->channelOf(*executable_->program().syntax.workload->message.relation());
        driver_.receive(client_, {runtime::FrameKind::Message, input, rows}, now_);
        driver_.tick(now_);
        const std::size_t logged = driver_.endTurn().logChanges.size();
        outboxes_.discardUnflushed();
        return static_cast<double>(logged);
    }

    Exercise exercise_;
    ExecutablePtr executable_;
    NodeId client_;
    runtime::Outboxes outboxes_;
    runtime::NodeDriver driver_;
    Instant now_ = Clock::now();
    std::int64_t messages_ = 0;
};

double timeForMessage(const Equation& spell) {
    const auto countOf = [&](simulate::Work kind) { return spell.factors[static_cast<std::size_t>(kind)]; };
    return spell.sum / (countOf(simulate::Work::DecodedRow) + countOf(simulate::Work::RoutedIn));
}

}  // namespace

// The exercises take turns, so that a slow spell of the host hits all alike. The median spell of each counts.
void measureNodeCosts(simulate::UnitCosts& costs) {
    constexpr std::size_t rounds = 11;
    std::deque<Trainee> trainees;
    for (const Exercise& exercise : allExercises()) trainees.emplace_back(exercise);
    std::vector<std::vector<Equation>> spells(trainees.size());
    for (std::size_t round = 0; round < rounds; ++round) {
        engine::Interruption::poll();
        for (std::size_t index = 0; index < trainees.size(); ++index)
            spells[index].push_back(trainees[index].practise());
    }
    std::vector<Equation> typical;
    for (std::vector<Equation>& ofOne : spells) {
        std::ranges::sort(ofOne, {}, timeForMessage);
        typical.push_back(ofOne[rounds / 2]);
    }
    const std::vector<double> fitted = fitNonNegative(typical);
    std::copy_n(fitted.begin(), static_cast<std::size_t>(simulate::Work::Waking), costs.nanoseconds.numbers.begin());
}

}  // namespace perdix::measure
