// Draws the plot for `perdix compare --plot`. It is a program of its own so that nodes, which all run `perdix`, load no
// Qt.
#include <QApplication>
#include <iostream>
#include <iterator>
#include <string>

#include "core/cluster/report.h"
#include "widgets/plot/plot_file.h"

int main(int argc, char** argv) {
    if (argc < 2 || argc > 3 || argv[1][0] == '-') {
        std::cerr << "usage: perdix compare FILE --recipe RECIPE --json | perdix-plot OUT.png|pdf|svg [TITLE]\n";
        return 2;
    }
    const QString path = QString::fromLocal8Bit(argv[1]);
    const QString title = argc > 2 ? QString::fromLocal8Bit(argv[2]) : QString();
    const auto pair = perdix::measuredPairFromJson(std::string(std::istreambuf_iterator<char>(std::cin), {}));
    if (!pair) {
        std::cerr << "error: standard input is not the output of `perdix compare --json`\n";
        return 2;
    }

    // No display is needed, and none of the desktop's settings should change the figure.
    qputenv("QT_QPA_PLATFORM", "offscreen");
    qunsetenv("QT_QPA_PLATFORMTHEME");
    qunsetenv("QT_SCALE_FACTOR");
    // Qt warns of a missing runtime folder or UTF-8 locale, neither of which a figure needs.
    qputenv("QT_LOGGING_RULES", "default.warning=false");
    int ownArguments = 1;
    const QApplication application(ownArguments, argv);

    const QString problem =
        perdix::savePlot(path, title, {{"Original", pair->original}, {"Rewritten", pair->rewritten}});
    if (!problem.isEmpty()) std::cerr << "error: " << problem.toStdString() << '\n';
    return problem.isEmpty() ? 0 : 1;
}
