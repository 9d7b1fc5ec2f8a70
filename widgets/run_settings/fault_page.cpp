#include <QAction>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

#include "core/engine/deployment.h"
#include "core/language/terms.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/run_settings/settings_page.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

constexpr double allMessages = 100;
constexpr double millisecondsInSecond = 1000;

QStringList nodesOf(const Program& program) {
    QStringList names;
    const Deployment deployment(program, 1);
    for (const NodeInfo& node : deployment.nodes()) {
        if (!node.isClient()) names << toQString(node.name);
    }
    return names;
}

QStringList channelsOf(const Program& program) {
    QStringList names;
    for (const Component& component : program.components) {
        for (const Rule& rule : component.rules) {
            if (rule.kind == RuleKind::Message) names << toQString(rule.head.name);
        }
    }
    for (const ClientInput* line : workloadsOf(program)) names << toQString(line->message.name);
    names.removeDuplicates();
    return names;
}

/// One fault, which reads as a sentence: "Pause [leader[0]] from [1 s] to [2 s]".
class FaultRow : public QWidget {
public:
    using Reader = std::function<void(const std::string& target, BenchmarkSettings&)>;

    FaultRow(const QString& verb, QComboBox* target, std::initializer_list<std::pair<QString, QWidget*>> numbers,
             Reader read)
        : target_(target), read_(std::move(read)) {
        auto* line = new QHBoxLayout(this);
        line->setContentsMargins({});
        auto* first = new QLabel(verb);
        keepCharactersWide(first, 8);
        line->addWidget(first);
        line->addWidget(target, 1);
        setFocusProxy(target);
        for (const auto& [word, field] : numbers) {
            line->addWidget(new QLabel(word));
            line->addWidget(field);
        }
        auto* remove = new QAction(iconOf(Icon::Remove), SettingsPage::tr("Remove this fault"), this);
        connect(remove, &QAction::triggered, this, &QObject::deleteLater);
        line->addWidget(makeToolButton(remove));
    }

    bool readInto(BenchmarkSettings& settings) const {
        const std::string target = target_->currentText().trimmed().toStdString();
        if (!target.empty()) read_(target, settings);
        return !target.empty();
    }

private:
    QComboBox* target_;
    Reader read_;
};

class FaultPage : public SettingsPage {
public:
    FaultPage(const BenchmarkSettings& settings, const Program* program)
        : nodes_(program != nullptr ? nodesOf(*program) : QStringList()),
          channels_(program != nullptr ? channelsOf(*program) : QStringList()),
          delay_(makeNumberField(tr("Link delay"), millisecondsInSecond * settings.linkDelay.count(),
                                 {millisecondsInSecond * longestLinkDelay.count(), tr(" ms"), 2})),
          retry_(makeTimeField(tr("Clients retry after"), settings.retryAfter.value_or(Seconds()))),
          hang_(makeTimeField(tr("A node hangs after"), settings.launch.hangAfter)) {
        delay_->setSpecialValueText(tr("None"));
        delay_->setToolTip(tr("Added to every message between two processes, so that each hop has a cost"));
        retry_->setSpecialValueText(tr("Automatic"));
        retry_->setToolTip(tr("A command that has waited so long is sent again. Automatic retries begin with a fault"));
        hang_->setToolTip(tr("A node that is silent for so long, and was not paused, ends the run"));
        for (QWidget* field : {delay_, retry_, hang_}) addField(field);

        auto* list = new QWidget;
        rows_ = makeColumn(list, 4);
        form().addRow(list);
        auto* adding = new QHBoxLayout;
        const std::string node = nodes_.value(0).toStdString();
        const Seconds start = settings.warmup + settings.duration / 3;
        adding->addWidget(makeAdder(tr("Kill a node"), Kill{node, start}));
        adding->addWidget(makeAdder(tr("Restart a node"), NodeRestart{node, start}));
        adding->addWidget(makeAdder(tr("Pause a node"), NodePause{node, start, start + settings.duration / 3}));
        adding->addWidget(makeAdder(tr("Drop messages"), ChannelLoss{channels_.value(0).toStdString(), 0.01}));
        adding->addStretch();
        form().addRow(adding);
        addNote(
            tr("Faults happen in each load, and their times count from the start of its warm-up. The tab Over time "
               "shows what they do."));

        for (const Kill& kill : settings.kills) add(kill);
        for (const NodeRestart& restart : settings.restarts) add(restart);
        for (const NodePause& pause : settings.pauses) add(pause);
        for (const ChannelLoss& loss : settings.losses) add(loss);
    }

