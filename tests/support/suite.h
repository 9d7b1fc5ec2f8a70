// Many QtTest classes share one program, since each program costs time to build. Its first argument picks the class:
// `core_tests proof_test [FUNCTION…]`.
#pragma once

#include <QTest>
#include <string>

namespace perdix::test {

using RunSuite = int (*)(const QStringList& arguments);

void addSuite(const std::string& name, RunSuite run);
/// Runs the suite that the first argument after the program's name picks, and returns the exit status.
int runSuite(QStringList arguments);

/// A test source defines one of these, with the name of its file.
template <class Tests>
struct Suite {
    explicit Suite(const std::string& name) {
        addSuite(name, [](const QStringList& arguments) {
            if constexpr (requires { Tests::initMain(); }) Tests::initMain();
            Tests tests;
            return QTest::qExec(&tests, arguments);
        });
    }
};

}  // namespace perdix::test
