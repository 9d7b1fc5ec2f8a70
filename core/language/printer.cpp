#include "core/language/printer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/language/parse/parser.h"
#include "core/language/rule_printer.h"
#include "core/language/spelling.h"

namespace perdix {
namespace {

std::string periodText(std::chrono::microseconds period) {
    const auto unit = std::ranges::find_if(language::timeUnitSpellings,
                                           [&](const auto& one) { return (period % one.meaning).count() == 0; });
    return fmt::format("{}{}", period / unit->meaning, unit->text);
}

std::string timerText(const Declaration& timer) {
    if (!timer.spelling.empty()) return timer.spelling;
    return fmt::format(".timer {} {}{}", timer.name, periodText(timer.period),
                       timer.longestPeriod ? ".." + periodText(*timer.longestPeriod) : "");
}

std::string clientInputText(const ClientInput& input, std::string_view directive, std::string_view outputWord) {
    if (!input.spelling.empty()) return input.spelling;
    std::string text = fmt::format(".{} {}@{}", directive, input.message.name, input.component);
    if (input.instance) text += fmt::format("[{}]", *input.instance);
    if (input.computedInstance) text += fmt::format("[{}]", toString(*input.computedInstance));
    text += language::argumentList(input.message.arguments);
    if (input.output) text += fmt::format(" {} {}", outputWord, toString(*input.output));
    for (const Atom& output : input.furtherOutputs) text += ", " + toString(output);
    for (const Atom& refusal : input.refusals) text += " else " + toString(refusal);
    return input.weight == 1 ? text : fmt::format("{} weight {}", text, input.weight);
}

class Printer {
public:
    Printer(const CheckedProgram& program, Notation notation) : program_(program), notation_(notation) {}

    std::string print(bool nameNotation) {
        const Program& syntax = program_.syntax;
        addLines(syntax.openingComments);
        if (nameNotation)
            addParagraph(fmt::format(".notation {}", language::spell(language::notationSpellings, notation_)), {});
        for (const ForcedStep& forced : syntax.forcedSteps) {
            addParagraph(directiveOf(forced), forced.comments);
        }
        addBlankLine();
        for (const DomainClause& clause : syntax.domainClauses) add(directiveOf(clause), clause.comments);
        addBlankLine();
        for (const Parameter& parameter : syntax.parameters) add(directiveOf(parameter), parameter.comments);
        addSection(syntax.statics, std::nullopt);
        for (const ComponentId id : syntax.components.ids()) {
            addParagraph(directiveOf(syntax.components[id]), syntax.components[id].comments);
            addSection(syntax.components[id], id);
        }
        if (syntax.observer.range.known() || !syntax.observer.rules.empty()) {
            addParagraph(".observer", syntax.observer.comments);
            addSection(syntax.observer, std::nullopt);
        }
        addBlankLine();
        for (const SafetyProperty& property : syntax.properties) {
            add(directiveOf(property), property.comments);
        }
        if (syntax.workload) addParagraph(workloadDirective(*syntax.workload), syntax.workload->comments);
        for (const ClientInput& workload : syntax.furtherWorkloads) add(workloadDirective(workload), workload.comments);
        for (const ClientInput& input : syntax.scenario) add(sendDirective(input), input.comments);
        addLines(syntax.closingComments);
        if (text_.ends_with("\n\n")) text_.pop_back();
        return std::move(text_);
    }

private:
    void addSection(const Section& section, std::optional<ComponentId> component) {
        for (const Declaration& declaration : section.declarations) add(directiveOf(declaration), declaration.comments);
        for (const Rule& rule : section.rules) {
            const bool placed = component && notation_ == Notation::Explicit;
            add(language::wrapped(placed ? language::explicitText(program_, *component, rule)
                                         : language::compactText(rule)),
                rule.comments);
        }
    }

    void addBlankLine() {
        if (!text_.empty() && !text_.ends_with("\n\n")) text_ += '\n';
    }

    void addLines(const std::vector<std::string>& lines) {
        for (const std::string& line : lines) {
            if (line.empty()) {
                addBlankLine();
            } else {
                text_ += line + '\n';
            }
        }
    }

    void add(const std::string& statement, const Comments& comments) {
        addLines(comments.before);
        text_ += statement + (comments.after.empty() ? "" : "  " + comments.after) + '\n';
    }

    void addParagraph(const std::string& statement, const Comments& comments) {
        addBlankLine();
        add(statement, comments);
    }

    const CheckedProgram& program_;
    Notation notation_;
    std::string text_;
};

}  // namespace

std::string directiveOf(const Declaration& declaration) {
    const std::string signature = fmt::format("{}({})", declaration.name, fmt::join(declaration.attributes, ", "));
    switch (declaration.kind) {
    case DeclarationKind::Input: return ".input " + signature;
    case DeclarationKind::Output: return ".output " + signature;
    case DeclarationKind::Relation: return ".relation " + signature;
    case DeclarationKind::Timer: return timerText(declaration);
    case DeclarationKind::Log: return ".log " + declaration.name;
    case DeclarationKind::AssumeUnique:
        return fmt::format(".assume unique {}.{}", declaration.name, declaration.attributes.front());
    case DeclarationKind::AssumeForgettable: break;
    }
    return ".assume forgettable " + declaration.name;
}

std::string directiveOf(const Component& component) {
    if (!component.spelling.empty()) return component.spelling;
    std::string text = ".component " + component.name;
    if (component.standsFor) {
        text += " for " + *component.standsFor;
    } else if (component.instances > 1 || component.partitions > 1) {
        text += fmt::format(" {}", component.instances);
    }
    return component.partitions > 1 ? fmt::format("{} partitions {}", text, component.partitions) : text;
}

std::string directiveOf(const ForcedStep& forced) {
    return ".assume forced " + toString(Value{forced.step});
}

std::string directiveOf(const DomainClause& clause) {
    switch (clause.kind) {
    case DomainClauseKind::Restartable: return ".assume restartable " + clause.component;
    case DomainClauseKind::NoRestart: return ".assume no restart " + clause.component;
    case DomainClauseKind::Reliable: break;
    }
    return ".reliable " + clause.component;
}

std::string directiveOf(const SafetyProperty& property) {
    std::vector<std::string> body = language::compactText({.body = property.body}).body;
    // After the word `now`, a bracket or a minus would make that word a relation or a variable.
    const bool endsInWord = property.kind == PropertyKind::NeverNow || property.kind == PropertyKind::NeverFinally;
    if (endsInWord && (body.front().starts_with('(') || body.front().starts_with('-')))
        body.insert(body.begin(), "0 == 0");
    return fmt::format("{} {}", language::spell(language::propertySpellings, property.kind), fmt::join(body, ", "));
}

std::string directiveOf(const Parameter& parameter) {
    return fmt::format(".param {} = {}", parameter.name, parameter.definition);
}

std::string workloadDirective(const ClientInput& workload) {
    return clientInputText(workload, "workload", "until");
}

std::string sendDirective(const ClientInput& input) {
    return clientInputText(input, "send", "after");
}

std::string printProgram(const CheckedProgram& program, Notation notation) {
    std::string text = Printer(program, notation).print(false);
    if (language::guessNotation(text) == notation) return text;
    return Printer(program, notation).print(true);
}

}  // namespace perdix
