#include "widgets/rewrites/step_controls.h"

#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSpinBox>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"

namespace perdix::widgets {
namespace {

constexpr int mostPartitions = 256;
constexpr int gap = 4;
constexpr int fieldCharacters = 19;

}  // namespace

StepControls::StepControls(Candidate& candidate, Document& document, QObject* parent)
    : QObject(parent), step_(candidate.step), document_(document) {
    if (!candidate.judgement.holds()) {
        // A split has no kind to name, and so none to force.
        buttons_ = std::holds_alternative<SplitStep>(step_) ? new QWidget : makeForceButton();
        return;
    }
    auto* preview = new QPushButton(tr("Preview"));
    auto* apply = new QPushButton(tr("Apply"));
    apply->setProperty("role", "primary");
    connect(preview, &QPushButton::clicked, this, [this] { document_.previewStep(step_); });
    connect(apply, &QPushButton::clicked, this, [this] { document_.applyStep(step_); });
    buttons_ = sideBySide({preview, apply}, gap);
    buttons_->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    problem_ = makeLabel(TextRole::Error);
    problem_->hide();
    const auto* partition = std::get_if<PartitionStep>(&step_);
    const bool offersKeys = partition != nullptr && partition->key && !candidate.otherKeys.empty();
    fields_ = offersKeys ? sideBySide({makeKeyField(candidate.otherKeys), makeField()}, gap) : makeField();
    keepCharactersWide(fields_, offersKeys ? 2 * fieldCharacters : fieldCharacters);
}

QWidget* StepControls::makeForceButton() {
    auto* force = new QPushButton(tr("Apply anyway"));
    force->setProperty("role", "danger");
    force->setToolTip(
        tr("Applies the step though it is refused, so that you can see what goes wrong. The result is marked unsafe."));
    connect(force, &QPushButton::clicked, this, [this] { document_.applyStep(step_, Force::Yes); });
    return force;
}

QWidget* StepControls::makeField() {
    if (auto* decouple = std::get_if<DecoupleStep>(&step_)) return makeNameField(decouple->into);
    if (auto* split = std::get_if<SplitStep>(&step_)) return makeNameField(split->name);
    auto* field = new QSpinBox;
    field->setAccessibleName(tr("Number of partitions"));
    field->setRange(2, mostPartitions);
    field->setSuffix(tr(" partitions"));
    field->setValue(std::get<PartitionStep>(step_).count);
    field->setMinimumWidth(1);
    connect(field, &QSpinBox::valueChanged, this, [this](int count) {
        std::get<PartitionStep>(step_).count = count;
        recheck();
        emit countChanged();
    });
    return field;
}

QWidget* StepControls::makeNameField(StepWord& name) {
    auto* field = new QLineEdit(toQString(name.text));
    field->setAccessibleName(tr("New name"));
    field->setToolTip(tr("The name of what this step makes. It is “%1” unless you change it").arg(field->text()));
    field->setCursorPosition(0);
    connect(field, &QLineEdit::textEdited, this, [this, &name](const QString& text) {
        name.text = text.toStdString();
        recheck();
    });
    return field;
}

QWidget* StepControls::makeKeyField(const std::vector<KeyName>& otherKeys) {
    std::vector<KeyName> keys{*std::get<PartitionStep>(step_).key};
    keys.insert(keys.end(), otherKeys.begin(), otherKeys.end());
    auto* field = new QComboBox;
    field->setAccessibleName(tr("Key"));
    field->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    for (const KeyName& key : keys) field->addItem(tr("on %1").arg(toQString(toString(key))));
    connect(field, &QComboBox::activated, this, [this, keys](int index) {
        if (index > 0) emit keyChosen(keys[index]);
    });
    return field;
}

void StepControls::recheck() {
    if (!document_.current()) return;
    checking_.start([snapshot = document_.snapshot(), step = step_] { return previewOfStep(*snapshot, step); },
                    [this](const Outcome<Preview>& outcome) {
                        setMarkup(problem_, outcome.value ? QString() : reasonOf(outcome.diagnostics));
                        buttons_->setEnabled(outcome.value.has_value());
                        if (outcome.value) emit stepChanged();
                        if (outcome.value && document_.preview()) document_.previewStep(step_);
                    });
}

}  // namespace perdix::widgets
