// Asymmetric decoupling: a state machine whose results the staying half reads. Its tick counts as happening when the
// staying half applies that tick's batch, and nobody can tell, since its messages wait until then.
//
//   .component a                               .component a
//   entry(n) :- note(n)                  =>    book(n) :- entry(n);  .persist book
//   noted@c(n) :~ note(n), …                   .component b for a
//   book(n) :- entry(n);  .persist book        entry(n) :- note(n)          `entry` goes back in batches
//                                              noted@c(n) :~ note(n), …     and `noted` waits for them
//
// What rules give on an input goes back in the batch. The rules that need no input are copied, so that state which the
// staying half reads changes there in the same ticks as it did. The moving half may read nothing of the staying half,
// which is ahead of it by the inputs that came while a batch was on its way.
#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/induction/idle_proofs.h"
#include "core/language/renaming.h"
#include "core/rewrite/decouple/cut_conditions.h"
#include "core/rewrite/decouple/decoupling.h"
#include "core/rewrite/decouple/division.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

Objections nothingFlowsBack(const Cut& cut) {
    if (std::ranges::any_of(cut.program().relations.ids(), [&](RelationId id) { return cut.flowsBack(id); })) return {};
    return {{"no staying rule reads what the moving rules derive", cut.moving()}};
}

std::optional<Judgement> holdsAsMonotonic(const Cut& cut) {
    // One negation settles it, at far less cost than the reasons for all that is wrong.
    for (const Rule& rule : cut.program().component(cut.component()).rules) {
        if (std::ranges::any_of(cut.program().dynamicAtoms(rule), &Atom::negated)) return std::nullopt;
    }
    Judgement judgement = judgeBothMonotonic(cut);
    return judgement.holds() ? std::optional(std::move(judgement)) : std::nullopt;
}

Judgement judgeAsStateMachine(const Cut& cut) {
    Judgement judgement = beginJudgement(RewriteKind::Asymmetric, cut.analyses(), cut.component());
    judgement.rules = cut.moving();
    judgement.record(Condition::MovingReadsNothingStaying, alsoUsedByStaying(cut, &RelationUsage::derivers, "derives"));
    if (judgement.meets(Condition::MovingReadsNothingStaying)) {
        const analysis::Idleness moving(cut.analyses(), cut.component(), judgement.rules, {cut.neededInputs(), {}});
        judgeStateMachine(cut.program(), moving, judgement.rules, judgement);
    }
    if (!judgement.holds()) return judgement;
    judgement.record(Condition::MessagesStillCollapse, messagesNoLongerCollapse(cut, Crossing::BatchedBack));
    judgement.record(Condition::LogBeforeMessages, messagesOvertakeLog(cut, Crossing::BatchedBack));
    return judgement;
}

/// Makes a relation of the moving half appear in the staying half too, tick for tick.
class Return {
public:
    Return(const Cut& cut, Division& division, const std::set<RelationId>& inputs)
        : cut_(cut),
          division_(division),
          inputs_(inputs),
          moving_(cut.analyses(), cut.component(), cut.moving(), {inputs, {}}) {}

    void send(RelationId id) {
        const bool isInput = inputs_.contains(id);
        if ((!isInput && moving_.deriversOf(id).empty()) || !done_.insert(id).second) return;
        RuleWriter writer = division_.writerFor(id, language::RuleRole::Mirror);
        if (proofs_.needsInput(id)) return ship(writer["r"], RuleKind::SameTick, writer);
        if (isInput) {
            ship(writer["r"], RuleKind::SameTick, writer);
            carriedInputs_.push_back(id);
        }
        std::set<RuleKind> shipped;
        for (const RuleRef ref : moving_.deriversOf(id)) {
            const Rule& rule = cut_.program().rule(ref);
            if (!proofs_.needsInput(rule)) {
                division_.mirror(ref);
                for (const Atom* atom : cut_.program().dynamicAtoms(rule)) send(*atom->relation());
                continue;
            }
            Rule& twin = division_.addCopy(ref, Half::Moving);
            language::rename(twin.head, writer[rule.kind == RuleKind::SameTick ? "now" : "next"]);
            twin.kind = RuleKind::SameTick;
            twin.comments = paragraph(fmt::format("What an input adds to `{}`.", rule.head.name));
            if (shipped.insert(rule.kind).second) ship(std::string(twin.head.name), rule.kind, writer);
        }
    }

