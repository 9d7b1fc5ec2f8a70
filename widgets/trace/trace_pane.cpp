#include "widgets/trace/trace_pane.h"

#include <QCheckBox>
#include <QClipboard>
#include <QComboBox>
#include <QFileInfo>
#include <QGuiApplication>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QSpinBox>
#include <QSplitter>
#include <QToolButton>
#include <limits>

#include "core/language/files.h"
#include "core/simulate/schedule.h"
#include "widgets/common/dialogs.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/playback.h"
#include "widgets/document/wording.h"
#include "widgets/theme/icons.h"
#include "widgets/trace/flight_list.h"
#include "widgets/trace/trace_view.h"

namespace perdix::widgets {
namespace {

constexpr int filterCharacters = 22;
/// More than this of an event would not fit on any screen.
constexpr qsizetype longestEvent = 400;

QString scheduleFilter() {
    return TracePane::tr("Schedules (*.schedule);;All files (*)");
}

QString noticeOf(const Playback& playback) {
    if (!playback.recording()) return {};
    QStringList sentences{playback.recording()->remark};
    if (playback.outdated()) sentences.prepend(TracePane::tr("This run is of an earlier program."));
    for (const Diagnostic& failure : playback.trace()->failures) sentences << asSentence(failure.message);
    const QStringList& broken = playback.recording()->brokenProperties.at(playback.recording()->side);
    if (!playback.recording()->remarkIsOfProperty) sentences << broken;
    if (playback.trace()->executable->program().syntax.scenario.empty() && playback.recording()->seeded) {
        sentences << TracePane::tr("The program has no `.send` lines. Send an input yourself, and play on.");
    }
    return sentences.join(' ').trimmed();
}

}  // namespace

TracePane::TracePane(const Document& document, Playback& playback)
    : document_(document),
      playback_(playback),
      simulate_(new QAction(iconOf(Icon::Simulate), tr("S&imulate"), this)),
      play_(new QAction(this)),
      playOn_(new QAction(this)),
      goToFlaw_(new QAction(tr("Go to the flaw"), this)),
      event_(makeLabel(TextRole::Body)),
      side_(new QComboBox),
      seed_(new QSpinBox),
      anyTick_(new QCheckBox(tr("Any tick"))),
      notice_(new Banner(Banner::Tone::Warning)) {
    simulate_->setShortcut(Qt::Key_F6);
    simulate_->setToolTip(tr("Plays the scenario in one process, on the schedule that the seed gives (F6)"));
    auto* view = new TraceView(playback);
    auto* flights = new FlightList(playback);
    QPushButton* flaw = makeButton(goToFlaw_);
    notice_->addButton(flaw);
    QLineEdit* filter = makeFilterField(tr("Filter the messages"), tr("Filter messages"));
    filter->setToolTip(
        markup(tr("Shows the messages that have all these words in their fact, sender or receiver. "
                  "`a|b` means either word, and `-a` leaves out what has that word.")));
    filter->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
    keepCharactersWide(filter, filterCharacters);
    auto* diagram = new QWidget;
    stack(diagram, {view, makeStrip({event_, filter})});
    stack(this, {makeControls(), notice_, makeSplitter(Qt::Horizontal, {{diagram, 780}, {flights, 286}})});

    connect(simulate_, &QAction::triggered, this, &TracePane::simulate);
    connect(filter, &QLineEdit::textChanged, this, [view, flights](const QString& text) {
        view->setFilter(MessageFilter(text));
        flights->setFilter(MessageFilter(text));
    });
    connect(view, &TraceView::messageChosen, flights, &FlightList::choose);
    connect(flights, &FlightList::chosenChanged, view, &TraceView::markMessage);
    connect(goToFlaw_, &QAction::enabledChanged, flaw, &QWidget::setVisible);
    connect(goToFlaw_, &QAction::triggered, this,
            [this] { playback_.goToStep(playback_.recording()->flawSteps.at(playback_.recording()->side)); });
    connect(&playback, &Playback::animated, this, &TracePane::showPlaying);
    connect(&playback, &Playback::changed, this, &TracePane::refresh);
    connect(&playback, &Playback::moved, this, &TracePane::showStep);
    connect(&playback, &Playback::failed, notice_, &Banner::setMessage);
    refresh();
    showStep();
    showPlaying();
}

QWidget* TracePane::makeControls() {
    const auto stepper = [this](Icon icon, const QString& text, QList<QAction*>& group, auto target) {
        group << new QAction(iconOf(icon), text, this);
        connect(group.last(), &QAction::triggered, this,
                [this, target] { playback_.goToStep(target(playback_.step())); });
        return makeToolButton(group.last());
    };
    QWidget* first = stepper(Icon::First, tr("Go to the start"), backwards_, [](std::size_t) { return 0; });
    QWidget* back = stepper(Icon::Back, tr("Step back"), backwards_, [](std::size_t step) { return step - 1; });
    QWidget* forward =
        stepper(Icon::Collapsed, tr("Step forward"), forwards_, [](std::size_t step) { return step + 1; });
    QWidget* last = stepper(Icon::Last, tr("Go to the end"), forwards_, [](std::size_t) { return SIZE_MAX; });
    backwards_.last()->setShortcut(Qt::CTRL | Qt::Key_F10);
    forwards_.first()->setShortcut(Qt::Key_F10);
    play_->setShortcut(Qt::Key_F9);
    needRun_ << play_;
    connect(play_, &QAction::triggered, this, [this] { playback_.setPlaying(!playback_.playing()); });
    playOn_->setToolTip(tr("Plays the rest of the scenario afresh from this step, and leaves held messages in flight"));
    connect(playOn_, &QAction::triggered, this, [this] { playback_.busy() ? playback_.stop() : playback_.playOn(); });

    event_->setWordWrap(false);
    event_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    side_->setAccessibleName(tr("Program"));
    side_->addItems({tr("Original"), tr("Rewritten")});
    side_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    connect(side_, &QComboBox::activated, this, [this](int index) { playback_.showSide(static_cast<Side>(index)); });
    seed_->setAccessibleName(tr("Seed"));
    seed_->setPrefix(tr("seed "));
    seed_->setMaximum(std::numeric_limits<int>::max());
    seed_->setMaximumWidth(seed_->fontMetrics().horizontalAdvance(tr("seed 0000000")));
    seed_->setKeyboardTracking(false);
    anyTick_->setToolTip(tr("Lets nodes take input before they have settled"));
    connect(seed_, &QSpinBox::valueChanged, this, &TracePane::simulate);
    connect(anyTick_, &QCheckBox::clicked, this, &TracePane::simulate);
    return makePaneHeader({}, {first, back, makeToolButton(play_), forward, last, makeSpeedChoice(), nullptr,
                               makeToolButton(playOn_), side_, seed_, anyTick_, makeScheduleButton()});
}

QWidget* TracePane::makeSpeedChoice() {
    auto* speed = new QComboBox;
    speed->setAccessibleName(tr("Speed"));
    speed->setToolTip(tr("How many steps are played in a second"));
    for (const double steps : {0.25, 0.5, 1.0, 2.0, 5.0, 20.0}) speed->addItem(tr("%1/s").arg(steps), steps);
    speed->setCurrentIndex(speed->findData(playback_.speed()));
    connect(speed, &QComboBox::activated, this, [this, speed] { playback_.setSpeed(speed->currentData().toDouble()); });
    return speed;
}

QWidget* TracePane::makeScheduleButton() {
    auto* menu = new QMenu(this);
    needRun_ << menu->addAction(tr("&Copy"), [this] {
        QGuiApplication::clipboard()->setText(toQString(simulate::printSchedule(*playback_.trace())));
    });
    menu->addAction(tr("&Paste and replay"), [this] { playback_.replay(QGuiApplication::clipboard()->text()); });
    needRun_ << menu->addAction(tr("&Keep in the history…"), this, &TracePane::keepSchedule);
    needRun_ << menu->addAction(tr("&Save…"), this, &TracePane::saveSchedule);
    menu->addAction(tr("&Open and replay…"), [this] {
        askToOpen(window(), {tr("Open schedule"), scheduleFilter(), QFileInfo(document_.path()).path()},
                  [this](const QString& path) { openSchedule(path); });
    });
    auto* button = new QPushButton(tr("Schedule"));
    button->setProperty("role", "menu");
    button->setMenu(menu);
    connect(simulate_, &QAction::enabledChanged, button, &QWidget::setEnabled);
    return button;
}

void TracePane::simulate() {
    playback_.simulate(
        {static_cast<std::uint64_t>(seed_->value()), anyTick_->isChecked() ? Pacing::AnyTick : Pacing::Settling});
}

void TracePane::openSchedule(const QString& path) {
    const Outcome<SourcePtr> source = language::readSource(toPath(path));
    if (succeeded(window(), tr("The schedule could not be opened."), source.diagnostics))
        playback_.replay(toQString((*source.value)->text));
}

void TracePane::saveSchedule() {
    askToSave(window(), {tr("Save schedule"), scheduleFilter(), document_.pathWith(".schedule")},
              [this, trace = playback_.trace()](const QString& path) {
                  succeeded(window(), tr("The schedule could not be saved."),
                            language::writeFile(toPath(path), simulate::printSchedule(*trace), document_.inputFiles()));
              });
}

void TracePane::keepSchedule() {
    askForText(window(), tr("Title of this schedule"), {}, [this, run = *playback_.recording()](const QString& text) {
        const QString title = text.simplified().isEmpty() ? tr("A schedule") : text.simplified();
        emit scheduleKept({run.snapshot->source->text, printRecipe(run.snapshot->current.steps()), run.side,
                           title.toStdString(), simulate::printSchedule(*run.shown()), run.snapshot->included});
    });
}

void TracePane::refresh() {
    const std::optional<Recording>& recording = playback_.recording();
    simulate_->setEnabled(document_.snapshot() && !document_.stale());
    playOn_->setText(playback_.busy() ? tr("Stop") : tr("Play on"));
    playOn_->setEnabled(recording || playback_.busy());
    for (QAction* action : std::as_const(needRun_)) action->setEnabled(recording.has_value());
    goToFlaw_->setEnabled(recording && recording->flawSteps.contains(recording->side));
    notice_->setMessage(noticeOf(playback_));
    side_->setVisible(recording && recording->rewritten);
    if (!recording || playback_.busy()) return;
    side_->setItemText(static_cast<int>(Side::Other), markedIfUnsafe(tr("Rewritten"), recording->snapshot->current));
    side_->setCurrentIndex(static_cast<int>(recording->side));
    const SimulationOptions& options = playback_.trace()->options;
    const QSignalBlocker quiet(seed_);
    seed_->setValue(static_cast<int>(std::min<std::uint64_t>(options.seed, seed_->maximum())));
    anyTick_->setChecked(options.pacing == Pacing::AnyTick);
}

void TracePane::showPlaying() {
    const QString text = playback_.playing() ? tr("Pause") : tr("Play");
    if (text == play_->text()) return;
    play_->setText(text);
    play_->setToolTip(
        tr("%1 the run, here and on the graph (F9)").arg(playback_.playing() ? tr("Pauses") : tr("Plays")));
    play_->setIcon(iconOf(playback_.playing() ? Icon::Hold : Icon::Run, &Colors::accent));
}

void TracePane::showStep() {
    const TracePtr trace = playback_.trace();
    const std::size_t step = playback_.step();
    for (QAction* action : std::as_const(backwards_)) action->setEnabled(trace && step > 0);
    for (QAction* action : std::as_const(forwards_)) action->setEnabled(trace && step < trace->events.size());
    if (!trace) return event_->clear();
    const QString event = step > 0 ? codeMarkup(toQString(simulate::describeEvent(*trace, step - 1)).left(longestEvent))
                                   : markup(tr("Press ▶ to play the run."));
    event_->setText("<b>" + tr("Step %1 of %2").arg(step).arg(trace->events.size()) + "</b>&nbsp; " + event);
    event_->setToolTip(event);
}

}  // namespace perdix::widgets
