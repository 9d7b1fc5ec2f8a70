// The `perdix` command, as a script sees it.
#pragma once

#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>
#include <stdexcept>
#include <string>

#include "tests/support/programs.h"

namespace perdix::test {

struct Answer {
    int status = 0;
    std::string output;
    std::string errors;
    QJsonObject json;
};

/// Runs in the folder of the decoupling cases.
inline Answer perdixSays(const QStringList& arguments) {
    QProcess process;
    process.setWorkingDirectory(QString::fromStdString(sourcePath("tests/cases/decouple").string()));
    process.start(qEnvironmentVariable("PERDIX_BIN_DIR") + "/perdix", arguments);
    if (!process.waitForFinished(-1) || process.exitStatus() != QProcess::NormalExit)
        throw std::runtime_error("perdix did not run to its end");
    const QByteArray output = process.readAllStandardOutput();
    return {process.exitCode(), output.toStdString(), process.readAllStandardError().toStdString(),
            QJsonDocument::fromJson(output).object()};
}

}  // namespace perdix::test
