#include "core/rewrite/account/evidence.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/language/provenance.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

constexpr std::size_t mostNamesInEvidence = 5;

class EvidenceFinder {
public:
    EvidenceFinder(const Analyses& analyses, Judgement& judgement)
        : program_(analyses.program()), usage_(analyses.usage(judgement.component)), judgement_(judgement) {
        for (const RuleRef ref : program_.rulesOf(judgement.component)) {
            if (language::isGenerated(program_, ref)) continue;
            const bool isTouched = judgement.rules.empty() || std::ranges::count(judgement.rules, ref) > 0;
            (isTouched ? touched_ : staying_).push_back(ref);
        }
    }

    void run() {
        for (const Condition condition : judgement_.conditions) {
            if (!judgement_.meets(condition) || isSupported(condition)) continue;
            condition_ = condition;
            find();
            if (!isSupported(condition)) judgement_.vacuous.insert(condition);
        }
    }

private:
    using Rules = std::vector<RuleRef>;
    using Relations = std::set<RelationId>;

    bool isSupported(Condition condition) const {
        return std::ranges::count(judgement_.evidence, condition, &Evidence::condition) > 0;
    }

    void show(std::string reason, Rules rules) { judgement_.support(condition_, std::move(reason), std::move(rules)); }

    std::string listOf(const Relations& relations) const {
        std::vector<std::string> names;
        for (const RelationId id : relations) names.push_back(fmt::format("`{}`", program_.relations[id].name));
        return names.empty() ? "static facts" : listInWords(std::move(names), mostNamesInEvidence);
    }

    Relations readBy(const Rules& rules) const {
        Relations read;
        for (const RuleRef ref : rules) {
            for (const Atom* atom : program_.dynamicAtoms(program_.rule(ref))) read.insert(*atom->relation());
        }
        return read;
    }

    Relations headsOf(const Rules& rules) const {
        Relations heads;
        for (const RuleRef ref : rules) heads.insert(*program_.rule(ref).head.relation());
        return heads;
    }

    Rules messagesAmong(Rules rules, bool wanted = true) const {
        std::erase_if(rules, [&](RuleRef ref) { return (program_.rule(ref).kind == RuleKind::Message) != wanted; });
        return rules;
    }

    void find() {
        switch (condition_) {
        case Condition::NoCommonRelation:
            show("the moving rules read " + listOf(readBy(touched_)), touched_);
            if (!staying_.empty()) show("the staying rules read " + listOf(readBy(staying_)), staying_);
            return;
        case Condition::StayingReadsNothingMoved: return showResults();
        case Condition::MovingReadsNothingStaying: return showSources();
        case Condition::NoAggregateOrNegation:
        case Condition::NoNegation:
            return show(fmt::format("the rules for {} ask only which facts are there, so a late fact only delays them",
                                    listOf(headsOf(touched_))),
                        touched_);
        case Condition::OneAtom: return showSingleAtoms();
        case Condition::BundlesStayWhole: return showBundles();
        case Condition::MessagesStillCollapse:
            if (const Rules senders = messagesAmong(touched_); !senders.empty())
                show(fmt::format("no message of {} can be sent twice, unless the original could send it twice too",
                                 listOf(headsOf(senders))),
                     senders);
            return;
        case Condition::LogBeforeMessages: return showLogs();
        case Condition::ResultsFlowBack: return showFlowBack();
        case Condition::KeysAgree: return showKeys();
        case Condition::MessagesKeepKey: return showSenders();
        case Condition::PlainMessageRule:
            return show(fmt::format("{} sends each fact as a message of its own", mention(program_, touched_)),
                        touched_);
        default: return;
        }
    }

    void showResults() {
        if (staying_.empty()) return;
        if (const Rules local = messagesAmong(touched_, false); !local.empty())
            return show(fmt::format("only moving rules read {}", listOf(headsOf(local))), local);
        show(fmt::format("the moving rules only send {} to other nodes", listOf(headsOf(touched_))), touched_);
    }

