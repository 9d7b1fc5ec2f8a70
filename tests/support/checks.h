#pragma once

#include <QTest>
#include <string>

/// QCOMPARE for standard strings, which prints both when they differ.
#define COMPARE_TEXT(actual, expected) QCOMPARE(QString::fromStdString(actual), QString::fromStdString(expected))

#define VERIFY_CONTAINS(text, part)                                                      \
    do {                                                                                 \
        const std::string& wholeText = (text);                                           \
        QVERIFY2(wholeText.find(part) != std::string::npos, ("\n" + wholeText).c_str()); \
    } while (false)
