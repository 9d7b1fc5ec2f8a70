// Refinement, on random programs: whatever steps are accepted, the checker finds no difference.
//
// PERDIX_SEED is the number of the first program, and PERDIX_REWRITES how many rewrites must be verified.
#include <fmt/format.h>

#include <map>

#include "core/language/printer.h"
#include "core/rewrite/candidates.h"
#include "core/rewrite/naming.h"
#include "tests/random/protocols.h"
#include "tests/random/steps.h"
#include "tests/random/trial.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::property_test {
namespace {

constexpr std::size_t longestChain = 3;
constexpr int stepsPickedByHand = 16;
constexpr std::size_t chainsOfEachLength = 3;
constexpr int programsInReport = 100;

struct Counts {
    int accepted = 0;
    /// No kind that is tried before this one holds for the same rules or key.
    int needed = 0;
    int chained = 0;
    /// Its evidence names a proof by induction.
    int inductive = 0;
    int undecided = 0;
    /// Verified with a lost message, and with a restart too.
    int withDrops = 0;
    int withRestarts = 0;
};

struct Chain {
    Variant variant;
    Recipe steps;
    std::optional<std::size_t> reloadAfter{};
};

struct Proposal {
    Step step;
    RewriteKind kind = RewriteKind::Split;
    /// By the survey, so it must not be refused.
    bool offered = false;
};

enum class Source : std::uint8_t { Idioms, Motifs, Feedback, Recovery };

Sketch sketchFrom(Source source, std::uint64_t seed, Dice& dice) {
    switch (source) {
    case Source::Motifs: return randomMotif(seed, dice);
    case Source::Feedback: return randomFeedback(seed, dice);
    case Source::Recovery: return randomRecovery(seed, dice);
    case Source::Idioms: break;
    }
    return randomProtocol(dice);
}

int settingOr(const char* name, int usual) {
    bool isNumber = false;
    const int value = qEnvironmentVariableIntValue(name, &isNumber);
    if (!isNumber && qEnvironmentVariableIsSet(name)) throw std::runtime_error(fmt::format("{} is no number", name));
    return isNumber ? value : usual;
}

class Campaign {
public:
    /// With some kinds, it proposes no others.
    explicit Campaign(std::set<RewriteKind> kinds = {}) : kinds_(std::move(kinds)) {}

    /// Stops at the program's first failure, since the others mostly have the same cause.
    void tryProgram(std::uint64_t seed, Source source) {
        ++programs_;
        seed_ = seed;
        dice_ = Dice(seed);
        sketch_ = sketchFrom(source, seed, dice_);
        printed_.clear();
        failed_ = false;
        const Chain start{Variant(load(toString(sketch_))), {}};
        std::vector<Chain> chains;
        for (const Proposal& proposal : proposalsFor(start.variant)) extend(start, proposal, chains);
        for (std::size_t length = 2; length <= longestChain && !chains.empty(); ++length) {
            const std::vector<Chain> shorter = std::exchange(chains, {});
            for (std::size_t i = 0; i < chainsOfEachLength; ++i) {
                Chain chain = dice_.pick(shorter);
                if (!chain.reloadAfter && dice_.percent(25))
                    chain = {Variant(*reloaded(chain.variant).value), chain.steps, chain.steps.size()};
                if (const std::vector<Proposal> proposals = proposalsFor(chain.variant); !proposals.empty())
                    extend(chain, pickByKind(proposals), chains);
            }
        }
    }

    /// Takes the sources in turn. A long run says how far it is now and then, so that it can be cut short.
    void verifySteps(int wanted, const std::vector<Source>& sources) {
        for (int seed = settingOr("PERDIX_SEED", 0); verified_ < wanted; ++seed) {
            tryProgram(seed, sources[static_cast<std::size_t>(seed) % sources.size()]);
            if (programs_ % programsInReport == 0) printCounts();
        }
        printCounts();
    }

    int failures() const { return failures_; }
    Counts countsOf(RewriteKind kind) const { return counts_.contains(kind) ? counts_.at(kind) : Counts(); }

