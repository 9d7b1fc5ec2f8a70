#include "core/simulate/property_check.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

#include "core/engine/rule_failure.h"
#include "core/language/located.h"
#include "core/language/printer.h"
#include "core/language/spelling.h"

namespace perdix::simulate {
namespace {

void addWordsOfComment(std::string_view comment, std::vector<std::string>& words) {
    const bool isBlock = comment.starts_with("/*");
    if (isBlock) comment.remove_suffix(2);
    const std::string_view markers = isBlock ? "/*" : comment.substr(0, 1);
    comment.remove_prefix(std::min(comment.size(), comment.find_first_not_of(markers)));
    std::istringstream text{std::string(comment)};
    for (std::string word; text >> word;) {
        // The lines of a block often begin with a star.
        if (!isBlock || word != "*") words.push_back(word);
    }
}

/// Empty if there is none, or a blank line parts it from the property.
std::string commentAbove(const SafetyProperty& property) {
    std::vector<std::string> words;
    for (const std::string& line : property.comments.before) {
        if (line.empty()) {
            words.clear();
        } else {
            addWordsOfComment(line, words);
        }
    }
    return fmt::format("{}", fmt::join(words, " "));
}

bool isCrashedRelation(const CheckedProgram& program, const std::string& name) {
    return std::ranges::any_of(program.relations,
                               [&](const Relation& one) { return one.listsCrashed && one.name == name; });
}

Names watchedAmong(const Names& reads, const CheckedProgram& program) {
    Names watched;
    for (const std::string& name : reads) {
        if (!isCrashedRelation(program, name)) watched.insert(language::unlocatedName(name));
    }
    return watched;
}

std::vector<language::FactPattern> absentIn(const SafetyProperty& property, const language::Bindings& bindings,
                                            const CheckedProgram& program) {
    std::vector<language::FactPattern> absent;
    for (const Atom* atom : atomsOf(property.body)) {
        const std::optional<RelationId> id = program.dynamicRelation(*atom);
        if (!atom->negated || !id || program.relations[*id].listsCrashed) continue;
        absent.push_back(patternInProperty(*atom, bindings));
    }
    return absent;
}

}  // namespace

std::vector<Fact> PropertyResult::facts() const {
    std::vector<Fact> distinct;
    for (const std::optional<Fact>& fact : match.facts) {
        if (fact && std::ranges::count(distinct, *fact) == 0) distinct.push_back(*fact);
    }
    return distinct;
}

std::string nameOf(const SafetyProperty& property) {
    const std::string comment = commentAbove(property);
    return comment.empty() ? directiveOf(property) : comment;
}

std::string keywordOf(const SafetyProperty& property) {
    return fmt::format("`{}`", language::spell(language::propertySpellings, property.kind));
}

bool readsPresentFacts(const SafetyProperty& property) {
    return property.kind == PropertyKind::NeverNow || property.kind == PropertyKind::NeverFinally;
}

std::string absencesOf(const PropertyResult& result) {
    if (!readsPresentFacts(*result.property)) return {};
    std::vector<std::string> absent;
    absent.reserve(result.absent.size());
    for (const language::FactPattern& pattern : result.absent)
        absent.push_back(fmt::format("no `{}`", toString(pattern)));
    return absent.empty() ? "" : ", with " + listInWords(std::move(absent));
}

Diagnostic diagnosticOf(const PropertyResult& result) {
    const std::string comment = commentAbove(*result.property);
    const std::string subject = comment.empty()
                                    ? fmt::format("`{}`", directiveOf(*result.property))
                                    : fmt::format("the {} property \"{}\"", keywordOf(*result.property), comment);
    if (result.observerFailure) {
        return {Severity::Error, result.observerFailure->range,
                fmt::format("{} cannot be evaluated: in the observer, {}", subject, result.observerFailure->message)};
    }
    std::vector<std::string> facts;
    for (const Fact& fact : result.facts()) facts.push_back(toString(fact));
    std::string predicate = (facts.empty() ? "is broken" : "is broken by " + quotedList(facts)) + absencesOf(result);
    if (result.fault) {
        predicate = fmt::format("cannot be evaluated{}: it {}", facts.empty() ? "" : " on " + quotedList(facts),
                                language::describe(*result.fault));
    }
    return {Severity::Error, result.property->range, fmt::format("{} {}", subject, predicate)};
}

language::FactPattern patternInProperty(const Atom& atom, const language::Bindings& bindings) {
    language::FactPattern pattern = engine::patternOf(atom, bindings);
    if (!language::isLocated(pattern.relation)) return pattern;
    if (pattern.values.front()) pattern.node = std::get<Address>(pattern.values.front()->data);
    pattern.values.erase(pattern.values.begin());
    pattern.relation = language::unlocatedName(pattern.relation);
    return pattern;
}

Properties propertiesOf(const CheckedProgram& program, std::optional<PropertyKind> kind) {
    Properties properties;
    for (const SafetyProperty& property : program.syntax.properties) {
        if (kind.value_or(property.kind) == property.kind) properties.push_back(&property);
    }
    return properties;
}

Names namesWatchedIn(const CheckedProgram& program) {
    Names watched;
    for (const SafetyProperty& property : program.syntax.properties) watched.merge(namesWatchedBy(program, property));
    return watched;
}

bool readsCrashes(const CheckedProgram& program, const SafetyProperty& property) {
    return std::ranges::any_of(Observation(program, property.body).reads(),
                               [&](const std::string& name) { return isCrashedRelation(program, name); });
}

Names namesWatchedBy(const CheckedProgram& program, const SafetyProperty& property) {
    return watchedAmong(Observation(program, property.body).reads(), program);
}

PropertyCheck::PropertyCheck(const ExecutablePtr& executable)
    : PropertyCheck(executable, propertiesOf(executable->program())) {}

PropertyCheck::PropertyCheck(ExecutablePtr executable, Properties properties)
    : executable_(std::move(executable)), querier_(executable_), properties_(std::move(properties)) {
    for (const SafetyProperty* property : properties_) {
        const Names& reads = observations_.try_emplace(property, program(), property->body).first->second.reads();
        reads_.insert(reads.begin(), reads.end());
    }
    watched_ = watchedAmong(reads_, program());
    readsCrashes_ =
        std::ranges::any_of(reads_, [this](const std::string& name) { return isCrashedRelation(program(), name); });
}

std::vector<Fact> PropertyCheck::pick(const Fact& fact, NodeId at) const {
    std::vector<Fact> picked;
    if (!watched_.contains(fact.relation)) return picked;
    const Deployment& deployment = executable_->deployment();
    if (reads_.contains(fact.relation)) picked.push_back(fact);
    if (reads_.contains(language::locatedName(fact.relation)))
        picked.push_back(language::locatedFact(fact, deployment[deployment[at].self].address));
    return picked;
}

std::optional<Fact> PropertyCheck::pickCrash(NodeId node) const {
    if (!readsCrashes_) return std::nullopt;
    const Deployment& deployment = executable_->deployment();
    return Fact{std::string(language::crashedName), {{deployment[deployment[node].self].address}}};
}

bool PropertyCheck::isMonotone(const SafetyProperty& property) const {
    return observations_.at(&property).isMonotone();
}

bool PropertyCheck::isMonotone() const {
    return std::ranges::all_of(properties_, [this](const SafetyProperty* property) { return isMonotone(*property); });
}

std::vector<PropertyResult> PropertyCheck::judge(const std::set<Fact>& held) const {
    std::vector<PropertyResult> results;
    results.reserve(properties_.size());
    for (const SafetyProperty* property : properties_) results.push_back(judge(*property, engine::sourceOf(held)));
    return results;
}

PropertyResult PropertyCheck::judge(const SafetyProperty& property, const engine::FactSource& held,
                                    const language::Bindings& given) const {
    engine::Situation situation{executable_->deployment().clients().front(), 0, held};
    std::set<Fact> observed;
    if (readsObserver(property)) {
        try {
            observed = observations_.at(&property).derive(querier_, situation);
        } catch (const LimitFailure&) {
            throw;
        } catch (const RuleFailure& failure) {
            return {.property = &property, .verdict = PropertyVerdict::Failed, .observerFailure = failure.diagnostic()};
        }
        situation.factsLike = together(held, observed);
    }
    const Rule rule = engine::demanding(
        {.body = property.body, .range = property.range, .variableTypes = property.variableTypes}, given);
    std::optional<engine::Finding> found = querier_.find(rule, situation);
    if (!found) return {&property};
    found->match.facts.resize(property.body.size());
    if (found->fault) return {&property, PropertyVerdict::Failed, std::move(found->match), found->fault};
    return {.property = &property,
            .verdict = PropertyVerdict::Broken,
            .match = found->match,
            .absent = absentIn(property, found->match.bindings, program())};
}

}  // namespace perdix::simulate