    void showSources() {
        Relations inputs = readBy(touched_);
        std::erase_if(inputs, [this](RelationId id) { return !usage_[id].isInput(); });
        if (!staying_.empty())
            show(fmt::format("the moving rules derive {}, and need only {} for that", listOf(headsOf(touched_)),
                             listOf(inputs)),
                 touched_);
    }

    void showSingleAtoms() {
        for (const RuleRef ref : touched_)
            show(fmt::format("{} reads only {}", mention(program_, ref), listOf(readBy({ref}))), {ref});
    }

    void showBundles() {
        for (const RelationId id : readBy(touched_)) {
            if (program_.relations[id].sealing)
                show(fmt::format("all readers of the bundle of {} move together", listOf({id})), usage_[id].readers);
        }
    }

    void showLogs() {
        for (const RelationId id : program_.relations.ids()) {
            if (usage_[id].logged)
                show(fmt::format("{} is on disk before any message that follows from the same input leaves",
                                 listOf({id})),
                     usage_[id].derivers);
        }
    }

    void showFlowBack() {
        for (const RelationId id : headsOf(messagesAmong(touched_, false))) {
            Rules readers = usage_[id].readers;
            std::erase_if(readers, [this](RuleRef ref) { return std::ranges::count(staying_, ref) == 0; });
            if (!readers.empty())
                show(fmt::format("{} goes back, since it is read by {}", listOf({id}), mention(program_, readers)),
                     readers);
        }
    }

    const Key* keyOf(RelationId relation) const {
        const auto key = std::ranges::find(judgement_.keys, relation, &Key::relation);
        return key == judgement_.keys.end() ? nullptr : &*key;
    }

    /// "`votes` and `tally` by `s`", with another "by" for each key that has another name.
    std::string keysOf(const Relations& relations) const {
        std::map<std::string, Relations> byKey;
        for (const RelationId id : relations) byKey[functionText(program_, *keyOf(id))].insert(id);
        std::vector<std::string> parts;
        parts.reserve(byKey.size());
        for (const auto& [key, keyed] : byKey) parts.push_back(fmt::format("{} by `{}`", listOf(keyed), key));
        return fmt::format("{}", fmt::join(parts, ", and "));
    }

    Relations keyedAmong(Relations relations) const {
        std::erase_if(relations, [this](RelationId id) { return !keyOf(id); });
        return relations;
    }

    void showKeys() {
        for (const RelationId id : keyedAmong(readBy(program_.rulesOf(judgement_.component)))) {
            if (usage_[id].received() && !usage_[id].stream)
                show(fmt::format("senders pick the partition for {}", keysOf({id})), usage_[id].readers);
        }
        for (const RuleRef ref : touched_) {
            const Rule& rule = program_.rule(ref);
            const Relations keyed = keyedAmong(readBy({ref}));
            if (keyed.empty() || isLinear(program_, rule) || sealedAtom(rule)) continue;
            const std::string_view verb = findAggregate(rule) ? "groups" : "matches";
            show(fmt::format("{} {} {}, so it needs the facts of one partition only", mention(program_, ref), verb,
                             keysOf(keyed)),
                 {ref});
        }
    }

    void showSenders() {
        for (const RuleRef ref : messagesAmong(touched_)) {
            const Rule& rule = program_.rule(ref);
            const std::string_view how =
                keyedAmong(readBy({ref})).empty() ? "is the same on all partitions, and one speaks for them"
                : sealedAtom(rule)
                    ? "is a bundle, which is put together from the shares of the partitions, and sent once"
                    : "is sent by the partition that owns the key";
            show(fmt::format("`{}` {}", rule.head.name, how), {ref});
        }
    }

    const CheckedProgram& program_;
    const ComponentUsage& usage_;
    Judgement& judgement_;
    /// The user's rules that move or are split, or all of a component that is partitioned.
    Rules touched_;
    Rules staying_;
    Condition condition_ = Condition::NoTickClock;
};

}  // namespace

void addEvidence(const Analyses& analyses, Judgement& judgement) {
    EvidenceFinder(analyses, judgement).run();
}

}  // namespace perdix::rewrite
