#include <QComboBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QProcess>
#include <QPushButton>

#include "widgets/common/dialogs.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/run_settings/settings_page.h"

namespace perdix::widgets {
namespace {

QLineEdit* makeTextField(const QString& name, const std::string& text, const QString& placeholder) {
    auto* field = new QLineEdit(toQString(text));
    field->setAccessibleName(name);
    field->setPlaceholderText(placeholder);
    return field;
}

/// As `QProcess::splitCommand` reads them.
std::string joinWords(const std::vector<std::string>& words) {
    QStringList quoted;
    for (const std::string& word : words) {
        const QString text = toQString(word).replace('"', QString(3, '"'));
        quoted << (text.contains(' ') ? '"' + text + '"' : text);
    }
    return quoted.join(' ').toStdString();
}

std::optional<std::filesystem::path> pathIn(const QLineEdit* field) {
    const QString text = field->text().trimmed();
    return field->isEnabled() && !text.isEmpty() ? std::optional(toPath(text)) : std::nullopt;
}

class HostPage : public SettingsPage {
public:
    explicit HostPage(const HostSettings& hosts)
        : hostFile_(makeTextField(tr("Host file"), hosts.hostFile.value_or(""), tr("None"))),
          address_(makeTextField(tr("Address of this machine"), hosts.address ? toString(*hosts.address) : "",
                                 tr("That of its first interface"))),
          binary_(makeTextField(tr("perdix on the hosts"), hosts.binary.value_or(""), tr("At the same path as here"))),
          options_(makeTextField(tr("Options for the launcher"), joinWords(hosts.options), tr("None"))) {
        launcher_->setAccessibleName(tr("Launcher"));
        for (const LauncherInfo& info : allLaunchers()) {
            const QString title = toQString(std::string(info.title));
            launcher_->addItem(info.program.empty() ? title
                                                    : tr("%1 (%2)").arg(title, toQString(std::string(info.program))));
        }
        launcher_->setCurrentIndex(static_cast<int>(hosts.launcher));
        auto* browse = new QPushButton(tr("Browse…"));
        browse->setAutoDefault(false);
        hostFileRow_ = sideBySide({hostFile_, browse}, 6);

        addField(launcher_);
        form().addRow(hostFile_->accessibleName(), hostFileRow_);
        for (QWidget* field : {address_, binary_, options_}) addField(field);
        addNote(
            tr("The launcher places and starts the nodes, and is asked for a core for each unless you set a CPU "
               "share. The hosts need only the `perdix` command, and must reach each other and this machine."));

        connect(launcher_, &QComboBox::currentIndexChanged, this, [this] { enableFields(); });
        connect(browse, &QPushButton::clicked, this, [this] {
            askToOpen(this, {tr("Choose a host file"), tr("All files (*)"), hostFile_->text()},
                      [this](const QString& path) { hostFile_->setText(path); });
        });
        enableFields();
    }

    Diagnostics readInto(BenchmarkSettings& settings) const override {
        HostSettings& hosts = settings.launch.hosts;
        hosts = {.launcher = launcher(), .hostFile = pathIn(hostFile_), .binary = pathIn(binary_)};
        if (launcher() == Launcher::Local) return {};
        for (const QString& word : QProcess::splitCommand(options_->text()))
            hosts.options.push_back(word.toStdString());
        const QString address = address_->text().trimmed();
        hosts.address = parseHostAddress(address.toStdString());
        if (address.isEmpty() || hosts.address) return {};
        return failure(tr("`%1` is not an IPv4 address of this machine").arg(address));
    }

private:
    Launcher launcher() const { return static_cast<Launcher>(launcher_->currentIndex()); }

    void enableFields() {
        const auto enable = [this](QWidget* field, bool enabled) {
            field->setEnabled(enabled);
            form().labelForField(field)->setEnabled(enabled);
        };
        enable(hostFileRow_, launcher() == Launcher::Mpi);
        for (QWidget* field : {address_, binary_, options_}) enable(field, launcher() != Launcher::Local);
    }

    QComboBox* launcher_ = new QComboBox;
    QLineEdit* hostFile_;
    QWidget* hostFileRow_ = nullptr;
    QLineEdit* address_;
    QLineEdit* binary_;
    QLineEdit* options_;
};

}  // namespace

SettingsPage* makeHostPage(const HostSettings& hosts) {
    return new HostPage(hosts);
}

}  // namespace perdix::widgets
