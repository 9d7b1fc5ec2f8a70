#include "widgets/rewrites/rewrite_card.h"

#include <QBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSpinBox>
#include <QToolButton>
#include <algorithm>
#include <ranges>
#include <utility>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/selection.h"
#include "widgets/document/wording.h"
#include "widgets/theme/icons.h"

namespace perdix {
namespace {

constexpr int mostPartitions = 256;
constexpr std::size_t mostObjections = 4;

QLayout* verdictRow(bool met, QLabel* label) {
    auto* mark = new IconLabel(met ? iconOf(Icon::Holds, &Colors::good) : iconOf(Icon::Fails, &Colors::bad));
    mark->setAccessibleName(met ? RewriteCard::tr("Holds") : RewriteCard::tr("Does not hold"));
    auto* row = new QHBoxLayout;
    row->setSpacing(5);
    row->addWidget(mark, 0, Qt::AlignTop);
    row->addWidget(label, 1);
    return row;
}

}  // namespace

RewriteCard::RewriteCard(Candidate candidate, Checklist checklist, Document& document, Selection& selection)
    : candidate_(std::move(candidate)), document_(document), selection_(selection) {
    const Judgement& judgement = candidate_.judgement;
    const QString title = titleOf(candidate_);
    setProperty("role", "card");
    setAccessibleName(withoutBackticks(title));
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(9, 7, 9, 8);
    column->setSpacing(4);
    column->addLayout(verdictRow(judgement.holds(), makeLabel(TextRole::Heading, markup(title))));

    const QString kind = toQString(describe(judgement.kind));
    if (judgement.holds()) {
        const QString detail = detailOf(candidate_, document.snapshot()->current.folded());
        column->addWidget(makeLabel(TextRole::Body, markup(asSentence(describe(judgement.kind)) + ' ' + detail)));
    } else {
        column->addWidget(makeLabel(TextRole::Quiet, markup(tr("Refused as %1.").arg(kind))));
        addObjections(column);
    }
    addChecklist(column, checklist);
    if (judgement.holds()) addControls(column);
}

void RewriteCard::enterEvent(QEnterEvent* /*event*/) {
    if (isEnabled() && candidate_.judgement.holds()) selection_.setHint(candidate_.judgement);
}

void RewriteCard::leaveEvent(QEvent* /*event*/) {
    selection_.setHint(std::nullopt);
}

void RewriteCard::addObjections(QBoxLayout* column) {
    const std::vector<Objection>& objections = candidate_.judgement.objections;
    for (const Objection& objection : objections | std::views::take(mostObjections)) {
        auto* row = new QHBoxLayout;
        row->addWidget(makeLabel(TextRole::Body, markup(asSentence(objection.reason))), 1);
        if (!objection.rules.empty()) {
            auto* show = new QPushButton(tr("Show"));
            show->setToolTip(tr("Marks the rules that break the condition, in the source and in the graph"));
            connect(show, &QPushButton::clicked, this, [this, rules = objection.rules] {
                document_.endPreview();
                selection_.blame(rules);
            });
            row->addWidget(show, 0, Qt::AlignTop);
        }
        column->addLayout(row);
        if (objection.advice.empty()) continue;
        column->addWidget(makeLabel(TextRole::Quiet, markup(asSentence(objection.advice))));
    }
    if (objections.size() > mostObjections) {
        const QString rest = countOf(objections.size() - mostObjections, "more reason");
        column->addWidget(makeLabel(TextRole::Quiet, markup(tr("And %1.").arg(rest))));
    }
}

void RewriteCard::addChecklist(QBoxLayout* column, Checklist checklist) {
    const Judgement& judgement = candidate_.judgement;
    auto* list = new QWidget;
    auto* lines = new QVBoxLayout(list);
    lines->setContentsMargins({});
    lines->setSpacing(2);
    int met = 0;
    for (const Condition condition : judgement.conditions) {
        QLabel* label = makeLabel(TextRole::Body, markup(toQString(describe(condition))));
        lines->addLayout(verdictRow(judgement.meets(condition), label));
        met += judgement.meets(condition) ? 1 : 0;
    }

    auto* disclosure = new QToolButton;
    disclosure->setProperty("role", "disclosure");
    disclosure->setText(tr("%1 of %2 met").arg(met).arg(countOf(judgement.conditions.size(), "condition")));
    disclosure->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    disclosure->setCheckable(true);
    disclosure->setChecked(checklist == Checklist::Open);
    column->addWidget(disclosure);
    column->addWidget(list);
    const auto setOpen = [disclosure, list](bool open) {
        disclosure->setIcon(iconOf(open ? Icon::Expanded : Icon::Collapsed, &Colors::quiet));
        list->setVisible(open);
    };
    setOpen(disclosure->isChecked());
    connect(disclosure, &QToolButton::toggled, this, setOpen);
}

void RewriteCard::addControls(QBoxLayout* column) {
    auto* preview = new QPushButton(tr("Preview"));
    auto* apply = new QPushButton(tr("Apply"));
    apply->setProperty("role", "primary");
    connect(preview, &QPushButton::clicked, this, [this] { document_.previewStep(candidate_.step); });
    connect(apply, &QPushButton::clicked, this, [this] { document_.applyStep(candidate_.step); });
    buttons_ = new QWidget;
    auto* pair = new QHBoxLayout(buttons_);
    pair->setContentsMargins({});
    pair->setSpacing(4);
    pair->addWidget(preview);
    pair->addWidget(apply);

    auto* row = new QHBoxLayout;
    if (auto* partition = std::get_if<PartitionStep>(&candidate_.step)) {
        row->addWidget(makeCountField(*partition), 1);
    } else if (auto* decouple = std::get_if<DecoupleStep>(&candidate_.step)) {
        row->addWidget(makeNameField(decouple->into), 1);
    } else {
        row->addWidget(makeNameField(std::get<SplitStep>(candidate_.step).name), 1);
    }
    row->addWidget(buttons_);
    column->addLayout(row);
    problem_ = makeLabel(TextRole::Error);
    column->addWidget(problem_);
    problem_->hide();
}

QWidget* RewriteCard::makeCountField(PartitionStep& step) {
    auto* field = new QSpinBox;
    field->setAccessibleName(tr("Number of partitions"));
    field->setRange(2, mostPartitions);
    field->setSuffix(tr(" partitions"));
    field->setValue(step.count);
    field->setMinimumWidth(1);
    connect(field, &QSpinBox::valueChanged, this, [this, &step](int count) {
        step.count = count;
        recheck();
    });
    return field;
}

QWidget* RewriteCard::makeNameField(StepWord& name) {
    auto* field = new QLineEdit(toQString(name.text));
    field->setAccessibleName(tr("New name"));
    field->setToolTip(tr("The name of what this step makes"));
    field->setCursorPosition(0);

    connect(field, &QLineEdit::textEdited, this, [this, &name](const QString& text) {
        name.text = text.toStdString();
        recheck();
    });
    return field;
}

void RewriteCard::recheck() {
    if (!document_.current()) return;
    checking_.start(
        [snapshot = document_.snapshot(), step = candidate_.step] { return previewOfStep(*snapshot, step); },
        [this](const Outcome<Preview>& outcome) {
            setMarkup(problem_, outcome.value ? QString() : reasonOf(outcome.diagnostics));
            buttons_->setEnabled(outcome.value.has_value());
            if (outcome.value && document_.preview() && document_.preview()->step)
                document_.previewStep(candidate_.step);
        });
}

}  // namespace perdix
