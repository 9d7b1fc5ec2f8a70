#include <QApplication>
#include <QCommandLineParser>
#include <QIcon>
#include <QSettings>
#include <algorithm>
#include <array>
#include <cstdio>

#include "widgets/theme/theme.h"
#include "widgets/window/main_window.h"

namespace {

using perdix::Theme;

constexpr int badUsage = 2;

bool hasDisplay() {
    return std::ranges::any_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                               [](const char* name) { return !qEnvironmentVariableIsEmpty(name); });
}

bool desktopIsDark() {
    const QPalette palette = QApplication::palette();
    return palette.window().color().lightness() < palette.windowText().color().lightness();
}

/// Exits on `--help`, `--version` and bad usage.
QStringList filesToOpen(const QCoreApplication& application) {
    QCoreApplication::setOrganizationName("perdix");
    QCoreApplication::setApplicationVersion(PERDIX_VERSION);
    QCommandLineParser parser;
    parser.setApplicationDescription("Scales a distributed protocol by rewriting it.");
    parser.addHelpOption();
    parser.addVersionOption();
    parser.addPositionalArgument("FILE", "The program to open.", "[FILE");
    parser.addPositionalArgument("RECIPE", "A .recipe file, whose steps are applied to it.", "[RECIPE]]");
    if (!parser.parse(QCoreApplication::arguments()) || parser.positionalArguments().size() > 2) {
        std::fprintf(stderr, "%s\n", qPrintable(parser.errorText()));
        parser.showHelp(badUsage);
    }
    parser.process(application);
    return parser.positionalArguments();
}

}  // namespace

int main(int argc, char** argv) {
    if (!hasDisplay()) {
        filesToOpen(QCoreApplication(argc, argv));
        std::fputs("perdix-workbench needs a display. `perdix` does the same work in a terminal.\n", stderr);
        return badUsage;
    }
    const QApplication application(argc, argv);
    const QStringList files = filesToOpen(application);
    QApplication::setApplicationDisplayName("Perdix");
    QApplication::setWindowIcon(QIcon(":/icons/perdix.svg"));

    QSettings settings;
    const Theme firstTheme = settings.value("dark", desktopIsDark()).toBool() ? Theme::Dark : Theme::Light;
    perdix::applyTheme(firstTheme);
    perdix::MainWindow window(QApplication::applicationDirPath());
    window.restoreGeometry(settings.value("geometry").toByteArray());
    window.show();
    for (const QString& file : files) window.open(file);

    const int status = QApplication::exec();
    settings.setValue("geometry", window.saveGeometry());
    if (perdix::currentTheme() != firstTheme) settings.setValue("dark", perdix::currentTheme() == Theme::Dark);
    return status;
}
