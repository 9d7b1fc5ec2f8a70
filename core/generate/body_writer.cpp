#include "core/generate/body_writer.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <utility>

namespace perdix::generate {
namespace {

using engine::Slot;

std::string integerLiteral(std::int64_t number) {
    // The least integer has no literal, since its digits alone are too large.
    if (number == std::numeric_limits<std::int64_t>::min()) return fmt::format("Integer{{{} - 1}}", number + 1);
    return fmt::format("Integer{{{}}}", number);
}

struct OperatorNames {
    std::string_view enumerator;
    /// For a variable that holds its result.
    std::string_view result;
};

OperatorNames namesOf(Operator op) {
    switch (op) {
    case Operator::Add: return {"Add", "sum"};
    case Operator::Subtract: return {"Subtract", "difference"};
    case Operator::Multiply: return {"Multiply", "product"};
    case Operator::Divide: return {"Divide", "quotient"};
    case Operator::Remainder: return {"Remainder", "remainder"};
    case Operator::Min: return {"Min", "least"};
    case Operator::Max: return {"Max", "greatest"};
    case Operator::Size: return {"Size", "size"};
    case Operator::Union: return {"Union", "united"};
    case Operator::Concat: return {"Concat", "joined"};
    case Operator::Negate:
    case Operator::MakeTuple:
    case Operator::MakeSet: break;
    }
    throw std::logic_error("no instruction has this operator");
}

/// That of the opposite comparison.
std::string_view failingSignOf(Comparator comparator) {
    switch (comparator) {
    case Comparator::Less: return ">=";
    case Comparator::LessOrEqual: return ">";
    case Comparator::Greater: return "<=";
    case Comparator::GreaterOrEqual: return "<";
    case Comparator::NotEqual: return "==";
    case Comparator::Bind:
    case Comparator::Equal: break;
    }
    return "!=";
}

std::string expressionOf(const Type& type) {
    std::vector<std::string> parts;
    std::ranges::transform(type.parts, std::back_inserter(parts), expressionOf);
    return fmt::format("perdix::Type{{perdix::TypeKind::{}, {{{}}}}}", typeName(type.kind, Holding::Interned),
                       listOf(parts));
}

}  // namespace

BodyWriter::BodyWriter(const engine::RulePlan& rule, const ComponentSymbols& symbols, Dialect dialect, CodeWriter& out)
    : rule_(rule),
      symbols_(symbols),
      dialect_(std::move(dialect)),
      out_(out),
      locals_(Identifiers::within(symbols.scope)) {
    for (const Slot slot : rule.slots.ids()) {
        if (!rule.slots[slot].name.empty()) names_[slot] = locals_.take(rule.slots[slot].name);
    }
}

void BodyWriter::nested(std::string exit, const std::function<void()>& inner) {
    const std::map<Slot, Operand> outerValues = values_;
    const std::size_t outerLoops = std::exchange(loops_, 0);
    std::swap(exit_, exit);
    inner();
    for (; loops_ > 0; --loops_) out_.line("}}");
    exit_ = std::move(exit);
    loops_ = outerLoops;
    values_ = outerValues;
}

void BodyWriter::writeEach(const engine::Instructions& instructions) {
    for (const engine::Instruction& instruction : instructions)
        std::visit([this](const auto& action) { write(action); }, instruction.action);
}

void BodyWriter::write(const engine::Instructions& instructions, const std::function<void()>& atMatch) {
    nested("return;", [&] {
        writeEach(instructions);
        atMatch();
    });
}

void BodyWriter::writeApart(const engine::Instructions& instructions, const std::function<void()>& atMatch) {
    out_.line("[&] {{");
    write(instructions, atMatch);
    out_.line("}}();");
}

std::string BodyWriter::writeSearch(const std::function<void()>& open) {
    const std::string found = fresh("found");
    out_.line("const bool {} = [&] {{", found);
    bool hasLoops = false;
    nested("return false;", [&] {
        open();
        out_.line("return true;");
        hasLoops = loops_ > 0;
    });
    if (hasLoops) out_.line("return false;");
    out_.line("}}();");
    return found;
}

Operand BodyWriter::openLoop(std::string_view name, const std::string& range) {
    const std::string variable = fresh(name);
    const LineId line = out_.line("for (const auto& {} : {}) {{", variable, range);
    out_.unlessUsed(line, fmt::format("for ([[maybe_unused]] const auto& {} : {}) {{", variable, range));
    ++loops_;
    return {variable, Holding::Interned, {line}};
}

void BodyWriter::leaveIf(const std::string& condition) {
    out_.line("if ({}) {}", condition, loops_ > 0 ? "continue;" : exit_);
}

Operand BodyWriter::operandOf(Slot slot) const {
    const std::optional<Value>& constant = rule_.slots[slot].constant;
    if (!constant) return values_.at(slot);
    const auto* number = std::get_if<std::int64_t>(&constant->data);
    return number ? Operand{integerLiteral(*number)} : dialect_.constantOf(slot, *constant);
}

std::string BodyWriter::use(const Operand& operand) {
    for (const LineId line : operand.lines) out_.use(line);
    return operand.text;
}

std::string BodyWriter::valueOf(Slot slot) {
    return use(operandOf(slot));
}

std::vector<std::string> BodyWriter::valuesOf(const engine::Slots& slots) {
    std::vector<std::string> values;
    for (const Slot slot : slots) values.push_back(valueOf(slot));
    return values;
}

std::vector<std::string> BodyWriter::viewsOf(const engine::Slots& slots) {
    std::vector<std::string> views;
    for (const Slot slot : slots) {
        const bool isInterned = livesInHeap(kindOf(slot)) && operandOf(slot).holding == Holding::Interned;
        views.push_back(isInterned ? fmt::format("node.view({})", valueOf(slot)) : valueOf(slot));
    }
    return views;
}

std::string BodyWriter::typeOf(const std::optional<engine::Output>& output) const {
    return output ? typeName(kindOf(output->slot), Holding::Interned) : "Ignored";
}

std::string BodyWriter::equality(const Operand& left, const Operand& right, TypeKind kind, bool isEqual) {
    const std::string_view sign = isEqual ? "==" : "!=";
    if (!livesInHeap(kind) || left.holding == right.holding)
        return fmt::format("{} {} {}", use(left), sign, use(right));
    return fmt::format("node.view({}) {} node.view({})", use(left), sign, use(right));
}

void BodyWriter::bind(Slot slot, Operand value) {
    if (isBound(slot)) return leaveIf(equality(value, operandOf(slot), kindOf(slot), false));
    if (!names_.contains(slot)) {
        values_[slot] = std::move(value);
        return;
    }
    const LineId line = out_.line("const {} {} = {};", typeName(kindOf(slot), value.holding), names_[slot], value.text);
    value.lines.push_back(out_.onlyIfUsed(line));
    values_[slot] = {names_[slot], value.holding, std::move(value.lines)};
}

void BodyWriter::write(const engine::Scan& scan) {
    const RowSource source = dialect_.sourceOf(scan);
    if (source.kind == RowSource::Kind::Single) {
        for (const auto& [column, output] : scan.columns)
            bind(output.slot, {fmt::format("std::get<{}>({})", column, source.expression), Holding::View});
    } else if (scan.access == engine::Access::Exact) {
        writeLookup(scan, source);
    } else if (scan.firstOnly && !scan.givesHead) {
        leaveIf("!" + writeSearch([&] { writeLoop(scan, source); }));
    } else {
        writeLoop(scan, source);
    }
}

void BodyWriter::writeLookup(const engine::Scan& scan, const RowSource& source) {
    if (source.kind == RowSource::Kind::Few) {
        engine::Slots cells;
        for (const std::size_t column : source.columns) cells.push_back(scan.key[column]);
        return leaveIf(fmt::format("{}{}.has({})", scan.negated ? "" : "!", source.expression, listOf(viewsOf(cells))));
    }
    const std::string cells = listOf(valuesOf(scan.key));
    if (!scan.givesHead)
        return leaveIf(fmt::format("!{}.{}({})", source.expression, scan.negated ? "lacks" : "has", cells));
    headRow_ = {fresh("row")};
    out_.line("const auto {} = {}.find({});", headRow_.text, source.expression, cells);
    leaveIf(headRow_.text + " == noRow");
}

void BodyWriter::writeLoop(const engine::Scan& scan, const RowSource& source) {
    if (source.kind == RowSource::Kind::Few) {
        const Operand row = openLoop("row", fmt::format("node.visit({})", source.expression));
        for (const auto& [column, output] : scan.columns) {
            const auto place = std::ranges::find(source.columns, column);
            if (place == source.columns.end()) continue;
            bind(output.slot,
                 {fmt::format("std::get<{}>({})", place - source.columns.begin(), row.text), Holding::View, row.lines});
        }
        return;
    }
    const bool isIndexed = scan.access == engine::Access::Indexed;
    const engine::Columns key = isIndexed ? symbols_.plan.tables[scan.table].indexes[scan.index] : engine::Columns();
    const Operand row =
        openLoop("row", isIndexed ? fmt::format("{}.matching<{}>({})", source.expression, fmt::join(key, ", "),
                                                listOf(std::to_string(scan.index), valuesOf(scan.key)))
                                  : source.expression + ".all()");
    if (scan.givesHead) headRow_ = {row.text + ".number", Holding::Interned, row.lines};
    for (const auto& [column, output] : scan.columns) {
        if (std::ranges::count(key, column) == 0)
            bind(output.slot, {fmt::format("{}.get<{}>()", row.text, column), Holding::Interned, row.lines});
    }
}

void BodyWriter::write(const engine::Calculate& step) {
    const std::string name = fresh(namesOf(step.op).result);
    out_.line("const Calculation {}(Operator::{}, {}, {});", name, namesOf(step.op).enumerator, valueOf(step.left),
              valueOf(step.right));
    if (step.onFault == engine::OnFault::GiveZero) return bind(step.result.slot, {name + ".orZero()"});
    if (step.onFault == engine::OnFault::Report) {
        out_.line("if ({}.fault) [[unlikely]] {{", name);
        out_.line("{}", dialect_.faultOf(name));
        // A negation that cannot be evaluated does not hold.
        out_.line("{}", isWithinNegation_ ? "return true;" : loops_ > 0 ? "continue;" : exit_);
        out_.line("}}");
    } else {
        leaveIf(name + ".fault");
    }
    bind(step.result.slot, {name + ".result"});
}

void BodyWriter::bindResult(Slot slot, std::string_view name, const std::string& expression) {
    if (!isBound(slot) && !names_.contains(slot)) names_[slot] = fresh(name);
    bind(slot, {expression});
}

void BodyWriter::write(const engine::Apply& step) {
    bindResult(
        step.result.slot, namesOf(step.function).result,
        fmt::format("node.apply<{}>(Operator::{}, {}, {})", typeOf(step.result), namesOf(step.function).enumerator,
                    valueOf(step.operands.front()), valueOf(step.operands.back())));
}

void BodyWriter::write(const engine::Compare& step) {
    const TypeKind kind = kindOf(step.left);
    const std::string_view sign = failingSignOf(step.comparator);
    if (sign == "==" || sign == "!=")
        return leaveIf(equality(operandOf(step.left), operandOf(step.right), kind, sign == "=="));
    leaveIf(kind == TypeKind::Integer
                ? fmt::format("{} {} {}", valueOf(step.left), sign, valueOf(step.right))
                : fmt::format("node.order({}, {}) {} 0", valueOf(step.left), valueOf(step.right), sign));
}

void BodyWriter::write(const engine::Copy& step) {
    bind(step.to.slot, operandOf(step.from));
}

void BodyWriter::write(const engine::Pack& step) {
    const std::string_view maker = kindOf(step.whole.slot) == TypeKind::Set ? "set" : "tuple";
    bindResult(step.whole.slot, maker, fmt::format("node.{}({})", maker, listOf(valuesOf(step.items))));
}

void BodyWriter::write(const engine::Unpack& step) {
    std::vector<std::string> types;
    types.reserve(step.items.size());
    for (const std::optional<engine::Output>& item : step.items) types.push_back(typeOf(item));
    const std::string items = fresh("items");
    out_.line("const auto {} = node.unpack<{}>({});", items, listOf(types), valueOf(step.whole));
    leaveIf("!" + items);
    for (std::size_t position = 0; position < step.items.size(); ++position) {
        if (const std::optional<engine::Output>& item = step.items[position])
            bind(item->slot, {fmt::format("std::get<{}>(*{})", position, items)});
    }
}

void BodyWriter::write(const engine::Call& call) {
    const std::string_view name = signatureOf(call.builtIn).name;
    switch (call.builtIn) {
    case BuiltIn::Client:
        if (!call.inputs.empty()) return leaveIf(fmt::format("!node.isClient({})", valueOf(call.inputs.front())));
        return writeGenerator(call);
    case BuiltIn::Range:
    case BuiltIn::PartitionsOf:
    case BuiltIn::Element: return writeGenerator(call);
    case BuiltIn::Decrypt: return writeDecryption(call);
    case BuiltIn::Verify:
    case BuiltIn::VerifyBy: {
        const std::string signer = fresh("signer");
        out_.line("const auto {} = node.verify({});", signer, listOf(valuesOf(call.inputs)));
        leaveIf("!" + signer);
        if (call.result) bind(call.result->slot, {"*" + signer});
        return;
    }
    default:
        // Each of the others has one answer, and a method with its name.
        if (call.result)
            bindResult(call.result->slot, name, fmt::format("node.{}({})", name, listOf(valuesOf(call.inputs))));
    }
}

void BodyWriter::writeGenerator(const engine::Call& call) {
    const std::vector<std::string> inputs = valuesOf(call.inputs);
    const bool isTest = call.result && isBound(call.result->slot);
    if (isTest && call.builtIn == BuiltIn::Range)
        return leaveIf(fmt::format("{0} < {1} || {0} >= {2}", valueOf(call.result->slot), inputs[0], inputs[1]));
    if (isTest && call.builtIn == BuiltIn::PartitionsOf)
        return leaveIf(fmt::format("!node.isPartitionOf({}, {})", valueOf(call.result->slot), inputs[0]));
    const std::string method = call.builtIn == BuiltIn::Client    ? "clients"
                               : call.builtIn == BuiltIn::Element ? fmt::format("elements<{}>", typeOf(call.result))
                                                                  : std::string(signatureOf(call.builtIn).name);
    const Operand item = openLoop("item", fmt::format("node.{}({})", method, listOf(inputs)));
    if (call.result) bind(call.result->slot, item);
}

void BodyWriter::writeDecryption(const engine::Call& call) {
    std::vector<std::string> arguments = valuesOf(call.inputs);
    if (const std::optional<Type> type = call.result ? rule_.slots[call.result->slot].type : std::nullopt)
        arguments.push_back(expressionOf(*type));
    const std::string plaintext = fresh("plaintext");
    out_.line("const auto {} = node.decrypt<{}>({});", plaintext, typeOf(call.result), listOf(arguments));
    leaveIf("!" + plaintext);
    if (call.result) bind(call.result->slot, {"*" + plaintext});
}

void BodyWriter::write(const engine::Absent& step) {
    isWithinNegation_ = true;
    const std::string found = writeSearch([&] { writeEach(step.instructions); });
    isWithinNegation_ = false;
    leaveIf(found);
}

}  // namespace perdix::generate
