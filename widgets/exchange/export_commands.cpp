#include "widgets/exchange/export_commands.h"

#include <QDir>
#include <QFileInfo>
#include <QMenu>

#include "core/exchange/shiviz.h"
#include "core/generate/project.h"
#include "core/language/files.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/playback.h"
#include "widgets/graph/graph_pane.h"
#include "widgets/report/picture.h"
#include "widgets/trace/trace_picture.h"

namespace perdix::widgets {

ExportCommands::ExportCommands(Sources sources, const QString& programFolder, QWidget* window)
    : QObject(window), sources_(sources), window_(window), drawer_(programFolder) {}

void ExportCommands::addTo(QMenu* menu) {
    QList<QAction*> actions;
    const auto addText = [&](const QString& label, exchange::TextExport format, const QString& filter,
                             const QString& ending) {
        actions << menu->addAction(label, this, [this, format, filter, ending] { exportText(format, filter, ending); });
        return actions.back();
    };
    actions << menu->addAction(tr("Export a C++ &project that serves it…"), this, &ExportCommands::exportProject);
    menu->addSeparator();
    const QString programs = tr("Dedalus programs (*.ded)");
    addText(tr("Export in &compact notation…"), exchange::TextExport::Compact, programs, ".ded")
        ->setShortcut(Qt::CTRL | Qt::Key_E);
    addText(tr("Export in &explicit notation…"), exchange::TextExport::Explicit, programs, ".ded");
    addText(tr("Export in &Hydroflow's dialect…"), exchange::TextExport::Hydroflow, tr("Rust (*.rs)"), ".rs");
    addText(tr("Export a &LaTeX listing…"), exchange::TextExport::Latex, tr("LaTeX (*.tex)"), ".tex");
    addText(tr("Export a model for &SPIN…"), exchange::TextExport::Promela, tr("Promela (*.pml)"), ".pml");
    addText(tr("Export the rec&ipe…"), exchange::TextExport::Steps, tr("Recipes (*.recipe)"), ".recipe");
    menu->addSeparator();
    for (const auto& [format, suffix] : exchange::pictureSpellings) {
        actions << menu->addAction(tr("Export the graph as %1…").arg(toQString(suffix).toUpper()), this,
                                   [this, chosen = format] { exportPicture(chosen); });
    }
    addText(tr("Export the graph as DOT…"), exchange::TextExport::Dot, tr("Graphviz (*.dot)"), ".dot");
    connect(&sources_.document, &Document::evaluated, this, [this, actions] {
        for (QAction* action : actions) action->setEnabled(sources_.document.current());
    });
    menu->addSeparator();
    QList<QAction*> ofTrace;
    for (const auto& [format, suffix] : exchange::pictureSpellings) {
        ofTrace << menu->addAction(tr("Export the trace as %1…").arg(toQString(suffix).toUpper()), this,
                                   [this, chosen = format] { exportTracePicture(chosen); });
    }
    ofTrace << menu->addAction(tr("Export the &trace for ShiViz…"), this, &ExportCommands::exportTrace);
    const auto offerTrace = [this, ofTrace] {
        for (QAction* action : ofTrace) action->setEnabled(sources_.playback.trace() != nullptr);
    };
    offerTrace();
    connect(&sources_.playback, &Playback::changed, this, offerTrace);
}

void ExportCommands::askWhere(const QString& filter, const QString& ending, const Write& write) {
    sources_.document.whenCurrent(this, [this, filter, ending, write](const SnapshotPtr& snapshot) {
        const bool mayClash = ending == ".ded" || ending == ".rs" || ending == ".recipe";
        const QString infix = snapshot->rewritten() ? ".rewritten" : mayClash ? ".export" : "";
        askToSave(window_, {tr("Export"), filter + tr(";;All files (*)"), sources_.document.pathWith(infix + ending)},
                  [write, snapshot](const QString& path) { write(path, snapshot); });
    });
}

void ExportCommands::exportText(exchange::TextExport format, const QString& filter, const QString& ending) {
    askWhere(filter, ending, [this, format](const QString& path, const SnapshotPtr& snapshot) {
        printing_.start(
            [snapshot, format] { return guarded([&] { return exchange::exportAs(snapshot->current, format); }); },
            [this, path, snapshot](const Outcome<std::string>& text) { write(path, text, snapshot->skippedSteps()); });
    });
}

// A folder that has other files in it, such as the one with the program, gets the project in a folder of its own.
void ExportCommands::exportProject() {
    sources_.document.whenCurrent(this, [this](const SnapshotPtr& snapshot) {
        const QFileInfo usual(sources_.document.pathWith("-cpp"));
        askForFolder(
            window_, {tr("Folder for the C++ project"), {}, usual.path()},
            [this, snapshot, usual](const QString& chosen) {
                const QString folder =
                    generate::canHoldProject(toPath(chosen)) ? chosen : QDir(chosen).filePath(usual.fileName());
                const auto write = [snapshot, path = toPath(folder), inputs = sources_.document.inputFiles()] {
                    return Outcome<bool>{true, generate::exportProject(snapshot->current.expanded(), path, inputs)};
                };
                writingProject_.start([write] { return guarded(write); },
                                      [this, folder, snapshot](const Outcome<bool>& result) {
                                          conclude(folder, result.diagnostics, snapshot->skippedSteps());
                                      });
            });
    });
}

void ExportCommands::exportPicture(exchange::PictureFormat format) {
    const QString suffix = toQString(language::spell(exchange::pictureSpellings, format));
    askWhere(QString("%1 (*.%2)").arg(suffix.toUpper(), suffix), '.' + suffix,
             [this, format](const QString& path, const SnapshotPtr& snapshot) {
                 drawer_.start(snapshot->current, sources_.graph.shownFolding(), format,
                               [this, path, snapshot](const Outcome<QByteArray>& picture) {
                                   write(path, {picture.value.value_or("").toStdString(), picture.diagnostics},
                                         snapshot->skippedSteps());
                               });
             });
}

void ExportCommands::exportTracePicture(exchange::PictureFormat format) {
    const TracePtr trace = sources_.playback.trace();
    const auto draw = [trace, format] {
        const Drawing drawing{tr("Trace"), sizeOfTracePicture(trace),
                              [trace](QPainter& painter) { paintTrace(painter, trace); }};
        return Outcome<std::string>{bytesOf(drawing, format).toStdString()};
    };
    const QString suffix = toQString(language::spell(exchange::pictureSpellings, format));
    const FileQuestion question{tr("Export"), QString("%1 (*.%2)").arg(suffix.toUpper(), suffix),
                                sources_.document.pathWith(".trace." + suffix)};
    askToSave(window_, question, [this, draw](const QString& path) {
        printing_.start([draw] { return guarded(draw); },
                        [this, path](const Outcome<std::string>& picture) { write(path, picture, 0); });
    });
}

void ExportCommands::exportTrace() {
    const TracePtr trace = sources_.playback.trace();
    if (!trace) return;
    askToSave(window_, {tr("Export"), tr("Logs (*.log);;All files (*)"), sources_.document.pathWith(".log")},
              [this, trace](const QString& path) {
                  printing_.start(
                      [trace] { return guarded([&] { return Outcome<std::string>{exchange::toShiViz(*trace)}; }); },
                      [this, path](const Outcome<std::string>& log) { write(path, log, 0); });
              });
}

void ExportCommands::write(const QString& path, const Outcome<std::string>& content, std::size_t skippedSteps) {
    Diagnostics errors = content.diagnostics;
    if (!hasErrors(errors)) errors = language::writeFile(toPath(path), *content.value, sources_.document.inputFiles());
    if (conclude(path, errors, skippedSteps))
        tell(window_, tr("%1 is written, but wants a look.").arg(QFileInfo(path).fileName()), content.diagnostics);
}

bool ExportCommands::conclude(const QString& path, const Diagnostics& errors, std::size_t skippedSteps) {
    const QString name = QFileInfo(path).fileName();
    if (!succeeded(window_, tr("%1 could not be exported.").arg(name), errors)) return false;
    const QString report = tr("Exported %1").arg(name);
    emit done(skippedSteps == 0 ? report : tr("%1, without %2").arg(report, countOf(skippedSteps, "skipped step")));
    return true;
}

}  // namespace perdix::widgets
