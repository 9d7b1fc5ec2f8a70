#include "widgets/verdict/verdict_pane.h"

#include <QAction>
#include <QCheckBox>
#include <QLabel>
#include <QProgressBar>
#include <QScrollArea>
#include <QSpinBox>
#include <QSplitter>
#include <QToolButton>

#include "core/measure/measurement.h"
#include "core/simulate/schedule.h"
#include "widgets/common/guarded.h"
#include "widgets/common/list_view.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

constexpr int mostTimerFirings = 20;
constexpr int mostSeconds = 3600;

QString headingOf(Flaw flaw) {
    switch (flaw) {
    case Flaw::NewHistory:
    case Flaw::NewOutcome: return VerdictPane::tr("Different");
    case Flaw::BrokenProperty: return VerdictPane::tr("A property is broken");
    case Flaw::Failure: return VerdictPane::tr("A calculation fails");
    case Flaw::LateLog: return VerdictPane::tr("A log comes too late");
    case Flaw::Livelock: return VerdictPane::tr("It never goes quiet");
    case Flaw::Starvation: break;
    }
    return VerdictPane::tr("An answer never comes");
}

QString headingOf(const Verification& verification, bool compares) {
    if (verification.verdict == Verdict::Undecided) return VerdictPane::tr("Undecided");
    if (verification.verdict == Verdict::Different) {
        return verification.counterexample ? headingOf(verification.counterexample->flaw)
                                           : VerdictPane::tr("A counterexample was found");
    }
    const QString heading = compares ? VerdictPane::tr("Equivalent") : VerdictPane::tr("Properties hold");
    return verification.unexercised.empty() ? heading : VerdictPane::tr("%1, as far as tested").arg(heading);
}

/// "Line 3: ", with the name of an included file. Empty for no place.
QString placeOf(const SourceRange& range, const DocumentSnapshot& snapshot) {
    if (!range.known()) return {};
    const int line = range.start().line;
    if (range.file == snapshot.source) return VerdictPane::tr("Line %1: ").arg(line);
    return VerdictPane::tr("%1, line %2: ").arg(toQString(range.file->path.filename().string())).arg(line);
}

QString lineOf(const CheckedProperty& property, const DocumentSnapshot& snapshot) {
    const QString status = property.status == PropertyStatus::Held        ? VerdictPane::tr("✓ Held.")
                           : property.status == PropertyStatus::Undecided ? VerdictPane::tr("? Undecided.")
                           : !property.inOther || property.inOriginal == property.inOther ? VerdictPane::tr("✗ Broken.")
                           : property.inOriginal == PropertyStatus::Broken
                               ? VerdictPane::tr("✗ Broken in the original.")
                               : VerdictPane::tr("✗ Broken by the steps.");
    const QString name = toQString(property.name);
    return status + ' ' + placeOf(property.range, snapshot) + (name.startsWith(".never ") ? '`' + name + '`' : name);
}

QStringList propertiesOf(const Verification& verification, const DocumentSnapshot& snapshot) {
    QStringList lines;
    for (const CheckedProperty& property : verification.properties) lines << lineOf(property, snapshot);
    return lines;
}

QString effortOf(const Verification& verification) {
    QString effort = VerdictPane::tr("States explored: %1.").arg(toQString(formatCount(verification.states)));
    if (!verification.counterexample) return effort;
    return effort + ' ' +
           (verification.counterexample->shortest ? VerdictPane::tr("No counterexample is shorter.")
                                                  : VerdictPane::tr("There may be a shorter counterexample."));
}

QStringList cautionsOf(const Verification& verification, const DocumentSnapshot& snapshot) {
    QStringList cautions;
    if (rewrite::isUnsafe(snapshot.current) && verification.verdict != Verdict::Different) {
        cautions << VerdictPane::tr(
            "The program is still unsafe: other `.send` lines may show what the forced step breaks.");
    }
    if (snapshot.skippedSteps() > 0)
        cautions << VerdictPane::tr("This leaves out %1.").arg(countOf(snapshot.skippedSteps(), "skipped step"));
    for (const Diagnostic& warning : verification.warnings) cautions << asSentence(warning.message);
    for (const Unexercised& gap : verification.unexercised)
        cautions << placeOf(gap.range, snapshot) + asSentence(gap.explanation);
    for (const Counterexample& further : verification.furtherCounterexamples) {
        if (further.flaw == Flaw::BrokenProperty) continue;
        cautions << (further.side == Side::Original ? VerdictPane::tr("Also, in a run of the original, %1.")
                                                    : VerdictPane::tr("Also, in a run of the rewritten program, %1."))
                        .arg(toQString(further.explanation));
    }
    return cautions;
}

