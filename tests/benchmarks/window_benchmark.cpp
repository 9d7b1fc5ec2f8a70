// Times the real window, with a workspace: how soon the graph follows an action, and how long the GUI thread is held.
// It needs a display, and prints the median of several tries of the first, and the worst of all of the second.
#include <fmt/format.h>

#include <QApplication>
#include <QFile>
#include <QPlainTextEdit>
#include <QTemporaryDir>
#include <QTest>
#include <algorithm>

#include "tests/benchmarks/large_programs.h"
#include "widgets/graph/graph_pane.h"
#include "widgets/graph/graph_view.h"
#include "widgets/theme/theme.h"
#include "widgets/window/main_window.h"

using namespace perdix;
using namespace perdix::widgets;
using namespace perdix::test;
using namespace std::chrono_literals;

namespace {

struct Timing {
    Duration untilShown{};
    Duration longestHold{};
};

class WindowBench {
public:
    WindowBench() {
        window_.show();
        window_.openWorkspace(folder_.filePath("benchmark.perdix"));
        time([] {});
    }

    void measure(const QString& name, const QString& text, const QString& recipe = {}) {
        name_ = name.toStdString();
        // The keystrokes lengthen this rule's name, so that each one changes the graph.
        const QString path = write(name + ".ded", text + "\n.component probe\n.input poke(n)\nseen(n) :- poke(n)\n");
        report("open", 1, [&] { window_.open(path); });
        if (!recipe.isEmpty()) report("apply the recipe", 1, [&] { window_.open(recipe); });

        auto* editor = find<QPlainTextEdit>("Source");
        editor->moveCursor(QTextCursor::End);
        QTextCursor cursor = editor->document()->find("seen", editor->textCursor(), QTextDocument::FindBackward);
        cursor.clearSelection();
        time([&] { editor->setTextCursor(cursor); });
        constexpr int keystrokes = 9;
        report("keystroke", keystrokes, [&] { QTest::keyClick(editor, 'x'); });
        QAction* fold = action("Fold &all components");
        if (!fold->isChecked()) time([&] { fold->trigger(); });
        report("unfold all", 1, [&] { fold->trigger(); });
        report("keystroke, unfolded", keystrokes, [&] { QTest::keyClick(editor, 'x'); });
        report("zoom", 3, [&] { view().zoomOut(); });
        const QStringList panes{"Proof tree", "Dependencies", "Trace",    "Verdict",
                                "Changes",    "Performance",  "Optimize", "History"};
        qsizetype next = 0;
        report("next lower pane", static_cast<int>(panes.size()), [&] { action(panes[next++])->trigger(); });
        time([&] { action("&Reset this layout")->trigger(); });
    }

private:
    template <class Widget>
    Widget* find(const QString& name) const {
        const QList<Widget*> all = window_.findChildren<Widget*>();
        return *std::ranges::find(all, name, &QWidget::accessibleName);
    }

    QAction* action(const QString& text) const {
        const QList<QAction*> all = window_.findChildren<QAction*>();
        return *std::ranges::find(all, text, &QAction::text);
    }

    GraphView& view() const { return *window_.findChild<GraphView*>(); }

    QString write(const QString& name, const QString& text) const {
        QFile file(folder_.filePath(name));
        if (!file.open(QFile::WriteOnly) || file.write(text.toUtf8()) < 0) throw std::runtime_error("cannot write");
        return file.fileName();
    }

    /// A timer beats each millisecond, and a gap between its beats is time for which no input could have been taken.
    Timing time(const std::function<void()>& act) {
        // For the transition, the save to the workspace, and whatever else comes later.
        constexpr Duration aftermath = 600ms;
        const auto* graph = window_.findChild<GraphPane*>();
        Timing timing;
        QEventLoop loop;
        QTimer heart;
        heart.setTimerType(Qt::PreciseTimer);
        const Instant start = Clock::now();
        Instant lastBeat = start;
        std::optional<Instant> shown;
        QObject::connect(&heart, &QTimer::timeout, [&] {
            if (!shown && !window_.document().busy() && graph->settled()) {
                view().repaint();
                shown = Clock::now();
            }
            const Instant now = Clock::now();
            timing.longestHold = std::max(timing.longestHold, now - std::exchange(lastBeat, now));
            if (shown && now > *shown + aftermath) loop.quit();
        });
        act();
        heart.start(1ms);
        loop.exec();
        timing.untilShown = *shown - start;
        return timing;
    }

    void report(std::string_view what, int tries, const std::function<void()>& act) {
        std::vector<Timing> timings;
        timings.reserve(tries);
        for (int done = 0; done < tries; ++done) timings.push_back(time(act));
        std::ranges::sort(timings, {}, &Timing::untilShown);
        fmt::print("{:<20} {:<20} {:>9.0f} {:>9.0f}\n", name_, what,
                   inMilliseconds(timings[timings.size() / 2].untilShown),
                   inMilliseconds(std::ranges::max(timings, {}, &Timing::longestHold).longestHold));
        std::fflush(stdout);
    }

    QTemporaryDir folder_;
    MainWindow window_{PERDIX_BIN_DIR};
    std::string name_;
};

QString paxos() {
    QFile file(":/samples/paxos.ded");
    return file.open(QFile::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
}

}  // namespace

int main(int argc, char** argv) {
    const QApplication application(argc, argv);
    const QStringList chosen = QApplication::arguments().mid(1);
    applyTheme(Theme::Light);
    try {
        WindowBench bench;
        const auto measure = [&](const QString& name, const QString& text, const QString& recipe = {}) {
            if (chosen.isEmpty() || chosen.contains(name)) bench.measure(name, text, recipe);
        };
        fmt::print("{:<20} {:<20} {:>9} {:>9}\n", "program", "action", "shown, ms", "held, ms");
        measure("paxos", paxos());
        measure("paxos-rewritten", paxos(), ":/samples/paxos.recipe");
        constexpr int rules = 1000;
        measure("1000-components", QString::fromStdString(programOf(Shape::Components, rules)));
        measure("1000-independent", QString::fromStdString(programOf(Shape::Independent, rules)));
        measure("1000-chain", QString::fromStdString(programOf(Shape::Chain, rules)));
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