    /// Where one name would stand for two things, the rules take another.
    void separateNames() {
        for (const RelationId id : carriedInputs_) separateArrivals(id);
        for (const RelationId id : done_) {
            if (!division_.isRelayed(id)) continue;
            // Clients still send it to the staying half, which only relays it.
            const std::string name = division_.writerFor(id, language::RuleRole::Alias)["returned"];
            for (Rule& rule : division_.half(Half::Staying).rules) language::rename(rule, id, name);
        }
    }

private:
    void ship(const std::string& relation, RuleKind kind, RuleWriter writer) {
        writer.bind("in", division_.batch(relation, writer, Half::Moving))
            .bind("arrow", kind == RuleKind::SameTick ? ":-" : ":+");
        writer.write(division_.half(Half::Staying), language::RuleRole::Alias, R"(
            # `${r}` comes back in batches.
            ${r}(${x}) ${arrow} ${in}(${x}))");
    }

    /// The batch has only what arrives, and not what the moving half derives or carries.
    void separateArrivals(RelationId id) {
        const CheckedProgram& program = cut_.program();
        const bool addsFacts = std::ranges::any_of(moving_.deriversOf(id),
                                                   [&](RuleRef ref) { return !carriesForward(program.rule(ref)); });
        RuleWriter writer = division_.writerFor(id, language::RuleRole::Alias);
        const std::string kept = addsFacts ? writer.replacement("kept") : writer["kept"];
        Component& moved = division_.half(Half::Moving);
        for (Rule& rule : moved.rules) {
            if (!division_.placement().batchChannelOf(rule.uid)) language::rename(rule, id, kept);
        }
        for (Declaration& one : moved.declarations) {
            const bool follows =
                one.kind == DeclarationKind::AssumeForgettable || (one.kind == DeclarationKind::Log && addsFacts);
            if (follows && program.findRelation(cut_.component(), one.name) == id) one.name = kept;
        }
        writer.write(moved, "${kept}(${x}) :- ${r}(${x})");
    }

    const Cut& cut_;
    Division& division_;
    const std::set<RelationId>& inputs_;
    analysis::Idleness moving_;
    analysis::IdleProofs proofs_{moving_};
    std::set<RelationId> done_;
    std::vector<RelationId> carriedInputs_;
};

}  // namespace

Judgement judgeAsymmetric(const Cut& cut) {
    std::optional<Judgement> monotonic = holdsAsMonotonic(cut);
    Judgement judgement = monotonic ? std::move(*monotonic) : judgeAsStateMachine(cut);
    judgement.record(Condition::ResultsFlowBack, nothingFlowsBack(cut));
    return judgement;
}

language::Revision decoupleAsymmetric(const Cut& cut, const std::string& name, const Judgement& judgement) {
    if (holdsAsMonotonic(cut)) return decoupleMonotonic(cut, name, judgement);
    const std::set<RelationId> inputs = cut.neededInputs();
    Division division(cut, name, judgement, inputs);
    Return back(cut, division, inputs);
    for (const RelationId id : cut.program().relations.ids()) {
        const bool derivedByStaying = !cut.staying(cut.usage(id).derivers).empty();
        // Only a forced step has the moving half read what the staying half derives.
        if (cut.needed().contains(id) && derivedByStaying) {
            division.forward(id, Half::Staying);
        } else if (!cut.staying(cut.usage(id).readers).empty()) {
            back.send(id);
        }
    }
    back.separateNames();
    return division.finish();
}

}  // namespace perdix::rewrite
