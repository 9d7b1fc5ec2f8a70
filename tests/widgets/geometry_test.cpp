// The graph never lies: no two edges share a stretch, and none crosses a box that it does not touch.
#include <QDir>
#include <QSignalSpy>
#include <QTest>
#include <cmath>

#include "core/language/files.h"
#include "core/rewrite/apply.h"
#include "tests/random/protocols.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "widgets/common/text.h"
#include "widgets/exchange/graph_picture.h"
#include "widgets/layout/layout_process.h"

namespace perdix::test::geometry_test {

using namespace widgets;

namespace {

/// Two lines share a stretch if they are this near for this long. Lines that cross at 16 degrees or more do not.
constexpr double nearness = 2;
constexpr int longestMeeting = 14;

constexpr QSizeF laptop(660, 560);
constexpr QSizeF desktop(930, 880);

/// A point for each pixel of its length.
std::vector<QPointF> pointsOn(const QPainterPath& path) {
    std::vector<QPointF> points;
    const QPolygonF line = path.toSubpathPolygons().value(0);
    double ahead = 0;
    for (qsizetype index = 1; index < line.size(); ++index) {
        const QLineF piece(line[index - 1], line[index]);
        for (; ahead < piece.length(); ++ahead) points.push_back(piece.pointAt(ahead / piece.length()));
        ahead -= piece.length();
    }
    return points;
}

QString nameOf(const Diagram& diagram, const DiagramEdge& edge) {
    return diagram.nodes[edge.from].label + " -> " + diagram.nodes[edge.to].label;
}

/// Finds the edges near a point.
class Ink {
public:
    void add(QPointF point, int edge) { squares_.insert(squareOf(point), {point, edge}); }

    std::set<int> edgesNear(QPointF point) const {
        std::set<int> edges;
        for (const int x : {-1, 0, 1}) {
            for (const int y : {-1, 0, 1}) {
                for (auto [dot, end] = squares_.equal_range(squareOf(point) + QPoint(x, y)); dot != end; ++dot) {
                    if (QLineF(point, dot->first).length() <= nearness) edges.insert(dot->second);
                }
            }
        }
        return edges;
    }

private:
    static QPoint squareOf(QPointF point) { return {qFloor(point.x() / nearness), qFloor(point.y() / nearness)}; }

    QMultiHash<QPoint, std::pair<QPointF, int>> squares_;
};

QString sharedStretchIn(const Diagram& diagram) {
    Ink ink;
    for (int index = 0; const DiagramEdge& edge : diagram.edges) {
        const std::vector<QPointF> points = pointsOn(edge.path);
        std::map<int, int> together;
        for (const QPointF point : points) {
            const std::set<int> near = ink.edgesNear(point);
            std::erase_if(together, [&](const auto& entry) { return !near.contains(entry.first); });
            for (const int other : near) {
                if (++together[other] > longestMeeting)
                    return nameOf(diagram, edge) + " shares a stretch with " + nameOf(diagram, diagram.edges[other]);
            }
        }
        for (const QPointF point : points) ink.add(point, index);
        ++index;
    }
    return {};
}

/// An edge may not cross even its own boxes, and may enter only the frames of its ends.
QString crossedBoxIn(const Diagram& diagram) {
    for (const DiagramEdge& edge : diagram.edges) {
        const std::vector<QPointF> points = pointsOn(edge.path);
        const QRectF around = edge.path.controlPointRect().adjusted(-1, -1, 1, 1);
        const auto crosses = [&](const QRectF& box) {
            const QRectF inside = box.adjusted(1, 1, -1, -1);
            return around.intersects(inside) &&
                   std::ranges::any_of(points, [&](QPointF point) { return inside.contains(point); });
        };
        for (int node = 0; std::cmp_less(node, diagram.nodes.size()); ++node) {
            if (crosses(diagram.boxOf(node))) return nameOf(diagram, edge) + " crosses " + diagram.nodes[node].label;
        }
        for (int index = 0; const DiagramFrame& frame : diagram.frames) {
            const bool own = index == diagram.nodes[edge.from].frame || index == diagram.nodes[edge.to].frame;
            if (!own && crosses(frame.bounds)) return nameOf(diagram, edge) + " crosses " + frame.name;
            ++index;
        }
        for (const DiagramBadge& badge : diagram.badges) {
            if (crosses(badge.bounds)) return nameOf(diagram, edge) + " crosses " + badge.label;
        }
    }
    return {};
}

QString looseEdgeIn(const Diagram& diagram) {
    const auto touches = [&](int node, QPointF end) {
        return diagram.boxOf(node).adjusted(-1, -1, 1, 1).contains(end);
    };
    for (const DiagramEdge& edge : diagram.edges) {
        if (!touches(edge.from, edge.path.elementAt(0)) || !touches(edge.to, edge.path.currentPosition()))
            return nameOf(diagram, edge) + " is loose";
    }
    return {};
}

/// Empty if the picture tells the truth.
QString lieIn(const Diagram& diagram) {
    return sharedStretchIn(diagram) + crossedBoxIn(diagram) + looseEdgeIn(diagram);
}

Diagram laidOut(const Variant& variant, const DiagramOptions& options, QSizeF room) {
    Diagram diagram(variant, options);
    LayoutProcess process(qEnvironmentVariable("PERDIX_BIN_DIR") + "/perdix-layout");
    QEventLoop loop;
    QString failure;
    QObject::connect(&process, &LayoutProcess::finished, [&](const Layout& layout) { diagram.place(layout); });
    QObject::connect(&process, &LayoutProcess::finished, &loop, &QEventLoop::quit);
    QObject::connect(&process, &LayoutProcess::failed, [&](const QString& reason) { failure = reason; });
    QObject::connect(&process, &LayoutProcess::failed, &loop, &QEventLoop::quit);
    process.start(diagram.layoutRequest(room));
    if (process.running()) loop.exec();
    if (!failure.isEmpty()) throw std::runtime_error(failure.toStdString());
    return diagram;
}

/// In each way that the window can show it. A picture of a lie is saved, if PERDIX_SCREENSHOTS names a folder.
QString lieAbout(const Variant& variant) {
    const std::string first = variant.folded().component(ComponentId(0)).name;
    const std::vector<std::tuple<QString, DiagramOptions, QSizeF>> views{
        {"unfolded", {.candidates = survey(variant).candidates}, laptop},
        {"with generated rules", {.machinery = Machinery::Shown}, desktop},
        {"folded", {Folding{.foldsMost = true}}, laptop},
        {"grouped, with the others folded", {Folding{true, {first}, true}}, desktop}};
    for (const auto& [name, options, room] : views) {
        const Diagram diagram = laidOut(variant, options, room);
        const QString lie = lieIn(diagram);
        if (lie.isEmpty()) continue;
        if (const QString folder = qEnvironmentVariable("PERDIX_SCREENSHOTS"); !folder.isEmpty())
            QImage::fromData(pictureOf(diagram, exchange::PictureFormat::Png).bytes)
                .save(QDir(folder).filePath("lie.png"));
        return QString("%1, %2, after:\n%3").arg(lie, name, toQString(printRecipe(variant.steps())));
    }
    return {};
}

/// One component, with so many long links that it is set in plain columns.
std::string tangle(int relations, Dice& dice) {
    QString text = ".component node\n.input r0(x)\n.output out(x)\n";
    for (int index = 1; index < relations; ++index) {
        const int earlier = dice.between(0, index - 1);
        const int any = dice.between(0, relations - 1);
        text += QString("r%1(x) :- r%2(x), r%3(x)\n").arg(index).arg(index - 1).arg(earlier);
        if (dice.percent(30)) text += QString("r%1(x) :+ r%2(x), r0(x)\n").arg(index).arg(any);
        if (dice.percent(10)) text += QString("out@c(x) :~ r%1(x), client(c)\n").arg(index);
    }
    return text.toStdString();
}

}  // namespace

class GeometryTest : public QObject {
    Q_OBJECT

private slots:
    void noSampleLiesBeforeOrAfterAnyStep_data() {
        QTest::addColumn<QString>("path");
        for (const auto& entry : std::filesystem::recursive_directory_iterator(sourcePath("samples"))) {
            if (entry.path().extension() == ".ded")
                QTest::newRow(entry.path().stem().c_str()) << toQString(entry.path().string());
        }
    }

