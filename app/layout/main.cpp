// Reads one layout request from standard input, and writes the layout to standard output.
#include <QFile>
#include <csignal>
#include <cstdio>
#include <exception>

#include "app/layout/arrangement.h"
#include "core/deploy/parent_death.h"

int main(int argc, char** /*argv*/) {
    // Graphviz may be busy for minutes, with nobody left to want the answer.
    perdix::deploy::signalAtParentDeath(SIGKILL);

    QFile input;
    const bool readable = argc == 1 && input.open(stdin, QFile::ReadOnly);
    const auto request = readable ? perdix::widgets::decodeRequest(input.readAll()) : std::nullopt;
    if (!request) {
        std::fputs("perdix-layout lays out graphs for perdix-workbench, and takes requests only from it.\n", stderr);
        return 2;
    }
    try {
        const QByteArray answer = perdix::widgets::encode(perdix::layout::arrange(*request));
        QFile output;
        return output.open(stdout, QFile::WriteOnly) && output.write(answer) == answer.size() && output.flush() ? 0 : 1;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
