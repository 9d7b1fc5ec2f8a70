#include <fmt/format.h>

#include <algorithm>

#include "core/language/check/checks.h"
#include "core/language/evaluation.h"
#include "core/language/printer.h"

namespace perdix::language {
namespace {

/// Where a term stands in a `.send` or a `.workload`.
enum class Part : std::uint8_t { Message, Instance, Output };

class ClientInputCheck {
public:
    ClientInputCheck(const CheckedProgram& program, ClientInput& input, bool isWorkload, Diagnostics& diagnostics)
        : program_(program), input_(input), isWorkload_(isWorkload), diagnostics_(diagnostics) {}

    void run(int clients) {
        clients_ = clients;
        checkReceiver();
        countVariables();
        for (Term& argument : input_.message.arguments) checkTerm(argument, Part::Message);
        if (input_.computedInstance) checkTerm(*input_.computedInstance, Part::Instance);
        for (Atom* output : outputsOf(input_)) checkOutput(*output);
    }

private:
    void checkReceiver() {
        const Atom& message = input_.message;
        const std::optional<ComponentId> id = program_.syntax.findComponent(input_.component);
        if (!id) return addError(diagnostics_, message.range, noSuchComponent(program_.syntax, input_.component));
        checkAddress(program_.syntax, {input_.component, input_.instance.value_or(0)}, message.range, diagnostics_);
        if (std::holds_alternative<std::monostate>(message.meaning)) return;
        const bool sent = message.relation() && program_.relations[*message.relation()].scope == Scope::Sent;
        if (!sent || !mentions(program_.component(*id), message.name)) {
            addError(diagnostics_, message.range,
                     fmt::format("`{}` does not receive `{}`; declare it there with `.input`", input_.component,
                                 message.name));
        }
    }

    static bool mentions(const Component& component, const std::string& name) {
        const auto declares = [&](const Declaration& one) {
            return one.name == name && one.kind != DeclarationKind::Output;
        };
        const auto reads = [&](const Rule& rule) {
            return std::ranges::count(atomsOf(rule.body), name, &Atom::name) > 0;
        };
        return std::ranges::any_of(component.declarations, declares) || std::ranges::any_of(component.rules, reads);
    }

    void countVariables() {
        const auto count = [this](const Term& term) {
            if (const auto* variable = term.as<Variable>()) ++uses_[variable->name];
        };
        forEachTerm(input_.message, count);
        if (input_.computedInstance) forEachTerm(*input_.computedInstance, count);
        for (const Atom* output : outputsOf(input_)) {
            forEachTerm(*output, count);
            awaited_.merge(variablesOf(*output));
        }
    }

    void checkOutput(Atom& output) {
        seenInOutput_.clear();
        for (Term& argument : output.arguments) checkTerm(argument, Part::Output);
        if (output.builtIn() || (output.relation() && !program_.relations[*output.relation()].output)) {
            addError(diagnostics_, output.range,
                     fmt::format("`{}` is not an `.output`, so no client gets it", output.name));
        }
    }

    /// Whether the operation may stand there, provided that its operands may.
    bool allows(const Term& term, Part part) const {
        if (term.as<Operation>()->op == Operator::MakeTuple || evaluate(term)) return true;
        if (part == Part::Output) return false;
        return isWorkload_ ? part == Part::Instance : !variablesOf(term).empty();
    }

    /// A variable that ties nothing together is only a named `_`.
    bool checkVariable(Term& term, Part part) {
        const std::string name = term.as<Variable>()->name;
        if (part != Part::Output) return !isWorkload_ && awaited_.contains(name);
        if (!isWorkload_ && uses_[name] > 1) return true;
        if (!seenInOutput_.insert(name).second) return false;
        term.node = Wildcard{};
        return true;
    }

    void checkTerm(Term& term, Part part) {
        if (auto* placeholder = std::get_if<Placeholder>(&term.node))
            return checkPlaceholder(*placeholder, term.range, part);
        if (const auto* value = term.as<Value>()) {
            warnOfLigatures(*value, term.range, diagnostics_);
            if (const Address* address = addressOf(term))
                checkAddress(program_.syntax, *address, term.range, diagnostics_, clients_);
        } else if (term.as<Operation>() && allows(term, part)) {
            for (Term& operand : std::get<Operation>(term.node).operands) checkTerm(operand, part);
            foldConstant(term);
        } else if (term.as<Variable>() ? !checkVariable(term, part) : part != Part::Output || !term.as<Wildcard>()) {
            reportUnfit(term, part);
        }
    }

    /// Those who read the line then meet no calculation on constants.
    static void foldConstant(Term& term) {
        if (const std::optional<Value> value = isArithmetic(term) ? evaluate(term) : std::nullopt)
            term = makeTerm(*value, term.range);
    }

    void reportUnfit(const Term& term, Part part) {
        const bool lacksBinding = !isWorkload_ && part != Part::Output && term.as<Variable>();
        addError(
            diagnostics_, term.range,
            fmt::format("expected a value{}{}, but found `{}`{}", isWorkload_ ? " or a placeholder such as `$id`" : "",
                        part == Part::Output ? " or `_`" : "", toString(term),
                        lacksBinding ? ", which no output after `after` binds" : ""));
    }

    /// Outside the message, a placeholder stands for the value that the message got for it.
    void checkPlaceholder(Placeholder& placeholder, const SourceRange& range, Part part) {
        const auto report = [&](std::string_view problem) {
            addError(diagnostics_, range, fmt::format("`{}` {}", range.text(), problem));
        };
        if (!isWorkload_) return report("has a meaning only in `.workload`");
        const bool isBare = placeholder == Placeholder{placeholder.kind};
        const auto same = std::ranges::find_if(
            sent_, [&](const Placeholder& one) { return isBare ? one.kind == placeholder.kind : one == placeholder; });
        if (part != Part::Message && same != sent_.end()) {
            placeholder = *same;
        } else if (part == Part::Output) {
            if (placeholder.kind != PlaceholderKind::Client) report("is not in the command, so no reply can carry it");
        } else if (isBare && placeholder.kind == PlaceholderKind::Key) {
            report("needs the number of keys, as in `$key(1000)`");
        }
        if (part == Part::Message) sent_.push_back(placeholder);
    }

    const CheckedProgram& program_;
    ClientInput& input_;
    bool isWorkload_;
    Diagnostics& diagnostics_;
    int clients_ = 1;
    std::vector<Placeholder> sent_;
    std::map<std::string, int> uses_;
    /// The variables of the outputs.
    Names awaited_;
    Names seenInOutput_;
};

}  // namespace

void checkClientInputs(CheckedProgram& program, Diagnostics& diagnostics) {
    const std::vector<ClientInput*> workloads = workloadsOf(program.syntax);
    for (ClientInput* workload : workloads) ClientInputCheck(program, *workload, true, diagnostics).run(1);
    if (!workloads.empty() && std::ranges::count(workloads, 0, &ClientInput::weight) == std::ssize(workloads))
        addError(diagnostics, workloads.front()->range,
                 "every workload has the weight 0, so clients would send nothing");
    const int clients = scenarioClients(program.syntax);
    for (ClientInput& input : program.syntax.scenario)
        ClientInputCheck(program, input, false, diagnostics).run(clients);
}

}  // namespace perdix::language
