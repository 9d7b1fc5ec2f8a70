#include <QAction>
#include <QApplication>
#include <QCommandLineParser>
#include <QDir>
#include <QFileInfo>
#include <QIcon>
#include <QScreen>
#include <QSettings>
#include <QStandardPaths>
#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>

#include "core/language/files.h"
#include "core/language/limits.h"
#include "widgets/common/text.h"
#include "widgets/theme/theme.h"
#include "widgets/window/main_window.h"

namespace {

using perdix::widgets::Theme;

constexpr int badUsage = 2;

bool hasDisplay() {
    return std::ranges::any_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                               [](const char* name) { return !qEnvironmentVariableIsEmpty(name); });
}

bool desktopIsDark() {
    const QPalette palette = QApplication::palette();
    return palette.window().color().lightness() < palette.windowText().color().lightness();
}

struct Request {
    /// Empty if none was named.
    QString workspace;
    QStringList files;
};

/// Exits on `--help`, `--version` and bad usage.
Request readArguments(const QCoreApplication& application) {
    QCoreApplication::setOrganizationName("perdix");
    QCoreApplication::setApplicationVersion(PERDIX_VERSION);
    QCommandLineParser parser;
    parser.setApplicationDescription("Scales a distributed protocol by rewriting it.");
    parser.addHelpOption();
    parser.addVersionOption();
    const QCommandLineOption workspace("workspace", "Keep work in this .perdix file, and not in the last one.", "FILE");
    parser.addOption(workspace);
    parser.addPositionalArgument("FILE", "The program or the workspace to open.", "[FILE");
    parser.addPositionalArgument("RECIPE", "A .recipe file, whose steps are applied to it.", "[RECIPE]]");
    if (!parser.parse(QCoreApplication::arguments()) || parser.positionalArguments().size() > 2) {
        std::fprintf(stderr, "%s\n", qPrintable(parser.errorText()));
        parser.showHelp(badUsage);
    }
    parser.process(application);
    const auto isBlank = [](const QString& word) { return word.trimmed().isEmpty(); };
    if (std::ranges::any_of(parser.positionalArguments() + parser.values(workspace), isBlank)) {
        std::fputs("error: an argument is empty, where the name of a file is expected\n", stderr);
        std::exit(badUsage);
    }
    Request request{parser.value(workspace), parser.positionalArguments()};
    if (request.workspace.isEmpty() &&
        perdix::language::hasSuffix(perdix::widgets::toPath(request.files.value(0)), ".perdix"))
        request.workspace = request.files.takeFirst();
    return request;
}

/// The one that was open last, if it is still there, and otherwise that in the user's data folder.
QString usualWorkspace(const QSettings& settings) {
    QString last = settings.value("workspace").toString();
    if (QFileInfo::exists(last)) return last;
    const QDir folder(QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) + "/perdix");
    folder.mkpath(".");
    return folder.filePath("default.perdix");
}

}  // namespace

int main(int argc, char** argv) {
    perdix::language::ignoreFileSizeSignal();
    if (!hasDisplay()) {
        readArguments(QCoreApplication(argc, argv));
        std::fputs("perdix-workbench needs a display. `perdix` does the same work in a terminal.\n", stderr);
        return badUsage;
    }
    const QApplication application(argc, argv);
    const Request request = readArguments(application);
    QApplication::setApplicationDisplayName("Perdix");
    QApplication::setDesktopFileName("perdix");
    QApplication::setWindowIcon(QIcon(":/icons/perdix.svg"));

    QSettings settings;
    // Those of the environment are for this start alone.
    perdix::Diagnostics badLimits = perdix::setLimits(settings.value("limits").toString().toStdString());
    std::ranges::move(perdix::setLimitsFromEnvironment(), std::back_inserter(badLimits));
    std::fputs(perdix::render(badLimits).c_str(), stderr);
    const std::string firstLimits = perdix::changedLimits();
    const Theme firstTheme = settings.value("dark", desktopIsDark()).toBool() ? Theme::Dark : Theme::Light;
    perdix::widgets::applyTheme(firstTheme);
    perdix::widgets::MainWindow window(QApplication::applicationDirPath());
    if (!window.restoreGeometry(settings.value("geometry").toByteArray()))
        window.fitInto(window.screen()->availableSize());
    window.restoreLayouts(settings.value("layouts").toMap());
    window.predictAction()->setChecked(settings.value("predicts", true).toBool());
    window.show();
    QObject::connect(&window.workspace(), &perdix::widgets::WorkspaceLink::changed, &settings,
                     [&] { settings.setValue("workspace", window.workspace().path()); });
    window.openWorkspace(request.workspace.isEmpty() ? usualWorkspace(settings) : request.workspace);
    for (const QString& file : request.files) window.open(file);

    const int status = QApplication::exec();
    settings.setValue("layouts", window.saveLayouts());
    settings.setValue("predicts", window.predictAction()->isChecked());
    settings.setValue("geometry", window.saveGeometry());
    if (perdix::widgets::currentTheme() != firstTheme)
        settings.setValue("dark", perdix::widgets::currentTheme() == Theme::Dark);
    if (perdix::changedLimits() != firstLimits) settings.setValue("limits", perdix::changedLimits().c_str());
    return status;
}
