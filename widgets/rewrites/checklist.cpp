#include "widgets/rewrites/checklist.h"

#include <QLabel>
#include <QToolButton>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/theme/icons.h"

namespace perdix {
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

Checklist::Checklist(const Judgement& judgement) : met_(new QWidget), allMet_(judgement.holds()) {
    QBoxLayout* column = makeColumn(this, 3);
    QBoxLayout* metLines = makeColumn(met_, 3);
    for (const Condition condition : judgement.conditions) {
        if (!judgement.meets(condition)) {
            addFailure(column, judgement, condition);
            continue;
        }
        const QString wording = toQString(describe(condition));
        QBoxLayout* row = makeVerdictRow(true, makeLabel(TextRole::Body, markup(wording)));
        addLink(row, wording, judgement.rules, true);
        metLines->addLayout(row);
    }
    column->addWidget(met_);
}

void Checklist::setOpen(bool open) {
    met_->setVisible(open);
    setHidden(allMet_ && !open);
}

void Checklist::addFailure(QBoxLayout* column, const Judgement& judgement, Condition condition) {
    const QString wording = tr("Not met: %1").arg(toQString(describe(condition)));
    column->addLayout(makeVerdictRow(false, makeLabel(TextRole::Error, markup(wording))));
    const auto addLine = [&](TextRole role, const QString& text, const std::vector<RuleRef>& rules) {
        auto* row = new QHBoxLayout;
        row->setContentsMargins(fontMetrics().height() + markGap, 0, 0, 0);
        row->addWidget(makeLabel(role, markup(text)), 1);
        addLink(row, text, rules, false);
        column->addLayout(row);
    };
    std::size_t reasons = 0;
    for (const Objection& objection : judgement.objections) {
        if (objection.condition != condition || ++reasons > mostReasonsForOneCondition) continue;
        addLine(TextRole::Body, asSentence(objection.reason), objection.rules);
        if (!objection.advice.empty()) addLine(TextRole::Quiet, asSentence(objection.advice), {});
    }
    if (reasons > mostReasonsForOneCondition) {
        addLine(TextRole::Quiet, tr("And %1.").arg(countOf(reasons - mostReasonsForOneCondition, "more reason")), {});
    }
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

}  // namespace perdix
