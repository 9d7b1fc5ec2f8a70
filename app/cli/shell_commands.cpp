// The manual page and the shell's completions. Both are made from the options themselves, so neither can fall behind.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iostream>
#include <sstream>

#include "app/cli/command.h"

namespace perdix::cli {
namespace {

using Words = std::vector<std::string>;

Words namesOf(const CLI::Option& option) {
    Words names;
    for (const std::string& name : option.get_snames()) names.push_back("-" + name);
    for (const std::string& name : option.get_lnames()) names.push_back("--" + name);
    return names;
}

/// CLI11 shows them only as part of the type's name: `NAME:{local,slurm,mpi}`.
Words choicesOf(const CLI::Option& option) {
    std::istringstream type(option.get_type_name());
    std::string list;
    std::getline(std::getline(type, list, '{'), list, '}');
    return type ? CLI::detail::split(list, ',') : Words();
}

/// As text for troff, with a break for each new line.
std::string escape(std::string_view text) {
    std::string escaped = "\\&";
    for (const char letter : text) {
        if (letter == '\n') {
            escaped += "\n.br\n\\&";
        } else if (letter == '\'' || letter == '`' || letter == '\\') {
            escaped += letter == '\'' ? "\\(aq" : letter == '`' ? "\\(ga" : "\\e";
        } else {
            escaped += letter == '-' ? "\\-" : std::string(1, letter);
        }
    }
    return escaped;
}

std::string describe(const CLI::Option& option) {
    if (option.get_positional())
        return fmt::format(".TP\n.I {}\n{}\n", option.get_name(true), escape(option.get_description()));
    const std::string type = option.get_type_name();
    const Words choices = choicesOf(option);
    const std::string value =
        choices.empty() ? type.substr(0, type.find(':')) : fmt::format("{}", fmt::join(choices, " | "));
    const std::string usual = option.get_default_str();
    return fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", escape(fmt::format("{}", fmt::join(namesOf(option), ", "))),
                       escape(value),
                       escape(option.get_description() + (usual.empty() ? "" : " (default: " + usual + ")")));
}

std::string commandsAsManual(const CLI::App& app) {
    std::string text;
    for (const CLI::App* command : publicCommands(app)) {
        text += fmt::format(".SS perdix {}\n{}.\n", command->get_name(), escape(command->get_description()));
        for (const CLI::Option* option : command->get_options()) {
            // Every command has these, and the page's own text has them once.
            if (option != command->get_help_ptr() && !option->check_lname("limit")) text += describe(*option);
        }
        text += fmt::format(".PP\n{}\n", escape(command->get_footer()));
    }
    return text;
}

/// What can follow the words, and start as the last of them does. None means that a file's name can.
Words completionsOf(const CLI::App& app, const Words& words) {
    Words offered;
    const CLI::App* command = nullptr;
    for (const CLI::App* one : publicCommands(app)) {
        if (words.size() == 1) offered.push_back(one->get_name());
        if (words.size() > 1 && one->get_name() == words.front()) command = one;
    }
    for (const CLI::Option* option : (command ? *command : app).get_options()) {
        const Words names = namesOf(*option);
        if (words.back().starts_with('-')) std::ranges::copy(names, std::back_inserter(offered));
        if (command && std::ranges::count(names, words[words.size() - 2]) > 0)
            std::ranges::copy(choicesOf(*option), std::back_inserter(offered));
    }
    std::erase_if(offered, [&](const std::string& word) { return !word.starts_with(words.back()); });
    return offered;
}

}  // namespace

Command addManualCommand(CLI::App& app) {
    return {addHiddenCommand(app, "manual", "Print the commands' part of the manual page"), [&app] {
                fmt::print("{}", commandsAsManual(app));
                return ExitStatus::Yes;
            }};
}

Command addCompleteCommand(CLI::App& app) {
    CLI::App* parser =
        addHiddenCommand(app, "complete", "Complete the last of the words on standard input, one a line");
    return {parser, [&app] {
                Words words;
                for (std::string word; std::getline(std::cin, word);) words.push_back(word);
                if (words.empty()) words.emplace_back();
                for (const std::string& word : completionsOf(app, words)) fmt::print("{}\n", word);
                return ExitStatus::Yes;
            }};
}

}  // namespace perdix::cli
