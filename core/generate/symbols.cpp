#include "core/generate/symbols.h"

#include "core/generate/plan_queries.h"

namespace perdix::generate {

std::string typeName(TypeKind kind, Holding holding) {
    const std::string ending = holding == Holding::View ? "View" : "";
    switch (kind) {
    case TypeKind::String: return "String" + ending;
    case TypeKind::Tuple: return "Tuple" + ending;
    case TypeKind::Set: return "Set" + ending;
    case TypeKind::Address: return "Address";
    case TypeKind::Integer: break;
    }
    return "Integer";
}

std::vector<std::string> typeNames(const std::vector<TypeKind>& kinds, Holding holding) {
    std::vector<std::string> names;
    names.reserve(kinds.size());
    for (const TypeKind kind : kinds) names.push_back(typeName(kind, holding));
    return names;
}

IdVector<ChannelId, std::string> declareChannels(const Executable& executable, const Identifiers& scope,
                                                 CodeWriter& out) {
    Identifiers identifiers = Identifiers::apartFrom(scope);
    IdVector<ChannelId, std::string> names;
    out.line("namespace channels {{");
    for (const Channel& channel : executable.channels()) {
        const std::string name = identifiers.take(channel.name + (channel.bundle ? "_bundle" : ""));
        out.line("constexpr ChannelOf<{}> {}{{{}}};", listOf(typeNames(channel.columns, Holding::View)), name,
                 names.size());
        names.add("channels::" + name);
    }
    out.line("}}  // namespace channels");
    return names;
}

ComponentSymbols::ComponentSymbols(const Executable& compiled, ComponentId id,
                                   const IdVector<ChannelId, std::string>& channels, const Identifiers& outer)
    : executable(compiled),
      component(compiled.program().component(id)),
      plan(compiled.plan(id)),
      scope(Identifiers::apartFrom(outer)),
      channels_(channels),
      tables_(plan.tables.size()) {
    Identifiers names = Identifiers::apartFrom(outer);
    for (const engine::RelationPlan& relation : plan.relations)
        tables_[relation.facts] = names.take(program().relations[relation.relation].name);
    for (const engine::OutboxPlan& outbox : plan.outboxes)
        tables_[outbox.messages] = names.take(executable.channels()[outbox.channel].name + "_out");
    for (const engine::RulePlan* rule : rulesOf(plan)) {
        if (plan.tables[rule->target].role == engine::TableRole::Projection)
            tables_[rule->target] = names.take(tables_[scansOf(*rule).front()->table] + "_part");
    }
}

std::string labelOf(const Rule& rule, std::size_t position) {
    return fmt::format("{}_rule{}", rule.head.name, position + 1);
}

void ComponentSymbols::declareTables(CodeWriter& out) const {
    out.line("namespace tables {{");
    for (const engine::TableId id : plan.tables.ids()) {
        if (plan.tables[id].role == engine::TableRole::Outbox) continue;
        out.line("constexpr TableOf<{}> {}{{{}}};", listOf(typeNames(plan.tables[id].columns, Holding::Interned)),
                 tables_[id], id.index);
    }
    out.line("}}  // namespace tables");
}

}  // namespace perdix::generate