    void noSampleLiesBeforeOrAfterAnyStep() {
        const QFETCH(QString, path);
        const Variant original(loadFile(toPath(path)));
        QCOMPARE(lieAbout(original), "");
        // A sample may have more recipes, such as `paxos_20.recipe`.
        const QFileInfo program(path);
        for (const QFileInfo& file : program.dir().entryInfoList({program.baseName() + "*.recipe"})) {
            const bool isAnothers =
                file.baseName() != program.baseName() && file.dir().exists(file.baseName() + ".ded");
            if (isAnothers) continue;
            const Recipe recipe =
                parseRecipe(language::readSource(toPath(file.filePath())).value.value()).value.value();
            Variant variant = original;
            for (const Step& step : recipe) {
                variant = applyStep(variant, step).variant.value();
                QCOMPARE(lieAbout(variant), "");
            }
        }
    }

    void noRandomProgramLies() {
        const int asked = qEnvironmentVariableIntValue("PERDIX_GEOMETRY_SEEDS");
        for (int seed = 0; seed < (asked > 0 ? asked : 40); ++seed) {
            Dice dice(seed);
            Variant variant(load(toString(randomProtocol(dice))));
            for (int steps = dice.between(0, 4); steps > 0; --steps) {
                const std::vector<Candidate> candidates = survey(variant).candidates;
                if (!candidates.empty()) variant = applyStep(variant, dice.pick(candidates).step).variant.value();
            }
            const QString lie = lieAbout(variant);
            QVERIFY2(lie.isEmpty(), qPrintable(QString("seed %1: %2").arg(seed).arg(lie)));
        }
    }

    void plainColumnsDoNotLie() {
        Dice dice(1);
        const Diagram diagram = laidOut(Variant(load(tangle(120, dice))), {}, desktop);
        QCOMPARE(lieIn(diagram), "");
    }

    void catchesEachKindOfLie() {
        const Diagram honest = laidOut(Variant(loadSample("kvs")), {}, laptop);
        QCOMPARE(lieIn(honest), "");

        Diagram sharing = honest;
        sharing.edges.push_back(honest.edges.front());
        sharing.edges.back().path.translate(1, 1);
        QVERIFY(lieIn(sharing).contains("shares a stretch"));

        Diagram crossing = honest;
        crossing.nodes.back().bounds.moveCenter(honest.edges.front().path.pointAtPercent(0.5));
        QVERIFY(lieIn(crossing).contains("crosses " + honest.nodes.back().label));
        QVERIFY(lieIn(crossing).contains("is loose"));
    }
};

const Suite<GeometryTest> suite("geometry_test");

}  // namespace perdix::test::geometry_test

#include "geometry_test.moc"
