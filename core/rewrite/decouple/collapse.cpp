// Equal messages of one tick are one message. After a cut they may be derived on two nodes, or from facts that are
// forwarded one by one, and then they are two:
//
//   voice(id, s) :- cheer(id), seat(s)        stays; three facts for one cheer
//   heard@c(id) :~ voice(id, _), client(c)    moves; now three messages
//
// That is harmless if the receiver cannot tell, if the message stays true anyway, or if the derivations come from
// separate inputs that the original could have taken in separate ticks to the same effect.
#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/induction/idle_proofs.h"
#include "core/analysis/induction/overlap.h"
#include "core/analysis/multiplicity.h"
#include "core/language/placement.h"
#include "core/rewrite/decouple/cut_conditions.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

/// One way in which a message rule comes to fire.
struct Source {
    RuleRef message;
    /// The forwarded relation that it starts from. Unset where the rule's half needs nothing from the other.
    std::optional<RelationId> forwarded;
    /// The columns of the forwarded fact that the message gives away.
    analysis::ColumnSet known;
    /// When the facts that it starts from hold.
    Lifetime cause;
};

bool mayBeEqual(const Analyses& analyses, RuleRef left, RuleRef right) {
    const Rule& one = analyses.program().rule(left);
    const Rule& other = analyses.program().rule(right);
    const Names receivers = analyses.valueFlow().addressed(left);
    const auto isShared = [&](const std::string& name) {
        return receivers.contains(name) && language::receiverOf(analyses.program(), one, name) ==
                                               language::receiverOf(analyses.program(), other, name);
    };
    const auto mayMatch = [](const Term* mine, const Term* theirs) {
        return !constantOf(*mine) || !constantOf(*theirs) || constantOf(*mine) == constantOf(*theirs);
    };
    return *one.head.relation() == *other.head.relation() &&
           std::ranges::any_of(analyses.valueFlow().addressed(right), isShared) &&
           (sealedAtom(one) || sealedAtom(other) || std::ranges::equal(headTerms(one), headTerms(other), mayMatch));
}

class CollapseCheck {
public:
    CollapseCheck(const Cut& cut, Crossing crossing, const std::vector<const Declaration*>& claims)
        : cut_(cut), program_(cut.program()), crossing_(crossing), claims_(claims) {}

    Objections run() {
        std::map<RelationId, std::vector<RuleRef>> senders;
        for (const RuleRef ref : program_.rulesOf(cut_.component())) {
            const Rule& rule = program_.rule(ref);
            if (rule.kind == RuleKind::Message && effectOf(ref) != RepeatEffect::None)
                senders[*rule.head.relation()].push_back(ref);
        }
        for (const auto& [relation, rules] : senders) {
            if (cut_.moving(rules).empty()) continue;
            sources_.clear();
            for (const RuleRef ref : rules) addSources(ref);
            for (std::size_t i = 0; i < sources_.size(); ++i) {
                checkAlone(sources_[i]);
                for (std::size_t j = 0; j < i; ++j) checkPair(sources_[j], sources_[i]);
            }
        }
        return std::move(objections_);
    }

private:
    RepeatEffect effectOf(RuleRef message) const { return cut_.analyses().repeats().effectOf(message); }

    void addSources(RuleRef message) {
        const Rule& rule = program_.rule(message);
        const Lifetime body = cut_.lifetimes().of(rule);
        if (body.lasting) return;
        if (!cut_.moves(message) || crossing_ != Crossing::Forwarded)
            return sources_.push_back({message, std::nullopt, {}, body});
        visits_.clear();
        traceRule(message, rule, headTerms(rule));
    }

    void traceRule(RuleRef message, const Rule& rule, const std::vector<const Term*>& known) {
        const std::vector<const Atom*> atoms = program_.dynamicAtoms(rule);
        if (!isLinear(program_, rule) || atoms.empty())
            return sources_.push_back({message, std::nullopt, {}, cut_.lifetimes().of(rule)});
        const RelationId read = *atoms.front()->relation();
        // Two ways through a relation are judged as strictly as any number, so a third adds nothing.
        if (cut_.lifetimes().of(read).lasting || ++visits_[read] > 2) return;
        const analysis::ColumnSet columns = analysis::determinedColumns(rule, known, *atoms.front());
        if (cut_.isForwarded(read)) {
            sources_.push_back({message, read, columns, cut_.lifetimes().of(read)});
        } else if (cut_.usage(read).isInput()) {
            sources_.push_back({message, std::nullopt, {}, {.inputs = {read}}});
        }
        for (const RuleRef deriver : cut_.moving(cut_.usage(read).derivers)) {
            std::vector<const Term*> knownThere;
            for (const std::size_t column : columns)
                knownThere.push_back(&program_.rule(deriver).head.arguments[column]);
            traceRule(message, program_.rule(deriver), knownThere);
        }
    }

    /// Where a peer may count the copies, the original must be able to match the new run's final outputs too.
    bool isSeparable(RelationId input, RuleRef message) const {
        const analysis::Separability needed = effectOf(message) == RepeatEffect::Unknown
                                                  ? analysis::Separability::Exact
                                                  : analysis::Separability::KeepsBehaviour;
        return analysis::separabilityOf(cut_.analyses(), cut_.component(), input) >= needed;
    }

