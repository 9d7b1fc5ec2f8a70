#include "core/engine/executable.h"

#include "core/engine/compile/component_compiler.h"
#include "core/engine/encoding.h"

namespace perdix {
namespace {

std::vector<TypeKind> columnsOf(const Relation& relation) {
    std::vector<TypeKind> columns;
    columns.reserve(relation.arity());
    for (const Attribute& attribute : relation.attributes) columns.push_back(attribute.type.kind);
    return columns;
}

}  // namespace

Executable::Executable(ProgramPtr program, CompileOptions options)
    : program_(std::move(program)),
      options_(std::move(options)),
      deployment_(program_->syntax, options_.clientCount, options_.hasOutsideClients) {
    for (const RelationId id : program_->relations.ids()) {
        const Relation& relation = program_->relations[id];
        if (relation.scope != Scope::Sent) continue;
        channels_.add({id, relation.name, columnsOf(relation), false});
        if (!relation.sealing) continue;
        Channel bundles{id, relation.name, columnsOf(program_->relations[relation.sealing->marker]), true};
        bundles.columns.push_back(TypeKind::Set);
        channels_.add(std::move(bundles));
    }
    const Analyses analyses(program_);
    for (const ComponentId id : program_->syntax.components.ids())
        plans_.push_back(engine::compileComponent(analyses, id, channels_, options_));
}

Executable::~Executable() = default;

ChannelId Executable::channelOf(RelationId relation) const {
    return engine::findChannel(channels_, relation, false);
}

const IdVector<TimerId, Timer>& Executable::timers(ComponentId component) const {
    return plan(component).timers;
}

const engine::ComponentPlan& Executable::plan(ComponentId component) const {
    return plans_[component.index];
}

std::vector<Fact> Executable::factsOf(ChannelId channel, const std::vector<Value>& message) const {
    if (!channels_[channel].bundle) return {{channels_[channel].name, message}};
    const Relation& relation = program_->relations[channels_[channel].relation];
    const Fact marker{program_->relations[relation.sealing->marker].name, {message.begin(), message.end() - 1}};
    std::vector<Fact> facts;
    for (const Value& item : std::get<Set>(message.back().data).items) {
        const auto* tuple = std::get_if<Tuple>(&item.data);
        if (!tuple || tuple->items.size() != relation.sealing->width) throw engine::MalformedValue();
        const std::vector<Value>& sealed = tuple->items;
        std::vector<Value>& values = facts.emplace_back(Fact{relation.name, marker.values}).values;
        values.insert(values.begin() + static_cast<std::ptrdiff_t>(relation.sealing->first), sealed.begin(),
                      sealed.end());
    }
    facts.push_back(marker);
    return facts;
}

}  // namespace perdix