    void printCounts() const {
        constexpr const char* row = "{:<14}{:>9}{:>8}{:>10}{:>11}{:>11}{:>7}{:>9}\n";
        fmt::print(row, "Last step", "Accepted", "Needed", "In chain", "Inductive", "Undecided", "Drop", "Restart");
        for (const auto& [kind, counts] : counts_) {
            fmt::print(row, nameOf(kind), counts.accepted, counts.needed, counts.chained, counts.inductive,
                       counts.undecided, counts.withDrops, counts.withRestarts);
        }
        fmt::print("{} programs; {} rewrites verified, {} of them at any tick too; {} failures\n", programs_, verified_,
                   verifiedAtAnyTick_, failures_);
        std::fflush(stdout);
    }

private:
    /// Every candidate, and some steps that hold though the survey does not offer them.
    std::vector<Proposal> proposalsFor(const Variant& variant) {
        std::vector<Proposal> proposals;
        for (Candidate& candidate : survey(variant).candidates) {
            if (auto* partitioning = std::get_if<PartitionStep>(&candidate.step)) partitioning->count = 2;
            proposals.push_back({std::move(candidate.step), candidate.judgement.kind, true});
        }
        // One of each kind, or those that hold most often would crowd out the others.
        std::set<RewriteKind> picked;
        for (int i = 0; i < stepsPickedByHand; ++i) {
            const Step step = randomStep(variant, dice_);
            for (const Judgement& judgement : judgeStep(variant, step).value.value_or(std::vector<Judgement>())) {
                if (judgement.holds() && picked.insert(judgement.kind).second)
                    proposals.push_back({rewrite::withKind(step, judgement.kind), judgement.kind});
            }
        }
        if (!kinds_.empty())
            std::erase_if(proposals, [this](const Proposal& one) { return !kinds_.contains(one.kind); });
        return proposals;
    }

    /// Each kind that is proposed has the same chance.
    Proposal pickByKind(const std::vector<Proposal>& proposals) {
        std::map<RewriteKind, std::vector<Proposal>> byKind;
        for (const Proposal& proposal : proposals) byKind[proposal.kind].push_back(proposal);
        return dice_.pick(dice_.pick(byKind).second);
    }

    static bool isNeeded(const Variant& variant, const Proposal& proposal) {
        for (const RewriteKind kind : kindsFor(proposal.step)) {
            if (kind == proposal.kind) break;
            const auto judged = judgeStep(variant, rewrite::withKind(proposal.step, kind)).value;
            if (judged && judged->front().holds()) return false;
        }
        return true;
    }

    static bool restsOnInduction(const Variant& variant, const Proposal& proposal) {
        return std::ranges::any_of(
            judgeStep(variant, proposal.step).value.value().front().evidence,
            [](const Evidence& one) { return one.reason.find("induction") != std::string::npos; });
    }

    void extend(const Chain& chain, const Proposal& proposal, std::vector<Chain>& longer) {
        if (failed_) return;
        Trial trial{.sketch = sketch_, .steps = chain.steps, .reloadAfter = chain.reloadAfter};
        trial.steps.push_back(proposal.step);
        const std::optional<Variant> variant = applyStep(chain.variant, proposal.step).variant;
        // Steps that give the same program count once.
        if (variant && !printed_.insert(printProgram(*variant->expanded(), Notation::Compact)).second) return;
        const TrialResult result = run(trial);
        if (result.failed() || (!variant && proposal.offered)) return fail(trial);
        if (!variant || result.finding == Finding::Inapplicable) return;
        Counts& counts = counts_[proposal.kind];
        ++counts.accepted;
        counts.needed += isNeeded(chain.variant, proposal) ? 1 : 0;
        counts.inductive += restsOnInduction(chain.variant, proposal) ? 1 : 0;
        counts.chained += chain.steps.empty() ? 0 : 1;
        if (result.finding == Finding::Undecided) {
            ++counts.undecided;
            return;
        }
        ++verified_;
        longer.push_back({*variant, trial.steps, trial.reloadAfter});
        tryWithFaults(trial, counts);
        if (failed_ || !sketch_.settlesAtOnce || !dice_.percent(40)) return;
        trial.pacing = Pacing::AnyTick;
        const TrialResult unpaced = run(trial);
        verifiedAtAnyTick_ += unpaced.finding == Finding::Kept ? 1 : 0;
        if (unpaced.failed()) fail(trial);
    }

    /// The properties hold without faults, and may not hold with them.
    void tryWithFaults(Trial trial, Counts& counts) {
        trial.sketch.properties.clear();
        trial.faults = {.drops = 1, .restarts = 1};
        const TrialResult result = run(trial);
        if (result.failed()) fail(trial);
        if (result.finding != Finding::Kept) return;
        ++counts.withDrops;
        counts.withRestarts += result.triedRestarts ? 1 : 0;
    }

    void fail(const Trial& trial) {
        failed_ = true;
        ++failures_;
        fmt::print("# Program {} fails.\n{}\n", seed_, report(run(trial).failed() ? shrink(trial) : trial));
        std::fflush(stdout);
    }

    std::set<RewriteKind> kinds_;
    std::uint64_t seed_ = 0;
    Dice dice_{0};
    Sketch sketch_;
    std::set<std::string> printed_;
    bool failed_ = false;

    std::map<RewriteKind, Counts> counts_;
    int programs_ = 0;
    int verified_ = 0;
    int verifiedAtAnyTick_ = 0;
    int failures_ = 0;
};

}  // namespace

