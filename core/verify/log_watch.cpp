#include "core/verify/log_watch.h"

#include <fmt/format.h>

#include <algorithm>

namespace perdix::verification {
namespace {

struct DeclaredLog {
    const Relation* relation = nullptr;
    const Component* component = nullptr;
    SourceRange range;
};

std::vector<DeclaredLog> logsOf(const CheckedProgram& program) {
    std::vector<DeclaredLog> logs;
    for (const ComponentId id : program.syntax.components.ids()) {
        for (const Declaration& declaration : program.component(id).declarations) {
            if (declaration.kind != DeclarationKind::Log) continue;
            logs.push_back({&program.relations[*program.findRelation(id, declaration.name)], &program.component(id),
                            declaration.range});
        }
    }
    return logs;
}

bool areAlike(const Relation& left, const Relation& right) {
    return left.name == right.name &&
           std::ranges::equal(left.attributes, right.attributes, {}, &Attribute::type, &Attribute::type);
}

bool isLoggedIn(const std::vector<DeclaredLog>& logs, const Relation& relation) {
    return std::ranges::any_of(logs, [&](const DeclaredLog& log) { return areAlike(*log.relation, relation); });
}

}  // namespace

/// A program that was written by hand may keep its promises in relations of its own, and those cannot be compared. But
/// one that has the original's relation, and logs neither that nor anything in its place, has dropped the log.
LogWatch::LogWatch(const CheckedProgram& original, const CheckedProgram& other) {
    const std::vector<DeclaredLog> before = logsOf(original);
    const std::vector<DeclaredLog> after = logsOf(other);
    const bool hasLogsOfItsOwn =
        std::ranges::any_of(after, [&](const DeclaredLog& log) { return !isLoggedIn(before, *log.relation); });
    for (const DeclaredLog& log : before) {
        const bool isKept =
            std::ranges::any_of(other.relations, [&](const Relation& one) { return areAlike(one, *log.relation); });
        if (isLoggedIn(after, *log.relation) || (isKept && !hasLogsOfItsOwn)) {
            compared_.insert(log.relation->name);
            continue;
        }
        uncompared_.push_back(
            {UnexercisedKind::Log, Side::Other,
             fmt::format("the other program has no log like `{}`, so nothing shows that it keeps what that log keeps",
                         log.relation->name),
             log.range});
    }
    for (const DeclaredLog& log : before) {
        const auto isInItsPlace = [&](const DeclaredLog& one) {
            return one.relation->name == log.relation->name && one.component->identity() == log.component->identity();
        };
        if (std::ranges::none_of(after, isInItsPlace)) moved_.insert(log.relation->name);
    }
}

void LogWatch::pick(Fact fact, const Address& self, WatchedFacts& picked) {
    if (!compared_.contains(fact.relation)) return;
    const bool isMoved = moved_.contains(fact.relation);
    const auto [entry, added] =
        entryIds_.try_emplace({std::move(fact), isMoved ? std::nullopt : std::optional(self)}, entries_.size());
    if (added) entries_.add(entry->first);
    picked.push_back(entry->second);
}

std::vector<LogEntry> LogWatch::missing(HeldId wanted, HeldId logged) const {
    std::vector<LogEntry> entries;
    for (const WatchedFactId id : sets_[wanted]) {
        if (!sets_[logged].contains(id)) entries.push_back(entries_[id]);
    }
    return entries;
}

}  // namespace perdix::verification
