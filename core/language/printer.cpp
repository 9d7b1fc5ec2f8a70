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

std::string clientInputText(const ClientInput& input, std::string_view directive, std::string_view outputWord) {
    return fmt::format(".{} {}@{}{}{}{}", directive, input.message.name, input.component,
                       input.instance ? fmt::format("[{}]", *input.instance) : "",
                       language::argumentList(input.message.arguments),
                       input.output ? fmt::format(" {} {}", outputWord, toString(*input.output)) : "");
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
        addSection(syntax.statics, std::nullopt);
        for (const ComponentId id : syntax.components.ids()) {
            addParagraph(directiveOf(syntax.components[id]), syntax.components[id].comments);
            addSection(syntax.components[id], id);
        }
        addBlankLine();
        for (const SafetyProperty& property : syntax.properties) {
            add(directiveOf(property), property.comments);
        }
        if (syntax.workload) addParagraph(workloadDirective(*syntax.workload), syntax.workload->comments);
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
    case DeclarationKind::Timer: return fmt::format(".timer {} {}", declaration.name, periodText(declaration.period));
    case DeclarationKind::Log: return ".log " + declaration.name;
    case DeclarationKind::AssumeForgettable: break;
    }
    return ".assume forgettable " + declaration.name;
}

std::string directiveOf(const Component& component) {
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

std::string directiveOf(const SafetyProperty& property) {
    return fmt::format(".never {}", fmt::join(language::compactText({.body = property.body}).body, ", "));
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