workspace::StoredVerdict recordOf(const Verification& found, const DocumentSnapshot& checked) {
    workspace::StoredVerdict verdict{checked.source->text, printRecipe(checked.current.steps()), found.verdict,
                                     found.summary, found.states};
    for (const QString& caution : cautionsOf(found, checked)) verdict.notes.push_back(caution.toStdString());
    for (const QString& property : propertiesOf(found, checked)) verdict.notes.push_back(property.toStdString());
    verdict.notes.insert(verdict.notes.end(), found.bounds.begin(), found.bounds.end());
    verdict.included = checked.included;
    return verdict;
}

QString bulletsOf(const std::vector<std::string>& sentences) {
    QStringList lines;
    for (const std::string& sentence : sentences) lines << "• " + toQString(sentence);
    return lines.join('\n');
}

std::vector<ListRow> rowsOf(const std::vector<HistoryEntry>& history) {
    std::vector<ListRow> rows;
    for (const HistoryEntry& entry : history) {
        const QString text = toQString(toString(entry));
        rows.push_back(
            {entry.to ? iconOf(Icon::Collapsed, &Colors::accent) : iconOf(Icon::Back, &Colors::good), text, {}, text});
    }
    return rows;
}

}  // namespace

VerdictPane::VerdictPane(Document& document)
    : document_(document),
      verify_(new QAction(this)),
      showTrace_(new QAction(tr("Show in the trace"), this)),
      anyTick_(new QCheckBox(tr("Any tick"))),
      timerFirings_(new QSpinBox),
      seconds_(new QSpinBox),
      outdated_(new Banner(Banner::Tone::Warning)),
      verdict_(makeLabel(TextRole::Figure)),
      summary_(makeLabel(TextRole::Body)),
      cautions_(makeLabel(TextRole::Caution)),
      properties_(makeLabel(TextRole::Body)),
      bounds_(makeLabel(TextRole::Quiet)),
      progress_(new QProgressBar),
      history_(new ListModel),
      historyBox_(new QWidget) {
    verify_->setShortcut(Qt::Key_F7);
    verify_->setToolTip(
        tr("Explores every schedule of the scenario, to compare the rewritten program with the original, and to check "
           ".never lines (F7)"));
    stack(historyBox_, {makePaneHeader(tr("What the client sees"), {nullptr, makeToolButton(showTrace_)}),
                        new ListView(history_, tr("History"), tr("Nothing."))});
    stack(this, {makeOptions(), outdated_, makeSplitter(Qt::Horizontal, {{makeReport(), 806}, {historyBox_, 560}})});

    connect(verify_, &QAction::triggered, this, [this] { checking_.running() ? checking_.interrupt() : start(); });
    connect(showTrace_, &QAction::triggered, this,
            [this] { emit counterexampleChosen(checked_, *result_.value->counterexample); });
    connect(&document, &Document::evaluated, this, &VerdictPane::refresh);
    connect(&document, &Document::wasReset, this, [this] {
        checking_.cancel();
        checked_.reset();
        recalled_.reset();
        result_ = {};
        showResult();
    });
    showResult();
}

QWidget* VerdictPane::makeOptions() {
    const VerifyOptions defaults;
    anyTick_->setToolTip(tr("Lets nodes take input before they have settled"));
    timerFirings_->setAccessibleName(tr("Timer firings"));
    timerFirings_->setPrefix(tr("Each timer fires up to "));
    timerFirings_->setSuffix(QStringLiteral("×"));
    timerFirings_->setMaximum(mostTimerFirings);
    timerFirings_->setValue(defaults.timerFirings);
    seconds_->setAccessibleName(tr("Time limit"));
    seconds_->setPrefix(tr("Search for up to "));
    seconds_->setSuffix(tr(" s"));
    seconds_->setRange(1, mostSeconds);
    seconds_->setValue(static_cast<int>(defaults.maxTime.count()));
    return makePaneHeader({}, {nullptr, new QLabel(tr("Next check:")), seconds_, timerFirings_, anyTick_});
}

QWidget* VerdictPane::makeReport() {
    progress_->setAccessibleName(tr("The checker is running"));
    progress_->setRange(0, 0);
    QBoxLayout* text = makeSheet();
    for (QWidget* part :
         std::initializer_list<QWidget*>{verdict_, summary_, progress_, cautions_, properties_, bounds_})
        text->addWidget(part);
    text->addStretch();
    return makeScrollArea(text->parentWidget());
}

