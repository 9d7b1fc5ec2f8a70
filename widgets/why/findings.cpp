#include "widgets/why/findings.h"

#include <QLabel>
#include <QToolButton>
#include <algorithm>

#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/rewrites/verdict_mark.h"

namespace perdix::widgets {
namespace {

constexpr std::size_t evidenceAtFirst = 3;
constexpr int markGap = 5;
constexpr int lineGap = 3;

QToolButton* makeLink(const QString& text) {
    auto* link = new QToolButton;
    link->setProperty("role", "link");
    link->setText(text);
    link->setCursor(Qt::PointingHandCursor);
    return link;
}

}  // namespace

Findings::Findings(const Judgement& judgement, const Variant& judgedOn) : judgement_(judgement), variant_(judgedOn) {
    QBoxLayout* column = makeColumn(this, lineGap);
    if (!judgement.holds()) {
        addRefusal(column);
        return;
    }
    for (const Condition condition : relevantConditions(judgement)) addCondition(column, condition);
}

void Findings::addRefusal(QBoxLayout* column) {
    const std::vector<Blocker>& places = judgement_.blockers;
    for (const Blocker& place : places) addLine(column, false, TextRole::Body, asSentence(place.reason), place.rules);
    const auto addAdvice = [this](QBoxLayout* to, const Objection& objection) {
        if (!objection.advice.empty()) addLine(to, std::nullopt, TextRole::Quiet, asSentence(objection.advice), {});
    };
    // With more reasons than places, the advice on one of them would promise too much.
    if (judgement_.objections.size() <= std::max<std::size_t>(places.size(), 1))
        addAdvice(column, judgement_.objections.front());
    addMore(column, tr("More: every reason, and what holds"), [this, addAdvice](QBoxLayout* more) {
        for (const Objection& objection : judgement_.objections) {
            addLine(more, false, TextRole::Body, asSentence(objection.reason), objection.rules);
            addAdvice(more, objection);
        }
        for (const Condition condition : relevantConditions(judgement_)) {
            if (judgement_.meets(condition)) addCondition(more, condition);
        }
    });
}

void Findings::addCondition(QBoxLayout* column, Condition condition) {
    std::vector<Evidence> evidence = judgement_.evidence;
    std::erase_if(evidence, [&](const Evidence& one) { return one.condition != condition; });
    const bool evidenceHasLinks = !std::ranges::all_of(evidence, [](const Evidence& one) { return one.rules.empty(); });
    addLine(column, true, TextRole::Body, asSentence(describe(condition)),
            evidenceHasLinks ? std::vector<RuleRef>() : judgement_.rulesDeciding(condition, variant_.folded()));
    const auto addRange = [this, evidence](QBoxLayout* to, std::size_t first, std::size_t end) {
        for (std::size_t index = first; index < end; ++index)
            addLine(to, std::nullopt, TextRole::Quiet, asSentence(evidence[index].reason), evidence[index].rules);
    };
    const std::size_t all = evidence.size();
    const std::size_t shown = all > evidenceAtFirst ? evidenceAtFirst - 1 : all;
    addRange(column, 0, shown);
    if (shown == all) return;
    addMore(column, tr("%1 more").arg(all - shown), [=](QBoxLayout* more) { addRange(more, shown, all); });
}

void Findings::addLine(QBoxLayout* column, std::optional<bool> met, TextRole role, const QString& text,
                       const std::vector<RuleRef>& rules) {
    auto* row = new QHBoxLayout;
    column->addLayout(row);
    row->setSpacing(markGap);
    if (met) {
        row->addWidget(makeVerdictMark(*met), 0, Qt::AlignTop);
    } else {
        row->setContentsMargins(fontMetrics().height() + markGap, 0, 0, 0);
    }
    row->addWidget(makeLabel(role, markup(text)), 1);
    if (rules.empty()) return;
    QToolButton* link = makeLink(tr("Show"));
    link->setAccessibleName(tr("Show: %1").arg(withoutBackticks(text)));
    link->setToolTip(tr("Marks the rules that decide this, in the source and in the graph"));
    connect(link, &QToolButton::clicked, this, [this, rules, met] { emit rulesChosen(rules, met.value_or(true)); });
    row->addWidget(link, 0, Qt::AlignTop);
}

void Findings::addMore(QBoxLayout* column, const QString& text, std::function<void(QBoxLayout*)> fill) {
    auto* more = new QVBoxLayout;
    column->addLayout(more);
    more->setSpacing(lineGap);
    QToolButton* link = makeLink(text);
    auto* row = new QHBoxLayout;
    more->addLayout(row);
    row->setContentsMargins(fontMetrics().height() + markGap, 0, 0, 0);
    row->addWidget(link, 0, Qt::AlignLeft);
    connect(link, &QToolButton::clicked, this, [link, more, fill = std::move(fill)] {
        link->hide();
        fill(more);
    });
}

}  // namespace perdix::widgets
