#include "core/generate/handler_class.h"

#include "core/engine/encoding.h"

namespace perdix::generate {

HandlerClass::HandlerClass(ComponentSymbols& component, const std::vector<const engine::RulePlan*>& rules)
    : symbols(component) {
    for (const engine::RulePlan* rule : rules) {
        for (const engine::SlotInfo& slot : rule->slots) {
            const Address* address = slot.constant ? std::get_if<Address>(&slot.constant->data) : nullptr;
            if (address && !addresses_.contains(*address))
                addresses_[*address] = symbols.scope.take(toString(*address));
        }
    }
}

Dialect HandlerClass::dialectFor(const engine::RulePlan& rule,
                                 std::function<std::optional<RowSource>(const engine::Scan&)> sourceOf) const {
    const auto sourceOrTable = [this, sourceOf = std::move(sourceOf)](const engine::Scan& scan) {
        const std::optional<RowSource> own = sourceOf(scan);
        return own ? *own : RowSource{RowSource::Kind::Table, fmt::format("node.read({})", symbols.table(scan.table))};
    };
    const auto constantOf = [this](engine::Slot /*slot*/, const Value& constant) {
        if (const auto* address = std::get_if<Address>(&constant.data)) return Operand{addresses_.at(*address)};
        const auto* text = std::get_if<std::string>(&constant.data);
        return Operand{fmt::format("{}{{{}sv}}", typeName(kindOf(constant), Holding::View),
                                   literalOf(text ? *text : engine::encodeValue(constant))),
                       Holding::View};
    };
    const auto faultOf = [position = rule.position](const std::string& calculation) {
        return fmt::format("node.fail({}, {});", position, calculation);
    };
    return {sourceOrTable, constantOf, faultOf};
}

void HandlerClass::openRule(const std::string& signature) {
    members.line("void {} try {{", signature);
}

void HandlerClass::closeRule(const engine::RulePlan& rule) {
    members.line("}} catch (const PastLimit& limit) {{");
    members.line("node.fail({}, limit);", rule.position);
    members.line("}}");
}

void HandlerClass::writeConclusion(const engine::RulePlan& rule, BodyWriter& body, const std::string& seen,
                                   const std::string& statement) {
    if (!seen.empty()) members.line("if ({}.insert({})) {{", seen, listOf(body.viewsOf(rule.head)));
    members.line("node.count({});", rule.position);
    members.line("{}", statement);
    if (!seen.empty()) members.line("}}");
}

void HandlerClass::writeSend(const engine::RulePlan& rule, BodyWriter& body, const std::string& seen) {
    std::vector<std::string> arguments = body.viewsOf(rule.head);
    // The destination is last in a head, and comes first here.
    std::ranges::rotate(arguments, arguments.end() - 1);
    const ChannelId channel = symbols.executable.channelOf(*rule.rule->head.relation());
    writeConclusion(rule, body, seen, fmt::format("node.send({});", listOf(symbols.channel(channel), arguments)));
}

void HandlerClass::finish(CodeWriter& out) const {
    out.blank();
    out.line("class ComponentHandlers final : public Handlers {{");
    out.line("public:");
    out.line("explicit ComponentHandlers(const HandlerPorts& ports) : Handlers(ports) {{");
    out.append(constructor);
    out.line("}}");
    out.blank();
    out.line("private:");
    for (const auto& [address, name] : addresses_) {
        out.line("const Address {} = node.address({}, {}, {});", name, literalOf(address.component), address.instance,
                 address.partition);
    }
    if (!addresses_.empty()) out.blank();
    out.append(members);
    out.line("}};");
    out.blank();
    out.line("std::unique_ptr<Handlers> makeHandlers(const HandlerPorts& ports) {{");
    out.line("return std::make_unique<ComponentHandlers>(ports);");
    out.line("}}");
}

std::string tupleOf(const std::vector<TypeKind>& kinds) {
    return fmt::format("std::tuple<{}>", listOf(typeNames(kinds, Holding::View)));
}

std::string logStatement(RelationId relation, const std::vector<std::string>& cells) {
    return fmt::format("node.log({});", listOf(fmt::format("perdix::RelationId({})", relation.index), cells));
}

}  // namespace perdix::generate
