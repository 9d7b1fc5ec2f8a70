#include "tests/support/suite.h"

#include <iostream>
#include <map>

namespace perdix::test {
namespace {

/// A function, so that the map is there before the first static `Suite` is made.
std::map<std::string, RunSuite>& suites() {
    static std::map<std::string, RunSuite> all;
    return all;
}

}  // namespace

void addSuite(const std::string& name, RunSuite run) {
    suites().emplace(name, run);
}

int runSuite(QStringList arguments) {
    const auto chosen = arguments.size() > 1 ? suites().find(arguments.takeAt(1).toStdString()) : suites().end();
    if (chosen != suites().end()) return chosen->second(arguments);
    std::cerr << "The first argument must be one of these suites:\n";
    for (const auto& [name, run] : suites()) std::cerr << "  " << name << '\n';
    return 2;
}

}  // namespace perdix::test
