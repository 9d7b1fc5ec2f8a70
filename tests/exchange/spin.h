// Runs SPIN on a model.
#pragma once

#include <QProcess>
#include <regex>
#include <stdexcept>
#include <string>

#include "tests/support/scratch.h"

namespace perdix::test {

class Spin {
public:
    /// Builds and runs the verifier. It is not optimised, since compiling takes longer than a small search.
    explicit Spin(const std::string& model) {
        folder_.write("model.pml", model);
        std::smatch size;
        if (!std::regex_search(model, size, std::regex("-DVECTORSZ=[0-9]+")))
            throw std::runtime_error("the model does not say how to compile it");
        if (const std::string complaints = run("spin", {"-a", "model.pml"}); !complaints.empty())
            throw std::runtime_error("SPIN objects to the model:\n" + complaints);
        run("cc", {"-O0", "-DSAFETY", "-DMEMLIM=150", QString::fromStdString(size.str()), "-o", "pan", "pan.c"});
        report_ = run(QString::fromStdString(folder_.path("pan").string()), {"-m1000000", "-b", "-n", "-w20"});
    }

    /// The name in the assertion that is violated, or "no errors", or "too large".
    std::string verdict() const {
        std::smatch name;
        if (std::regex_search(report_, name, std::regex("assertion violated +!\\((\\w+)\\)"))) return name[1];
        if (std::regex_search(report_, std::regex("reached -DMEMLIM bound|depth limit reached"))) return "too large";
        if (report_.find("errors: 0") == std::string::npos || report_.find("not completed") != std::string::npos)
            throw std::runtime_error("SPIN has no verdict:\n" + report_);
        return "no errors";
    }

    /// The run that violates the assertion.
    std::string trail() const { return run("spin", {"-t", "model.pml"}); }

private:
    std::string run(const QString& program, const QStringList& arguments) const {
        QProcess process;
        process.setWorkingDirectory(QString::fromStdString(folder_.path("").string()));
        process.setProcessChannelMode(QProcess::MergedChannels);
        process.start(program, arguments);
        if (!process.waitForStarted(-1))
            throw std::runtime_error(program.toStdString() + " did not start; the tests need Debian's package spin");
        process.waitForFinished(-1);
        std::string output = process.readAll().toStdString();
        if (program == "cc" && process.exitCode() != 0) throw std::runtime_error("pan.c does not compile:\n" + output);
        return output;
    }

    Scratch folder_;
    std::string report_;
};

}  // namespace perdix::test
