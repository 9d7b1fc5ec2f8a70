#include "app/cli/option_values.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "app/cli/command.h"
#include "core/language/file_guard.h"

namespace perdix::cli {
namespace {

/// Without the spaces around it, as in `--clients '1, 64'`, and without a plus sign.
std::string bareNumber(const std::string& text) {
    const std::string number = CLI::detail::trim_copy(text);
    return number.starts_with('+') ? number.substr(1) : number;
}

CLI::Validator reserving(std::function<Diagnostics(const std::string&)> reserve) {
    const auto check = [reserve = std::move(reserve)](const std::string& path) {
        Diagnostics errors = reserve(path);
        if (!errors.empty()) throw CommandFailure{ExitStatus::BadInput, std::move(errors)};
        return std::string();
    };
    return {check, ""};
}

/// A list of no items is empty too.
bool isEmptyArgument(std::string_view word) {
    return word.find_first_not_of(" \t\r\n,") == std::string_view::npos;
}

bool takesValue(const CLI::App& command, const std::string& word) {
    const CLI::Option* option = word.starts_with('-') ? command.get_option_no_throw(word) : nullptr;
    return option != nullptr && option->get_items_expected_min() > 0;
}

}  // namespace

CLI::Validator wholeNumber(std::uint64_t least, std::uint64_t most) {
    const auto read = [least, most](std::string& text) {
        const std::string digits = bareNumber(text);
        const bool isHex = digits.starts_with("0x") || digits.starts_with("0X");
        const char* last = digits.data() + digits.size();
        std::uint64_t number = 0;
        const auto [end, error] = std::from_chars(digits.data() + (isHex ? 2 : 0), last, number, isHex ? 16 : 10);
        if (error == std::errc() && end == last && number >= least && number <= most) {
            text = std::to_string(number);
            return std::string();
        }
        // A bound that only the machine sets is of no interest, until it is passed.
        const bool isTooLarge = error == std::errc::result_out_of_range || number > most;
        if (!isTooLarge && std::cmp_greater_equal(most, std::numeric_limits<int>::max()))
            return fmt::format("expected a whole number of {} or more, but found `{}`", least, text);
        return fmt::format("expected a whole number from {} to {}, but found `{}`", least, most, text);
    };
    return {read, ""};
}

CLI::Validator decimalNumber(double least, double most) {
    const auto read = [least, most](std::string& text) {
        const std::string digits = bareNumber(text);
        const char* last = digits.data() + digits.size();
        double number = 0;
        const auto [end, error] = std::from_chars(digits.data(), last, number);
        if (error == std::errc() && end == last && std::isfinite(number) && number >= least && number <= most) {
            text = digits;
            return std::string();
        }
        if (end != last && *end == ',') return fmt::format("`{}` has a comma; write a decimal point, as in 0.5", text);
        if (most < std::numeric_limits<double>::max())
            return fmt::format("expected a number from {} to {}, but found `{}`", least, most, text);
        if (error == std::errc::result_out_of_range) return fmt::format("`{}` is out of range", text);
        return fmt::format("expected a number, such as 1 or 0.5, but found `{}`", text);
    };
    return {read, ""};
}

CLI::Validator outputFile() {
    return reserving([](const std::string& path) {
        if (path == "-") return Diagnostics();
        const Diagnostics errors = language::checkOutput(path);
        return errors.empty() ? language::FileGuard::reserveFile(path) : errors;
    });
}

CLI::Validator workspaceFile() {
    return reserving([](const std::string& path) {
        Diagnostics errors = language::FileGuard::reserveFile(path);
        for (const std::string_view ending : language::journalEndings) {
            if (errors.empty()) errors = language::FileGuard::reserveFile(language::targetOf(path) += ending);
        }
        return errors;
    });
}

CLI::Validator logFolder() {
    // A log is named after its node, as in `member[2].log`. Each is first written as a draft.
    return reserving([](const std::string& folder) {
        return language::FileGuard::reserveFolder(folder, {"].log", "].log.new", "].wal", "].wal.new"});
    });
}

void rejectEmptyArguments(const CLI::App& app, std::span<char* const> words) {
    if (words.empty()) return;
    const std::vector<const CLI::App*> named =
        app.get_subcommands([&](const CLI::App* one) { return one->get_name() == words.front(); });
    // A hidden command may pass its words on to another program.
    if (!named.empty() && named.front()->get_group().empty()) return;
    const CLI::App& command = named.empty() ? app : *named.front();
    const auto rejectValueOf = [](const std::string& option) {
        rejectInput(fmt::format("the value of {} is empty; give one, or leave the option out", option));
    };
    std::string before = "perdix";
    for (const std::string word : words) {
        if (takesValue(command, before)) {
            if (isEmptyArgument(word)) rejectValueOf(before);
        } else if (isEmptyArgument(word)) {
            rejectInput(fmt::format("the argument after `{}` is empty", before));
        } else if (const std::size_t sign = word.find('='); word.starts_with("--") && sign != std::string::npos) {
            if (isEmptyArgument(word.substr(sign + 1))) rejectValueOf(word.substr(0, sign));
        }
        before = word;
    }
}

}  // namespace perdix::cli