class PropertyTest : public QObject {
    Q_OBJECT

public:
    /// QtTest would end a long run after five minutes.
    static void initMain() { qputenv("QTEST_FUNCTION_TIMEOUT", "2000000000"); }

private Q_SLOTS:
    void acceptedStepsRefineTheOriginal() {
        const int wanted = settingOr("PERDIX_REWRITES", 400);
        Campaign campaign;
        campaign.verifySteps(wanted, {Source::Idioms});
        QCOMPARE(campaign.failures(), 0);
        for (const Step& step : {Step(SplitStep()), Step(DecoupleStep()), Step(PartitionStep())}) {
            for (const RewriteKind kind : kindsFor(step))
                QVERIFY2(campaign.countsOf(kind).withRestarts > 0, std::string(nameOf(kind)).c_str());
        }
    }

    void soDoThoseOnTheRareShapes() {
        constexpr int programs = 42;
        const int first = settingOr("PERDIX_SEED", 0);
        Campaign campaign;
        for (int seed = first; seed < first + programs; ++seed) campaign.tryProgram(seed, Source::Motifs);
        campaign.printCounts();
        QCOMPARE(campaign.failures(), 0);
        QVERIFY(campaign.countsOf(RewriteKind::Partial).needed > 10);
    }

    void soDoThoseOnNodesThatFeedTheirStateBack() {
        const int wanted = settingOr("PERDIX_REWRITES", 400) / 2;
        Campaign campaign;
        campaign.verifySteps(wanted, {Source::Feedback});
        QCOMPARE(campaign.failures(), 0);
        for (const RewriteKind kind : {RewriteKind::StateMachine, RewriteKind::Asymmetric, RewriteKind::Partial})
            QVERIFY2(campaign.countsOf(kind).inductive > 0, std::string(nameOf(kind)).c_str());
    }

    void soDoThoseOnNodesThatRecover() {
        const int wanted = settingOr("PERDIX_REWRITES", 400) / 2;
        Campaign campaign;
        campaign.verifySteps(wanted, {Source::Recovery});
        QCOMPARE(campaign.failures(), 0);
        const Counts counts = campaign.countsOf(RewriteKind::StateMachine);
        QVERIFY(counts.withRestarts > 0 && counts.withRestarts < counts.withDrops);
    }

    void soDoChainsOfCutsWithBatches() {
        const int wanted = settingOr("PERDIX_REWRITES", 400) / 4;
        Campaign campaign(
            {RewriteKind::StateMachine, RewriteKind::Asymmetric, RewriteKind::Cohash, RewriteKind::Partial});
        campaign.verifySteps(wanted, {Source::Idioms, Source::Recovery});
        QCOMPARE(campaign.failures(), 0);
        QVERIFY(campaign.countsOf(RewriteKind::Asymmetric).chained > 0);
    }

    void forcedStepsGiveProgramsThatLoad() {
        const int first = settingOr("PERDIX_SEED", 0);
        for (int seed = first; seed < first + settingOr("PERDIX_REWRITES", 400) / 2; ++seed) {
            Dice dice(seed);
            const Sketch sketch = randomProtocol(dice);
            const Step step = randomStep(Variant(load(toString(sketch))), dice);
            for (const RewriteKind kind : kindsFor(step)) {
                const Trial trial{sketch, {rewrite::withKind(step, kind)}, Pacing::Settling, Force::Yes, 0};
                if (run(trial).failed()) QFAIL(report(shrink(trial)).c_str());
            }
        }
    }

    /// Otherwise the programs would be too tame for their passing to mean much.
    void forcedStepsOfEveryKindAreCaughtAndShrunk() {
        std::set<RewriteKind> uncaught(decouplingKinds.begin(), decouplingKinds.end());
        uncaught.insert(partitioningKinds.begin(), partitioningKinds.end());
        std::optional<Trial> caught;
        for (std::uint64_t seed = 0; seed < 2000 && !uncaught.empty(); ++seed) {
            Dice dice(seed);
            const Sketch sketch = randomProtocol(dice);
            const Step step = randomStep(Variant(load(toString(sketch))), dice);
            for (const RewriteKind kind : kindsFor(step)) {
                const Trial trial{sketch, {rewrite::withKind(step, kind)}, Pacing::Settling, Force::Yes, 2000};
                if (!uncaught.contains(kind) || run(trial).finding != Finding::Differs) continue;
                uncaught.erase(kind);
                caught = caught.value_or(trial);
            }
        }
        QVERIFY2(uncaught.empty(), uncaught.empty() ? "" : std::string(nameOf(*uncaught.begin())).c_str());
        const Trial small = shrink(*caught);
        QVERIFY(toString(small.sketch).size() < toString(caught->sketch).size());
        VERIFY_CONTAINS(report(small), "# step: " + toString(small.steps.front()) + "\n#   The programs differ");
    }
};

const Suite<PropertyTest> suite("property_test");

}  // namespace perdix::test::property_test

#include "property_test.moc"