    Diagnostics readInto(BenchmarkSettings& settings) const override {
        settings.linkDelay = Seconds(delay_->value() / millisecondsInSecond);
        settings.retryAfter = retry_->value() > 0 ? std::optional(Seconds(retry_->value())) : std::nullopt;
        settings.launch.hangAfter = Seconds(hang_->value());
        settings.kills.clear();
        settings.restarts.clear();
        settings.pauses.clear();
        settings.losses.clear();
        for (int index = 0; index < rows_->count(); ++index) {
            if (!static_cast<const FaultRow*>(rows_->itemAt(index)->widget())->readInto(settings))
                return failure(tr("Each fault needs a node or a channel"));
        }
        return {};
    }

private:
    static QDoubleSpinBox* makeTimeField(const QString& name, Seconds time) {
        return makeNumberField(name, time.count(), {longestRun.count(), tr(" s"), 2});
    }

    static QComboBox* makeTargetField(const QString& name, const QStringList& offered, const std::string& chosen) {
        QComboBox* field = makeEditableCombo(name, name);
        field->addItems(offered);
        field->setCurrentText(toQString(chosen));
        return field;
    }

    template <class Fault>
    QPushButton* makeAdder(const QString& text, const Fault& usual) {
        auto* button = new QPushButton(text);
        button->setAutoDefault(false);
        connect(button, &QPushButton::clicked, this, [this, usual] {
            add(usual);
            rows_->itemAt(rows_->count() - 1)->widget()->setFocus();
        });
        return button;
    }

    void add(const Kill& kill) {
        QDoubleSpinBox* time = makeTimeField(tr("Time of the kill"), kill.time);
        rows_->addWidget(new FaultRow(tr("Kill"), makeTargetField(tr("Node to kill"), nodes_, kill.node),
                                      {{tr("at"), time}}, [time](const std::string& node, BenchmarkSettings& settings) {
                                          settings.kills.push_back({node, Seconds(time->value())});
                                      }));
    }

    void add(const NodeRestart& restart) {
        QDoubleSpinBox* time = makeTimeField(tr("Time of the restart"), restart.time);
        rows_->addWidget(new FaultRow(tr("Restart"), makeTargetField(tr("Node to restart"), nodes_, restart.node),
                                      {{tr("at"), time}}, [time](const std::string& node, BenchmarkSettings& settings) {
                                          settings.restarts.push_back({node, Seconds(time->value())});
                                      }));
    }

    void add(const NodePause& pause) {
        QDoubleSpinBox* from = makeTimeField(tr("Start of the pause"), pause.from);
        QDoubleSpinBox* until = makeTimeField(tr("End of the pause"), pause.until);
        rows_->addWidget(new FaultRow(tr("Pause"), makeTargetField(tr("Node to pause"), nodes_, pause.node),
                                      {{tr("from"), from}, {tr("to"), until}},
                                      [from, until](const std::string& node, BenchmarkSettings& settings) {
                                          settings.pauses.push_back(
                                              {node, Seconds(from->value()), Seconds(until->value())});
                                      }));
    }

    void add(const ChannelLoss& loss) {
        QDoubleSpinBox* share =
            makeNumberField(tr("Share to drop"), allMessages * loss.share, {allMessages, tr("%"), 2});
        rows_->addWidget(new FaultRow(tr("Drop"), makeTargetField(tr("Channel"), channels_, loss.channel),
                                      {{tr("with a chance of"), share}},
                                      [share](const std::string& channel, BenchmarkSettings& settings) {
                                          settings.losses.push_back({channel, share->value() / allMessages});
                                      }));
    }

    QStringList nodes_;
    QStringList channels_;
    QDoubleSpinBox* delay_;
    QDoubleSpinBox* retry_;
    QDoubleSpinBox* hang_;
    QBoxLayout* rows_ = nullptr;
};

}  // namespace

SettingsPage* makeFaultPage(const BenchmarkSettings& settings, const Program* program) {
    return new FaultPage(settings, program);
}

}  // namespace perdix::widgets
