// Draws the plot for `perdix compare --plot`, and figures of repeated runs. It is a program of its own so that nodes,
// which all run `perdix`, load no Qt.
#include <QApplication>
#include <iostream>
#include <iterator>
#include <string>

#include "app/plot/figure_json.h"
#include "core/language/files.h"
#include "core/measure/report.h"
#include "widgets/plot/offscreen.h"
#include "widgets/plot/plot_file.h"

int main(int argc, char** argv) {
    if (argc < 2 || argc > 3 || argv[1][0] == '-' || argv[1][0] == '\0' || argv[argc - 1][0] == '\0') {
        std::cerr << "usage: perdix compare FILE --recipe RECIPE --json | perdix-plot OUT.png|pdf|svg [TITLE]\n"
                     "       perdix-plot OUT.png|pdf|svg [TITLE] < FIGURE.json\n";
        return 2;
    }
    perdix::language::ignoreFileSizeSignal();
    if (const perdix::Diagnostics errors = perdix::language::checkOutput(argv[1], {"/dev/stdin"}); !errors.empty()) {
        std::cerr << perdix::render(errors);
        return 2;
    }
    const std::string input(std::istreambuf_iterator<char>(std::cin), {});
    const std::optional<perdix::MeasuredPair> pair = perdix::measure::measuredPairFromJson(input);
    perdix::Outcome<perdix::widgets::Figure> figure;
    if (pair) {
        figure.value =
            perdix::widgets::Figure{.series = {{"Original", pair->original}, {"Rewritten", pair->rewritten}}};
    } else {
        figure = perdix::widgets::figureFromJson(input);
    }
    if (!figure.value) {
        std::cerr << perdix::render(figure.diagnostics);
        return 2;
    }
    if (argc > 2) figure.value->title = QString::fromLocal8Bit(argv[2]);

    perdix::widgets::drawOffscreen();
    int ownArguments = 1;
    const QApplication application(ownArguments, argv);

    if (const perdix::Diagnostics errors = perdix::widgets::saveFigure(argv[1], *figure.value); !errors.empty()) {
        std::cerr << perdix::render(errors);
        return 1;
    }
    if (!pair) std::cout << perdix::widgets::findingsAsJson(*figure.value) << '\n';
    return 0;
}
