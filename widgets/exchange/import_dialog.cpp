#include "widgets/exchange/import_dialog.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QDir>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QScrollArea>
#include <ranges>

#include "core/language/files.h"
#include "widgets/common/guarded.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/help/help_window.h"

namespace perdix::widgets {
namespace {

constexpr int mostFilesShown = 5;
constexpr int mostFindingsShown = 200;
constexpr QSize sizeInLines(46, 32);

std::vector<std::string> wordsIn(const QLineEdit* field) {
    std::vector<std::string> words;
    for (const QString& word : field->text().split(',')) {
        if (!word.trimmed().isEmpty()) words.push_back(word.trimmed().toStdString());
    }
    return words;
}

template <class Item>
void parseAll(const QLineEdit* field, const auto& parse, std::vector<Item>& items, Diagnostics& errors) {
    for (std::string word : wordsIn(field)) {
        std::erase(word, ' ');
        const Outcome<Item> item = parse(word);
        if (item.value) items.push_back(*item.value);
        std::ranges::copy(item.diagnostics, std::back_inserter(errors));
    }
}

QString markupOf(const Diagnostic& finding) {
    const SourceRange& range = finding.range;
    const QString place = range.known() ? QString("%1:%2").arg(toQString(range.file->path.filename().string()),
                                                               QString::number(range.start().line))
                                        : QString();
    return QString("<tr><td><nobr>%1&nbsp;&nbsp;</nobr></td><td>%2</td></tr>")
        .arg(place.toHtmlEscaped(), markup(asSentence(finding.message)));
}

}  // namespace

ImportDialog::ImportDialog(const QStringList& paths, exchange::Dialect dialect, QWidget* parent)
    : QDialog(parent),
      form_(new QFormLayout),
      files_(new QListWidget),
      dialect_(new QComboBox),
      summary_(makeLabel(TextRole::Heading)),
      findings_(makeLabel(TextRole::Body)) {
    setHelpPage(this, "reference/exchange.md");
    setWindowTitle(tr("Import"));
    setAttribute(Qt::WA_DeleteOnClose);
    listFiles(paths, dialect);
    dialect_->setAccessibleName(tr("Dialect"));
    dialect_->addItem(tr("Hydroflow"), static_cast<int>(exchange::Dialect::Hydroflow));
    dialect_->addItem(tr("Molly"), static_cast<int>(exchange::Dialect::Molly));
    dialect_->setCurrentIndex(dialect_->findData(static_cast<int>(dialect)));
    form_->addRow(tr("Files"), files_);
    form_->addRow(tr("Dialect"), dialect_);
    instances_ = addField(tr("Instances"), tr("One of each, or such as acceptor=3, replica=2"));
    connections_ = addField(tr("Connect"), tr("By their names, or such as vote=ballot, leader.ask=proxy.askU"));
    nodes_ = addField(tr("Nodes"), tr("The locations of the facts, or such as a, b, c"));
    outputs_ = addField(tr("Outputs"), tr("Relations to report to the client"));

    findings_->setAccessibleName(tr("What does not carry over"));
    QBoxLayout* sheet = makeSheet();
    sheet->addWidget(findings_);
    sheet->addStretch();
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    import_ = buttons->addButton(tr("Import"), QDialogButtonBox::AcceptRole);
    if (paths.size() == 1) {
        QPushButton* asItIs = buttons->addButton(tr("Open as it is"), QDialogButtonBox::ResetRole);
        asItIs->setAutoDefault(false);
        connect(asItIs, &QPushButton::clicked, this, &QDialog::reject);
        connect(asItIs, &QPushButton::clicked, this, &ImportDialog::openedAsItIs);
    }
    auto* column = new QVBoxLayout(this);
    column->addLayout(form_);
    column->addWidget(summary_);
    column->addWidget(makeScrollArea(sheet->parentWidget()), 1);
    column->addWidget(buttons);
    import_->setDefault(true);
    resize(sizeInLines * fontMetrics().height());

    pause_.setSingleShot(true);
    pause_.setInterval(std::chrono::milliseconds(200));
    connect(&pause_, &QTimer::timeout, this, &ImportDialog::translate);
    connect(files_, &QListWidget::itemChanged, this, &ImportDialog::translateSoon);
    connect(dialect_, &QComboBox::currentIndexChanged, this, &ImportDialog::translateSoon);
    connect(buttons, &QDialogButtonBox::accepted, this, &ImportDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    setMarkup(summary_, tr("Translating…"));
    translateSoon();
}

void ImportDialog::listFiles(const QStringList& paths, exchange::Dialect dialect) {
    const QFileInfo first(paths.front());
    QFileInfoList offered(paths.begin(), paths.end());
    if (paths.size() == 1 && dialect == exchange::Dialect::Hydroflow &&
        language::hasSuffix(toPath(paths.front()), ".rs"))
        offered = first.dir().entryInfoList({"*.rs"}, QDir::Files, QDir::Name);
    if (!offered.contains(first)) offered.prepend(first);
    for (const QFileInfo& file : offered) {
        auto* item = new QListWidgetItem(file.fileName(), files_);
        item->setData(Qt::UserRole, file.absoluteFilePath());
        item->setCheckState(Qt::Checked);
    }
    files_->setAccessibleName(tr("Files"));
    files_->setFixedHeight((std::min(files_->count(), mostFilesShown) * files_->sizeHintForRow(0)) +
                           fontMetrics().height() / 2);
}

QLineEdit* ImportDialog::addField(const QString& name, const QString& example) {
    auto* field = new QLineEdit;
    field->setAccessibleName(name);
    field->setPlaceholderText(example);
    form_->addRow(name, field);
    connect(field, &QLineEdit::textChanged, this, &ImportDialog::translateSoon);
    return field;
}

exchange::Dialect ImportDialog::dialect() const {
    return static_cast<exchange::Dialect>(dialect_->currentData().toInt());
}

Outcome<ImportDialog::Request> ImportDialog::readFields() const {
    Request request{{}, {dialect()}};
    Diagnostics errors;
    for (int row = 0; row < files_->count(); ++row) {
        const QListWidgetItem* item = files_->item(row);
        if (item->checkState() == Qt::Checked) request.files.push_back(toPath(item->data(Qt::UserRole).toString()));
    }
    if (request.files.empty()) errors = failure(tr("Tick a file to import."));
    if (dialect() == exchange::Dialect::Molly) {
        request.options.nodes = wordsIn(nodes_);
        request.options.outputs = wordsIn(outputs_);
    } else {
        parseAll(
            instances_, [](std::string_view word) { return exchange::parseInstanceCount(word); },
            request.options.instances, errors);
        parseAll(connections_, exchange::parseConnection, request.options.connections, errors);
    }
    return {errors.empty() ? std::optional(request) : std::nullopt, errors};
}

void ImportDialog::translateSoon() {
    for (QLineEdit* field : {instances_, connections_})
        form_->setRowVisible(field, dialect() == exchange::Dialect::Hydroflow);
    for (QLineEdit* field : {nodes_, outputs_}) form_->setRowVisible(field, dialect() == exchange::Dialect::Molly);
    translating_.cancel();
    text_.reset();
    import_->setEnabled(false);
    pause_.start();
}

void ImportDialog::translate() {
    const Outcome<Request> request = readFields();
    if (!request.value) return present({std::nullopt, request.diagnostics});
    translating_.start(
        [asked = *request.value] { return guarded([&] { return exchange::importFiles(asked.files, asked.options); }); },
        [this](const Outcome<std::string>& outcome) { present(outcome); });
}

void ImportDialog::present(const Outcome<std::string>& outcome) {
    text_ = outcome.value;
    import_->setEnabled(text_.has_value());
    const auto warnings =
        static_cast<std::size_t>(std::ranges::count(outcome.diagnostics, Severity::Warning, &Diagnostic::severity));
    setMarkup(summary_, !text_ ? tr("This cannot be imported")
                        : warnings == 0
                            ? tr("Everything carries over")
                            : tr("%1, each also a comment in the program").arg(countOf(warnings, "warning")));
    QString rows;
    for (const Diagnostic& finding : outcome.diagnostics | std::views::take(mostFindingsShown)) {
        if (text_ || finding.severity == Severity::Error) rows += markupOf(finding);
    }
    findings_->setText("<table cellspacing=3>" + rows + "</table>");
}

QString ImportDialog::suggestedPath() const {
    const std::vector<std::filesystem::path> files = readFields().value->files;
    const QFileInfo first(QFile::decodeName(files.front().c_str()));
    const bool isFolder = dialect() == exchange::Dialect::Hydroflow && files.size() > 1;
    const QString stem = first.dir().filePath(isFolder ? first.dir().dirName() : first.completeBaseName());
    QString path = stem + ".imported.ded";
    for (int number = 2; QFileInfo::exists(path); ++number)
        path = stem + ".imported" + QString::number(number) + ".ded";
    return path;
}

void ImportDialog::accept() {
    if (!text_) return;
    QDialog::accept();
    emit imported(suggestedPath(), toQString(*text_));
}

}  // namespace perdix::widgets
