#include "widgets/teaching/check_list.h"

#include <QLabel>
#include <QPushButton>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {

QIcon iconOf(teaching::GradeStatus status) {
    switch (status) {
    case teaching::GradeStatus::Pass: return iconOf(Icon::Holds, &Colors::good);
    case teaching::GradeStatus::Fail: return iconOf(Icon::Fails, &Colors::bad);
    case teaching::GradeStatus::Undecided: return iconOf(Icon::Question, &Colors::notice);
    case teaching::GradeStatus::Error: break;
    }
    return iconOf(Icon::Warning, &Colors::bad);
}

QString titleOf(teaching::GradeStatus status) {
    return asSentence(language::spell(teaching::gradeSpellings, status)).chopped(1);
}

CheckList::CheckList(const teaching::Grade& grade) {
    setAccessibleName(tr("Checks"));
    QBoxLayout* column = makeColumn(this, 3);
    std::string reason;
    for (const teaching::CheckResult& check : grade.checks)
        column->addLayout(makeRow(check, std::exchange(reason, check.reason) == check.reason));
}

QLayout* CheckList::makeRow(const teaching::CheckResult& check, bool repeatsReason) {
    const QString name = toQString(check.name);
    QString html = markup(check.isHidden ? tr("%1 (hidden)").arg(name) : name);
    if (check.status != teaching::GradeStatus::Pass) {
        html = "<b>" + html + "</b><br>" +
               markup(repeatsReason ? tr("The reason is the same as above.") : toQString(check.reason));
    }
    auto* mark = new IconLabel(iconOf(check.status));
    mark->setAccessibleName(titleOf(check.status));
    mark->setToolTip(markup(titleOf(check.status) + ". " + toQString(check.reason)));
    auto* row = new QHBoxLayout;
    row->setSpacing(6);
    row->addWidget(mark, 0, Qt::AlignTop);
    row->addWidget(makeLabel(TextRole::Body, html), 1);
    if (!check.counterexample) return row;

    auto* replay = new QPushButton(tr("Show the run"));
    const workspace::StoredSchedule run{.source = check.counterexample->program,
                                        .title = tr("Counterexample to “%1”.").arg(name).toStdString(),
                                        .text = check.counterexample->schedule};
    connect(replay, &QPushButton::clicked, this, [this, run] { emit replayChosen(run); });
    row->addWidget(replay, 0, Qt::AlignTop);
    return row;
}

}  // namespace perdix::widgets
