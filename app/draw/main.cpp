// Draws the graph for `perdix export`. It is a program of its own so that nodes, which all run `perdix`, load no Qt.
#include <QApplication>
#include <iostream>
#include <nlohmann/json.hpp>

#include "core/language/files.h"
#include "core/language/limits.h"
#include "core/language/load.h"
#include "core/rewrite/apply.h"
#include "widgets/exchange/graph_drawer.h"
#include "widgets/plot/offscreen.h"
#include "widgets/theme/theme.h"

namespace {

using namespace perdix;

template <class T>
T valueOf(const Outcome<T>& outcome) {
    if (!outcome.value) throw std::runtime_error(render(outcome.diagnostics));
    return *outcome.value;
}

Variant readVariant() {
    const nlohmann::json request = nlohmann::json::parse(std::cin);
    const Variant original(valueOf(loadProgram(makeSource("program", request.at("program")))));
    const StepResult result =
        applyRecipe(original, valueOf(parseRecipe(makeSource("recipe", request.at("recipe")))), Force::No);
    return valueOf(Outcome<Variant>{result.variant, result.diagnostics});
}

int draw(exchange::PictureFormat format, const char* path) {
    if (const Diagnostics errors = setLimitsFromEnvironment(); !errors.empty())
        throw std::runtime_error(render(errors));
    widgets::applyTheme(widgets::Theme::Light);
    widgets::GraphDrawer drawer(QApplication::applicationDirPath());
    const Variant variant = readVariant();
    // A failure may come at once, and only a running event loop can be ended.
    QTimer::singleShot(0, &drawer, [&] {
        drawer.start(variant, {}, format, [path](const Outcome<QByteArray>& picture) {
            const Diagnostics errors =
                picture.value ? language::writeFile(path, picture.value->toStdString(), {"/dev/stdin"}) : Diagnostics();
            std::cerr << render(picture.diagnostics) << render(errors);
            QApplication::exit(picture.value && errors.empty() ? 0 : 1);
        });
    });
    return QApplication::exec();
}

}  // namespace

int main(int argc, char** argv) {
    const std::optional<exchange::PictureFormat> format =
        argc == 3 && *argv[2] != '\0' ? language::meaningOf(exchange::pictureSpellings, argv[1]) : std::nullopt;
    if (!format) {
        std::cerr << "perdix-draw is a helper of `perdix export FILE --as svg|pdf|png`.\n";
        return 2;
    }
    language::ignoreFileSizeSignal();
    widgets::drawOffscreen();
    int ownArguments = 1;
    const QApplication application(ownArguments, argv);
    try {
        return draw(*format, argv[2]);
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
