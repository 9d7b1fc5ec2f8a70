#include "widgets/serve/example_inputs.h"

#include <algorithm>

#include "core/language/terms.h"
#include "widgets/common/text.h"

namespace perdix::widgets {
namespace {

QString bracketed(TypeKind kind, const QStringList& items) {
    if (kind == TypeKind::Set) return '{' + items.join(", ") + '}';
    return '(' + items.join(", ") + (items.size() == 1 ? ",)" : ")");
}

/// The term is what one of the program's lines has in this place, if any.
QString exampleOf(const Type& type, const Term* term) {
    const auto* placeholder = term ? term->as<Placeholder>() : nullptr;
    if (placeholder && placeholder->kind == PlaceholderKind::Id) return "$id";
    const auto* value = term ? term->as<Value>() : nullptr;
    const Address* address = term ? addressOf(*term) : nullptr;
    if (value && !(address && address->isClient())) return toQString(toString(*value));
    if (type.kind == TypeKind::Address) return "$client";
    if (type.kind == TypeKind::Integer) return "1";
    if (type.kind == TypeKind::String) return "\"tea\"";
    const auto* compound = term ? term->as<Operation>() : nullptr;
    const bool hasParts = compound && compound->op == Operator::MakeTuple;
    QStringList items;
    for (const Type& part : type.parts)
        items << exampleOf(part, hasParts ? &compound->operands[items.size()] : nullptr);
    return bracketed(type.kind, items);
}

}  // namespace

QStringList exampleInputs(const CheckedProgram& program) {
    const std::vector<const ClientInput*> lines = clientInputsOf(program.syntax);
    QStringList examples;
    for (const ComponentId id : program.syntax.components.ids()) {
        const Component& component = program.component(id);
        for (const Declaration& declaration : component.declarations) {
            if (declaration.kind != DeclarationKind::Input) continue;
            const auto found = std::ranges::find_if(lines, [&](const ClientInput* one) {
                return one->message.name == declaration.name && one->component == component.name;
            });
            const ClientInput* line = found == lines.end() ? nullptr : *found;
            QStringList values;
            for (const Attribute& attribute : program.relations[*program.findRelation(id, declaration.name)].attributes)
                values << exampleOf(attribute.type, line ? &line->message.arguments[values.size()] : nullptr);
            const bool isForAll = line && !line->instance && !line->computedInstance;
            const QString instance = isForAll ? QString() : QString("[%1]").arg(line ? line->instance.value_or(0) : 0);
            examples << QString("%1@%2%3(%4)")
                            .arg(toQString(declaration.name), toQString(component.name), instance, values.join(", "));
        }
    }
    return examples;
}

}  // namespace perdix::widgets