void VerdictPane::start() {
    document_.whenCurrent(this, [this](const SnapshotPtr& snapshot) { check(snapshot); });
}

void VerdictPane::check(const SnapshotPtr& snapshot) {
    VerifyOptions options;
    options.simulation.pacing = anyTick_->isChecked() ? Pacing::AnyTick : Pacing::Settling;
    options.timerFirings = timerFirings_->value();
    options.maxTime = std::chrono::seconds(seconds_->value());
    options.onProgress = [this](std::size_t states) {
        QMetaObject::invokeMethod(this, [this, states] {
            if (checking_.running())
                setMarkup(summary_, tr("Exploring schedules: %1 states so far.").arg(toQString(formatCount(states))));
        });
    };
    checking_.start(
        [snapshot, options](const std::stop_token& stop) {
            VerifyOptions stoppable = options;
            stoppable.stop = stop;
            const ProgramPtr other = snapshot->rewritten() ? snapshot->current.expanded() : nullptr;
            return guarded([&] { return verify(snapshot->original.expanded(), other, stoppable); });
        },
        [this](const Outcome<Verification>& outcome) {
            result_ = outcome;
            showResult();
            announceResult();
            showTrace_->trigger();
        });
    checked_ = snapshot;
    recalled_.reset();
    result_ = {};
    showResult();
    emit started();
}

void VerdictPane::announceResult() {
    if (!result_.value) return;
    const Verification& found = *result_.value;
    const workspace::StoredVerdict verdict = recordOf(found, *checked_);
    emit concluded(verdict);
    if (const std::optional<Counterexample>& flaw = found.counterexample) {
        const QString title = tr("Counterexample. %1").arg(asSentence(flaw->explanation));
        emit counterexampleFound({verdict.source, verdict.recipe, flaw->side, title.toStdString(),
                                  simulate::printSchedule(*flaw->trace), verdict.included});
    }
}

std::optional<workspace::StoredVerdict> VerdictPane::currentVerdict() const {
    if (!result_.value || !document_.matches(*checked_)) return std::nullopt;
    return recordOf(*result_.value, *checked_);
}

void VerdictPane::recall(const workspace::StoredVerdict& verdict) {
    if (checking_.running()) return;
    checked_.reset();
    result_ = {};
    recalled_ = verdict;
    showResult();
    const Verification found{verdict.verdict, verdict.summary, verdict.states};
    setMarkup(verdict_, headingOf(found, !verdict.recipe.empty()));
    setMarkup(summary_, toQString(found.summary) + '\n' + effortOf(found));
    setMarkup(cautions_, bulletsOf(verdict.notes));
}

void VerdictPane::refresh() {
    const bool running = checking_.running();
    verify_->setText(running ? tr("Stop &verifying") : tr("&Verify"));
    verify_->setIcon(running ? iconOf(Icon::Stop, &Colors::bad) : iconOf(Icon::Verify));
    verify_->setEnabled(running || (document_.snapshot() && !document_.stale()));
    if (recalled_) return outdated_->setMessage(tr("This verdict is from the history, and may be of another program."));
    const bool outdated = checked_ && !document_.busy() && !document_.matches(*checked_);
    outdated_->setMessage(outdated ? tr("This verdict is of an earlier program: the source or the steps have changed.")
                                   : QString());
}

void VerdictPane::showResult() {
    refresh();
    const std::optional<Verification>& found = result_.value;
    const bool hasCounterexample = found && found->counterexample;
    progress_->setVisible(checking_.running());
    showTrace_->setEnabled(hasCounterexample);
    historyBox_->setVisible(hasCounterexample);
    history_->setRows(hasCounterexample ? rowsOf(found->counterexample->history) : std::vector<ListRow>());
    setMarkup(verdict_, found ? headingOf(*found, checked_->rewritten()) : QString());
    setMarkup(cautions_, found ? cautionsOf(*found, *checked_).join('\n') : reasonOf(result_.diagnostics));
    setMarkup(properties_, found ? propertiesOf(*found, *checked_).join('\n') : QString());
    setMarkup(bounds_, found ? bulletsOf(found->bounds) : QString());
    setMarkup(summary_,
              found                 ? toQString(found->summary) + '\n' + effortOf(*found)
              : checking_.running() ? tr("Exploring schedules.")
              : checked_            ? tr("Nothing was checked.")
                         : tr("Verify plays the `.send` lines on every schedule. It checks that the rewritten program "
                              "shows a client nothing that the original could not, and that each `.never` holds."));
    emit changed();
}

}  // namespace perdix::widgets
