// No reduction changes a verdict: each alone, and all together, against the search without any, on random programs.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ranges>

#include "core/language/printer.h"
#include "tests/random/peer_protocols.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"
#include "tests/verify/random_property.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::reductions_agree_test {
namespace {

struct Task {
    ProgramPtr original;
    ProgramPtr other;
    VerifyOptions options;
};

PropertyKind randomKind(Dice& dice) {
    return dice.oneOf({PropertyKind::Never, PropertyKind::Never, PropertyKind::NeverNow, PropertyKind::NeverFinally,
                       PropertyKind::Sometimes});
}

/// Faults turn several reductions off, so most tasks have none.
FaultBounds fewerFaults(FaultBounds faults, Dice& dice) {
    return dice.percent(35) ? faults : FaultBounds();
}

Task peerTask(std::uint64_t seed, bool compares) {
    Dice dice(seed);
    PeerProtocol protocol = randomPeerProtocol(dice);
    const Pacing pacing = dice.percent(12) ? Pacing::AnyTick : Pacing::Settling;
    Task task{.options = {.simulation = {seed, pacing}, .timerFirings = dice.oneOf({1, 1, 2}), .maxStates = 4000}};
    if (compares) {
        task.original = load(protocol.text());
        protocol.rules.erase(protocol.rules.begin() + dice.between(0, static_cast<int>(protocol.rules.size()) - 1));
        // Without the rule, an attribute may have no type left.
        task.other = loadProgram(makeSource("fewer.ded", protocol.text())).value.value_or(task.original);
        return task;
    }
    const PropertyKind kind = randomKind(dice);
    for (int left = 3; left > 0; --left) {
        protocol.rules.push_back(randomPeerProperty(kind, dice));
        if (!loadProgram(makeSource("peers.ded", protocol.text())).value) protocol.rules.pop_back();
    }
    task.original = load(protocol.text());
    task.options.faults = fewerFaults({dice.between(0, 1), dice.between(0, 1), dice.between(0, 1)}, dice);
    return task;
}

Task hubTask(std::uint64_t seed, bool compares) {
    RandomSubject subject(seed);
    if (compares) return {subject.program, subject.relative(), subject.options};
    addProperty(subject, randomKind(subject.dice));
    subject.options.faults = fewerFaults(subject.options.faults, subject.dice);
    return {subject.program, nullptr, subject.options};
}

Task taskFor(std::uint64_t seed) {
    const bool compares = seed % 4 == 0;
    Task task = seed % 3 == 0 ? hubTask(seed, compares) : peerTask(seed, compares);
    if (compares && seed % 8 == 0) std::swap(task.original, task.other);
    task.options.maxTime = std::chrono::hours(1);
    return task;
}

std::set<std::string> gapsOf(const Verification& result) {
    std::set<std::string> gaps;
    for (const Unexercised& gap : result.unexercised) gaps.insert(gap.explanation);
    return gaps;
}

/// Empty if they agree on all that both have decided.
std::string differenceOf(const Verification& reduced, const Verification& full) {
    for (std::size_t at = 0; at < full.properties.size(); ++at) {
        const std::set statuses{reduced.properties[at].status, full.properties[at].status};
        if (statuses.size() > 1 && !statuses.contains(PropertyStatus::Undecided)) return full.properties[at].name;
    }
    if (reduced.verdict == Verdict::Undecided) return {};
    if (reduced.verdict != full.verdict) return "the verdict";
    return gapsOf(reduced) == gapsOf(full) ? "" : "what was not put to the test";
}

void printDisagreement(const Task& task, const Verification& reduced, const Verification& full) {
    fmt::print("{}\n{}\n", reduced.summary, full.summary);
    for (const UsedReduction& used : reduced.reductions) fmt::print("{}\n", used.explanation);
    for (const ProgramPtr& program : {task.original, task.other}) {
        if (program) fmt::print("----\n{}", printProgram(*program, Notation::Compact));
    }
}

/// All together, and then each alone.
std::vector<std::set<ReductionKind>> setsToLeaveOut() {
    std::vector<std::set<ReductionKind>> sets(1);
    for (const ReductionKind kind : allReductions)
        sets.emplace_back(allReductions.begin(), allReductions.end()).erase(kind);
    return sets;
}

}  // namespace

class ReductionsAgreeTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void eachAloneAndAllTogether() {
        std::map<ReductionKind, int> uses;
        std::map<Verdict, int> verdicts;
        int undecided = 0;
        std::uint64_t seed = qEnvironmentVariableIntValue("PERDIX_SEED");
        for (std::uint64_t compared = 0; compared < scaled(100); ++seed) {
            Task task = taskFor(seed);
            task.options.reduce = false;
            const std::optional<Verification> full = verify(task.original, task.other, task.options).value;
            if (!full || full->verdict == Verdict::Undecided) continue;
            ++compared;
            ++verdicts[full->verdict];
            task.options.reduce = true;
            // A configuration of a node counts as a state too.
            task.options.maxStates *= 4;
            for (std::set<ReductionKind>& without : setsToLeaveOut()) {
                task.options.without = std::move(without);
                const Verification reduced = verify(task.original, task.other, task.options).value.value();
                if (const std::string difference = differenceOf(reduced, *full); !difference.empty()) {
                    printDisagreement(task, reduced, *full);
                    QFAIL(fmt::format("with seed {}, the searches differ on {}", seed, difference).c_str());
                }
                if (const std::optional<Counterexample>& found = reduced.counterexample)
                    replayOf(found->side == Side::Original ? task.original : task.other, *found);
                undecided += reduced.verdict == Verdict::Undecided ? 1 : 0;
                for (const UsedReduction& used : reduced.reductions) uses[used.kind] += task.options.without.empty();
            }
        }
        fmt::print("Up to seed {}: {} without a flaw, {} with one; {} reduced searches were undecided; uses: {}\n",
                   seed, verdicts[Verdict::Equivalent], verdicts[Verdict::Different], undecided,
                   fmt::join(std::views::values(uses), ", "));
        QVERIFY(verdicts[Verdict::Equivalent] > 20);
        QVERIFY(verdicts[Verdict::Different] > 20);
        QVERIFY(static_cast<std::uint64_t>(undecided) < scaled(8));
        for (const ReductionKind kind : allReductions) QVERIFY(uses[kind] > 2);
    }
};

const Suite<ReductionsAgreeTest> suite("reductions_agree_test");

}  // namespace perdix::test::reductions_agree_test

#include "reductions_agree_test.moc"
