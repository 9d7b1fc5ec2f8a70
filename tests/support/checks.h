#pragma once

#include <QTest>
#include <string>
#include <string_view>

/// QCOMPARE for standard strings, which prints both when they differ.
#define COMPARE_TEXT(actual, expected) QCOMPARE(QString::fromStdString(actual), QString::fromStdString(expected))

namespace perdix::test {

/// The whole text if it lacks the part, and otherwise nothing.
inline std::string unlessItContains(const std::string& text, std::string_view part) {
    return text.find(part) == std::string::npos ? '\n' + text : std::string();
}

}  // namespace perdix::test

/// The text is read within one expression, so it may be a member of a temporary.
#define VERIFY_CONTAINS(text, part)                                                      \
    do {                                                                                 \
        const std::string lacking = perdix::test::unlessItContains(text, part);          \
        QVERIFY2(lacking.empty(), (std::string(#part " is not in:") + lacking).c_str()); \
    } while (false)
