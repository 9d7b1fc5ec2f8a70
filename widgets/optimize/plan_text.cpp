#include "widgets/optimize/plan_text.h"

#include <ranges>

#include "widgets/common/text.h"
#include "widgets/document/wording.h"

namespace perdix::widgets {

std::vector<MeasuredRecipe> measuredRecipesOf(const workspace::Run& run) {
    std::vector<MeasuredRecipe> measured;
    if (run.status != RunStatus::Finished || run.entrants.empty() || !run.entrants.front().recipe.empty())
        return measured;
    const Measurement& original = run.entrants.front().measurement;
    for (const workspace::Entrant& entrant : std::span(run.entrants).subspan(1)) {
        if (const std::optional<measure::Gain> gain = measure::gainOver(original, entrant.measurement))
            measured.push_back(
                {run.source, entrant.recipe, *gain, caveats(MeasuredPair{original, entrant.measurement})});
    }
    return measured;
}

const MeasuredRecipe* measurementOf(const optimize::Plan& plan, const Plans& plans,
                                    const std::vector<MeasuredRecipe>& measured) {
    const std::string recipe = printRecipe(plan.variant.steps());
    for (const MeasuredRecipe& one : std::views::reverse(measured)) {
        if (one.recipe == recipe && one.source == plans.source) return &one;
    }
    return nullptr;
}

QString titleOf(const optimize::Plan& plan) {
    const QString gain =
        plan.variant.steps().empty() ? QObject::tr("the original") : toQString(formatSpeedup(plan.prediction.speedup));
    return QString("%1: %2").arg(countOf(plan.prediction.nodes(), "machine"), gain);
}

QString summaryOf(const optimize::Plan& plan, const MeasuredRecipe* measured) {
    const optimize::Prediction& predicted = plan.prediction;
    QString text =
        QObject::tr("Predicted on %1, with %2: %3 commands a second. %4")
            .arg(countOf(predicted.nodes(), "machine"),
                 predicted.addedHops > 0 ? countOf(predicted.addedHops, "added hop") : QObject::tr("no added hop"),
                 toQString(formatThroughput(predicted.throughput)), toQString(optimize::basisOfPredictions));
    if (measured == nullptr) return text;
    if (measured->gain.inconclusive)
        return QObject::tr("Measured: inconclusive, as the host was the limit at every load.\n%1").arg(text);
    const QString spread = toQString(measure::describeSpread(measured->gain));
    return QObject::tr("Measured: %1%2.\n%3")
        .arg(toQString(formatSpeedup(measured->gain.ratio)), spread.isEmpty() ? spread : " (" + spread + ')', text);
}

QString stepsMarkup(const optimize::Plan& plan) {
    QString html;
    for (std::size_t index = 0; index < plan.reasons.size(); ++index) {
        const QString reason = toQString(plan.reasons[index]) + ' ' + noteOnStep(plan.variant, index);
        html += QString("<p style='margin: 0 0 6px'><b>%1</b><br>%2</p>")
                    .arg(markup(titleOf(plan.variant.steps()[index], plan.variant)), markup(reason.trimmed()));
    }
    return html;
}

}  // namespace perdix::widgets
