#include "widgets/problems/problems_model.h"

#include <algorithm>

#include "core/editing/tried_fixes.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

QIcon iconOf(Severity severity) {
    switch (severity) {
    case Severity::Error: return iconOf(Icon::Fails, &Colors::bad);
    case Severity::Warning: return iconOf(Icon::Warning, &Colors::notice);
    case Severity::Note: break;
    }
    return iconOf(Icon::Info, &Colors::quiet);
}

QString placeOf(const SourceRange& range) {
    if (!range.known()) return {};
    const Position start = range.start();
    const QString name = toQString(range.file->path.filename().string());
    return QString("%1:%2:%3").arg(name, QString::number(start.line), QString::number(start.column));
}

/// The user can mend nothing there, and both Steps and Why show it.
bool isCaution(const Diagnostic& problem, const rewrite::Stage& stage) {
    return stage.variant && std::ranges::any_of(stage.variant->cautions().back(), [&](const Caution& caution) {
               return problem.message.ends_with(caution.text);
           });
}

}  // namespace

ProblemsModel::ProblemsModel(const Document& document) : document_(document) {
    connect(&document, &Document::wasReset, this, &ProblemsModel::refresh);
    connect(&document, &Document::evaluated, this, &ProblemsModel::refresh);
}

int ProblemsModel::problemCount() const {
    return static_cast<int>(
        std::ranges::count_if(problems_, [](const Diagnostic& problem) { return problem.severity != Severity::Note; }));
}

void ProblemsModel::refresh() {
    problems_ = document_.diagnostics();
    for (std::size_t index = 0; const rewrite::Stage* stage = document_.stage(index); ++index) {
        for (Diagnostic problem : stage->diagnostics) {
            if (isCaution(problem, *stage)) continue;
            const QString verdict = !stage->variant  ? tr("Step %1 is skipped: ")
                                    : stage->refused ? tr("Step %1 is unsafe: ")
                                                     : tr("Step %1: ");
            if (problem.severity != Severity::Note) problem.message.insert(0, verdict.arg(index + 1).toStdString());
            problems_.push_back(std::move(problem));
        }
    }
    list({});
    fixing_.cancel();
    if (document_.diagnostics().empty()) return;
    using Fixes = std::vector<std::vector<editing::Fix>>;
    fixing_.start(
        [source = document_.checkedSource(), problems = document_.diagnostics()](const std::stop_token& stop) {
            return guarded([&] { return Outcome<Fixes>{editing::findFixes(source, problems, stop), {}}; });
        },
        [this](const Outcome<Fixes>& found) {
            if (found.value && !std::ranges::all_of(*found.value, &Fixes::value_type::empty)) list(*found.value);
        });
}

void ProblemsModel::list(const std::vector<std::vector<editing::Fix>>& fixes) {
    lines_.clear();
    std::vector<ListRow> rows;
    for (std::size_t index = 0; index < problems_.size(); ++index) {
        const QString message = asSentence(problems_[index].message);
        lines_.push_back({index});
        rows.push_back({iconOf(problems_[index].severity), message, placeOf(problems_[index].range), message});
        if (index >= fixes.size()) continue;
        for (const editing::Fix& fix : fixes[index]) {
            const QString title = toQString(fix.title);
            lines_.push_back({index, fix});
            rows.push_back({.text = fix.onlySilences ? title : tr("Fix: %1").arg(title),
                            .toolTip = tr("Click to edit the source in this way. Undo takes it back."),
                            .isAction = true});
        }
    }
    setRows(std::move(rows));
}

}  // namespace perdix::widgets