    bool atMostOne(const Source& source, const analysis::ColumnSet& columns) const {
        return analysis::atMostOneFact(
            cut_.analyses(), cut_.component(), *source.forwarded, columns,
            [&](RelationId input) { return isSeparable(input, source.message); }, claims_);
    }

    /// Whether the original could have had this cause in a tick of its own.
    bool canComeAlone(const Source& source) const {
        if (crossing_ == Crossing::Forwarded && cut_.moves(source.message) && !source.forwarded)
            return !source.cause.spontaneous;
        return !source.cause.outlivesInput && std::ranges::all_of(source.cause.inputs, [&](RelationId input) {
            return isSeparable(input, source.message) ||
                   (!source.forwarded && hasItsFactsToItself(source.message, input));
        });
    }

    /// Whether the rule only turns facts of the input into messages, and no other rule takes note of those very facts.
    bool hasItsFactsToItself(RuleRef message, RelationId input) const {
        const Rule& rule = program_.rule(message);
        const RelationUsage& usage = cut_.usage(input);
        const std::vector<const Atom*> atoms = program_.dynamicAtoms(rule);
        if (!isLinear(program_, rule) || atoms.empty() || *atoms.front()->relation() != input || usage.stream ||
            usage.logged || !usage.derivers.empty() || program_.relations[input].sealing ||
            program_.relations[input].marks)
            return false;
        return std::ranges::all_of(usage.readers, [&](RuleRef other) {
            return other == message || !analysis::mayReadSameFact(program_, rule, program_.rule(other), input);
        });
    }

    /// Whether the first could have had a tick of its own, and the second still needs an input of another.
    bool canComeApart(const Source& first, const Source& second) const {
        if (!canComeAlone(first)) return false;
        analysis::Environment others{
            analysis::ownInputs(cut_.analyses(), cut_.component()).inputs, {}, first.cause.inputs};
        std::erase_if(others.inputs, [&](RelationId input) { return others.changing.contains(input); });
        const analysis::Idleness idleness(cut_.analyses(), cut_.component(), program_.rulesOf(cut_.component()),
                                          std::move(others));
        return analysis::IdleProofs(idleness).needsInput(program_.rule(second.message));
    }

    void checkAlone(const Source& source) {
        if (!source.forwarded || atMostOne(source, source.known)) return;
        const std::string& forwarded = program_.relations[*source.forwarded].name;
        objections_.push_back(
            {fmt::format("several facts of `{}` in one tick can give one `{}` message; forwarded one by one "
                         "they would give several, and the receiver could tell",
                         forwarded, program_.rule(source.message).head.name),
             {source.message},
             fmt::format("derive the message's values in a rule that stays, as `split {} {} as NAME` does, "
                         "and move only the sending",
                         program_.component(cut_.component()).name, toString(ruleNameOf(program_, source.message)))});
    }

    bool isSafePair(const Source& one, const Source& other) const {
        const bool sameHalf = cut_.moves(one.message) == cut_.moves(other.message);
        if (sameHalf && !one.forwarded && !other.forwarded) return true;
        if (!mayBeEqual(cut_.analyses(), one.message, other.message)) return true;
        if (one.forwarded && one.forwarded == other.forwarded) return !one.cause.outlivesInput && atMostOne(one, {});
        // Batches keep ticks whole, so with them other rules may show that two inputs came together.
        if (crossing_ != Crossing::Forwarded) return canComeApart(one, other) || canComeApart(other, one);
        if (shareCause(one.cause, other.cause)) return false;
        return (!one.forwarded && !other.forwarded) || canComeAlone(one) || canComeAlone(other);
    }

    void checkPair(const Source& one, const Source& other) {
        if (isSafePair(one, other)) return;
        const std::string& head = program_.rule(one.message).head.name;
        if (one.message == other.message) {
            return objections_.push_back(
                {fmt::format("`{}` can be derived in several ways in one tick and is then sent once; "
                             "after the cut it could be sent for each",
                             head),
                 {one.message},
                 "move only the rule that sends it"});
        }
        objections_.push_back(
            {fmt::format("{} and {} can give the same message in one tick, which is sent once; after the "
                         "cut it could be sent twice",
                         mention(program_, one.message), mention(program_, other.message)),
             {other.message, one.message},
             fmt::format("join them with `split {} {} as NAME`, and move the one rule that then sends",
                         program_.component(cut_.component()).name, head)});
    }

    const Cut& cut_;
    const CheckedProgram& program_;
    Crossing crossing_;
    const std::vector<const Declaration*>& claims_;
    std::vector<Source> sources_;
    std::map<RelationId, int> visits_;
    Objections objections_;
};

}  // namespace

Objections messagesNoLongerCollapse(const Cut& cut, Crossing crossing, const std::vector<const Declaration*>& claims) {
    return CollapseCheck(cut, crossing, claims).run();
}

}  // namespace perdix::rewrite
