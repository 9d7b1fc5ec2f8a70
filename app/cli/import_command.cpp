#include "app/cli/command.h"
#include "core/exchange/import.h"

namespace perdix::cli {
namespace {

struct ImportArguments {
    std::vector<std::string> files;
    std::string dialect;
    std::vector<std::string> connections;
    std::vector<std::string> instances;
    exchange::ImportOptions options;
    std::string output;
};

ExitStatus importAll(const ImportArguments& arguments) {
    const std::vector<std::filesystem::path> paths(arguments.files.begin(), arguments.files.end());
    const exchange::ForeignFiles files =
        valueOf(exchange::readForeignFiles(paths, language::meaningOf(exchange::dialectSpellings, arguments.dialect)));
    if (!files.dialect)
        rejectInput("nothing in these files shows their dialect; name it with --from molly or --from hydroflow");
    exchange::ImportOptions options = arguments.options;
    options.dialect = *files.dialect;
    // The arguments were made before `--limit` was read.
    options.limits = defaultLimits();
    for (const std::string& text : arguments.connections)
        options.connections.push_back(valueOf(exchange::parseConnection(text)));
    for (const std::string& text : arguments.instances)
        options.instances.push_back(valueOf(exchange::parseInstanceCount(text)));
    writeResult(arguments.output, valueOf(exchange::importProgram(files.sources, options)));
    return ExitStatus::Yes;
}

}  // namespace

Command addImportCommand(CLI::App& app) {
    const auto arguments = std::make_shared<ImportArguments>();
    CLI::App* parser = app.add_subcommand("import", "Translate a program from Hydroflow's or Molly's dialect");
    parser->footer(
        "Examples:\n"
        "  perdix import leader.rs acceptor.rs --from hydroflow --instances acceptor=3 -o paxos.ded\n"
        "  perdix import broadcast.ded --from molly --nodes a,b,c --output log -o imported.ded\n"
        "  perdix import broadcast.ded assertions.ded --lockstep -o rounds.ded");
    parser->add_option("FILE", arguments->files, "The program's files, or a folder of Rust files")->required();
    parser->add_option("--from", arguments->dialect, "The dialect; without it, the files must show it")
        ->check(CLI::IsMember(language::wordsOf(exchange::dialectSpellings)));
    parser->add_option("-o", arguments->output, "Write to this file instead of standard output")
        ->type_name("OUT")
        ->check(outputFile());
    const auto addList = [&](const char* flag, std::vector<std::string>& list, const char* type, const char* help) {
        parser->add_option(flag, list, help)->type_name(type)->delimiter(',')->allow_extra_args(false);
    };
    addList("--connect", arguments->connections, "SENT=RECEIVED",
            "Hydroflow: join two ends of a channel; either may be COMPONENT.NAME");
    addList("--instances", arguments->instances, "COMPONENT=N", "Hydroflow: how many nodes run a component");
    addList("--nodes", arguments->options.nodes, "NAME,...",
            "Molly: the nodes; without it, the locations of the facts");
    addList("--output", arguments->options.outputs, "RELATION", "Molly: send this relation's facts to the client");
    parser->add_flag("--lockstep", arguments->options.lockstep,
                     "Molly: keep its rounds and assertions, for `verify --lockstep`");
    addLimitOption(*parser);
    return {parser, [arguments] { return importAll(*arguments); }};
}

}  // namespace perdix::cli
