// The clients' protocol. Whatever is accepted names nobody that it may not, and reads back as the same row.
#include <stdexcept>

#include "core/deploy/shipped_program.h"
#include "core/language/addresses.h"
#include "core/runtime/gateway/lines.h"
#include "core/runtime/wire/rows.h"
#include "tests/fuzz/targets.h"

namespace perdix::test {
namespace {

const Executable& servedProgram() {
    static const ExecutablePtr compiled = deploy::compileShipped(R"(
        .component a 2 partitions 2
        .input bare()
        .input put(client, n, s)
        .input nested(pair, set, node)
        .output done(n)
        done@client(n) :~ put(client, n, _)
        .send put@a[0](client[0], 1, "s")
        .send nested@a[0]((1, ("s", client[0])), {(1, {"s"})}, a[1]))",
                                                                 "", false, deploy::RunKind::Service);
    return *compiled;
}

void promise(bool isKept, const char* what) {
    if (!isKept) throw std::logic_error(what);
}

void checkError(const runtime::BadLine& error) {
    for (const runtime::LineForm form : {runtime::LineForm::Text, runtime::LineForm::Json}) {
        std::string answer;
        runtime::writeError(error.what(), form, answer);
        promise(answer.find('\n') == answer.size() - 1 && answer.size() < 1000, "an error is one short line");
    }
}

void checkLine(std::string_view line) {
    static const runtime::ClientInterface interface(servedProgram());
    const Address sender{"client", 7, 1};
    runtime::Request request;
    try {
        runtime::readRequest(line, interface, sender, request);
    } catch (const runtime::BadLine& error) {
        return checkError(error);
    }
    const Fact fact =
        runtime::readFacts({runtime::FrameKind::Message, request.channel, request.row.bytes()}, servedProgram()).at(0);
    promise(!request.nodes.empty(), "an input goes somewhere");
    for (std::size_t column = 0; column < fact.values.size(); ++column) {
        language::forEachAddress(fact.values[column], [&](const Address& address) {
            promise(address == sender || (column == 2 && !address.isClient()), "a client poses as nobody");
        });
    }

    std::string text;
    std::string json;
    runtime::writeOutput(fact, runtime::LineForm::Text, text);
    runtime::writeOutput(fact, runtime::LineForm::Json, json);
    for (std::string again : {text.insert(fact.relation.size(), "@a"), json.insert(1, R"("to": "a", )")}) {
        again.pop_back();
        promise(again.find('\n') == std::string::npos, "an output is one line");
        runtime::Request second;
        runtime::readRequest(again, interface, sender, second);
        promise(second.row.bytes() == request.row.bytes(), "values read back as they were written");
    }
}

}  // namespace

void fuzzLines(std::string_view bytes) {
    while (!bytes.empty()) {
        const std::string_view line = bytes.substr(0, bytes.find('\n'));
        checkLine(line);
        bytes.remove_prefix(std::min(line.size() + 1, bytes.size()));
    }
}

}  // namespace perdix::test
