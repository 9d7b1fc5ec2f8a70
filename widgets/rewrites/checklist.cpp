#include "widgets/rewrites/checklist.h"

#include <QLabel>
#include <QToolButton>

#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

constexpr std::size_t mostReasonsForOneCondition = 3;
constexpr int markGap = 5;

}  // namespace

QBoxLayout* makeVerdictRow(bool met, QLabel* label) {
    auto* mark = new IconLabel(met ? iconOf(Icon::Holds, &Colors::good) : iconOf(Icon::Fails, &Colors::bad));
    mark->setAccessibleName(met ? Checklist::tr("Holds") : Checklist::tr("Does not hold"));
    auto* row = new QHBoxLayout;
    row->setSpacing(markGap);
    row->addWidget(mark, 0, Qt::AlignTop);
    row->addWidget(label, 1);
    return row;
}

Checklist::Checklist(const Judgement& judgement, const CheckedProgram& program, bool open) {
    QBoxLayout* column = makeColumn(this, 3);
    for (const Condition condition : judgement.conditions) {
        if (!judgement.meets(condition)) addFailure(column, judgement, condition);
    }
    for (const Condition condition : judgement.conditions) {
        if (open && judgement.meets(condition)) addSuccess(column, judgement, condition, program);
    }
}

void Checklist::addFailure(QBoxLayout* column, const Judgement& judgement, Condition condition) {
    const QString wording = tr("Not met: %1").arg(toQString(describe(condition)));
    column->addLayout(makeVerdictRow(false, makeLabel(TextRole::Error, markup(wording))));
    std::size_t reasons = 0;
    for (const Objection& objection : judgement.objections) {
        if (objection.condition != condition || ++reasons > mostReasonsForOneCondition) continue;
        addDetail(column, TextRole::Body, asSentence(objection.reason), objection.rules, false);
        if (!objection.advice.empty()) addDetail(column, TextRole::Quiet, asSentence(objection.advice), {}, false);
    }
    addOmissions(column, reasons);
}

void Checklist::addSuccess(QBoxLayout* column, const Judgement& judgement, Condition condition,
                           const CheckedProgram& program) {
    const QString wording = toQString(describe(condition));
    QBoxLayout* row = makeVerdictRow(true, makeLabel(TextRole::Body, markup(wording)));
    addLink(row, wording, judgement.rulesDeciding(condition, program), true);
    column->addLayout(row);
    std::size_t reasons = 0;
    for (const Evidence& evidence : judgement.evidence) {
        if (evidence.condition != condition || ++reasons > mostReasonsForOneCondition) continue;
        addDetail(column, TextRole::Quiet, asSentence(evidence.reason), evidence.rules, true);
    }
    addOmissions(column, reasons);
}

void Checklist::addDetail(QBoxLayout* column, TextRole role, const QString& text, const std::vector<RuleRef>& rules,
                          bool met) {
    auto* row = new QHBoxLayout;
    row->setContentsMargins(fontMetrics().height() + markGap, 0, 0, 0);
    row->addWidget(makeLabel(role, markup(text)), 1);
    addLink(row, text, rules, met);
    column->addLayout(row);
}

void Checklist::addOmissions(QBoxLayout* column, std::size_t reasons) {
    if (reasons <= mostReasonsForOneCondition) return;
    addDetail(column, TextRole::Quiet, tr("And %1.").arg(countOf(reasons - mostReasonsForOneCondition, "more reason")),
              {}, true);
}

void Checklist::addLink(QBoxLayout* row, const QString& subject, const std::vector<RuleRef>& rules, bool met) {
    if (rules.empty()) return;
    auto* link = new QToolButton;
    link->setProperty("role", "link");
    link->setText(tr("Show"));
    link->setCursor(Qt::PointingHandCursor);
    link->setAccessibleName(tr("Show: %1").arg(withoutBackticks(subject)));
    link->setToolTip(tr("Marks the rules that decide this, in the source and in the graph"));
    connect(link, &QToolButton::clicked, this, [this, rules, met] { emit rulesChosen(rules, met); });
    row->addWidget(link, 0, Qt::AlignTop);
}

}  // namespace perdix::widgets
