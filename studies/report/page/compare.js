// A comparison: which controller did best on what, and how surely.
const standingOf = (metric) => plots.standings.find((standing) => standing.metric === metric)?.places ?? [];
const controllerNamed = (name) => results.controllers.find((controller) => controller.name === name);
const meanOf = (name, metric) => estimateOf(controllerNamed(name), metric)?.mean;
const namesOf = (places) => places.map((place) => place.controller);

/** How surely the first of the places beats the others, as {text, note, kind}. */
function sureness(metric, places) {
  const rivals = places.filter((place) => !place.level);
  if (rivals.length === 0) return {text: "No difference", kind: "unsure"};
  const doubtful = rivals.filter((place) => !place.surely_behind);
  const [next] = doubtful.length > 0 ? doubtful : rivals;
  const lead = `${metric.gap(next.behind)} better than ${next.controller}`;
  if (results.runs === 1) return {text: "One run only", note: metric.name === "overloaded" ? "" : lead, kind: "unsure"};
  const spread = {mean: next.behind, low: next.behind_low, high: next.behind_high};
  const range = metric.name !== "overloaded" && hasInterval(spread) ? ` (${interval(spread, (value) => number(value * metric.scale, 3))})` : "";
  const note = `${lead}${range}; better in ${number(next.worse_runs)} of ${counted(results.runs, "run")}${next.better_runs > 0 ? `, worse in ${number(next.better_runs)}` : ""}`;
  return doubtful.length > 0 ? {text: "Too close to call", note, kind: "unsure"} : {text: "Sure", note, kind: "sure"};
}

/** The metric by which the grid fares best or worst in this study, and the words for winning on it. */
function decidingMetric() {
  const differs = (name) => standingOf(name).some((place) => !place.level);
  return [
    ["overloaded", "overloads least often", "overload least often"],
    ["overload_minutes", "overloads for the shortest time", "overload for the shortest time"],
    ["tracking_error_kw", "follows the regulation most closely", "follow the regulation most closely"],
    ["violation_index", "keeps voltage and frequency closest to their limits", "keep voltage and frequency closest to their limits"],
    ["min_frequency_hz", "holds the frequency up best", "hold the frequency up best"],
    ["min_voltage_pu", "holds the voltage up best", "hold the voltage up best"],
    ["peak_kw", "has the lowest peak", "have the lowest peak"],
    ["drivers_served_share", "serves the most drivers", "serve the most drivers"],
    ["cost", "costs the least", "cost the least"],
  ].find(([name]) => differs(name));
}

function serviceSentence(winners) {
  const served = (name) => meanOf(name, "drivers_served_share");
  const [best] = standingOf("drivers_served_share");
  const [low, high] = d3.extent(winners, served);
  const own = `${winners.length > 1 ? "They serve" : "It serves"} ${interval({low, high}, percent)} of drivers`;
  return percent(best.mean) === percent(high) ? `${own}.` : `${own}, against ${percent(best.mean)} under ${best.controller}.`;
}

/** The headline, the sentences after it, the winner's name and the metric that decides. */
function comparisonVerdict() {
  const names = namesOf(standingOf("peak_kw"));
  const often = (name) => (results.runs > 1 ? ` in ${chance(meanOf(name, "overloaded"))} of runs` : "");
  if (names.length === 0) return {headline: "No controller finished all of its runs", sentences: []};
  const deciding = decidingMetric();
  if (!deciding) {
    const [name] = names;
    const peak = metricOf("peak_kw").text(meanOf(name, "peak_kw"));
    const outcome = meanOf(name, "overloaded") > 0 ? `overloads${often(name)}` : `peaks at ${peak} with no overload`;
    const headline = names.length > 1 ? `${headlined(names)} do equally well: each ${outcome}` : `${name} ${outcome}`;
    const risk = results.runs > 1 && `The 95% interval of the overload probability is ${interval(controllerNamed(name).overload_probability, chance)}.`;
    return {headline, sentences: [risk, serviceSentence(names)], winner: name};
  }
  const [key, wins, win] = deciding;
  const metric = metricOf(key);
  const places = standingOf(key);
  const winners = namesOf(places.filter((place) => place.level));
  const [winner] = winners;
  const many = winners.length > 1;
  const next = places.find((place) => !place.level);
  const doubtful = places.filter((place) => !place.level && !place.surely_behind);
  const avoids = key === "overloaded" && places[0].mean === 0;
  const feat = avoids ? `${many ? "avoid" : "avoids"} overload${results.runs > 1 ? ` in all ${counted(results.runs, "run")}` : ""}` : many ? win : wins;
  const lag = standingOf("drivers_served_share")[0].mean - d3.max(winners, (name) => meanOf(name, "drivers_served_share"));
  const losers = places.filter((place) => !place.level);
  const against = losers.length > 1 && losers.every((place) => place.mean === next.mean) ? "each of the others" : `${next.controller}, the next best`;
  const standing = key !== "overloaded"
    ? `${metric.label}: ${metric.text(places[0].mean)}, against ${metric.text(next.mean)} for ${against}.`
    : results.runs > 1
      ? `The probability of overload is ${chance(places[0].mean)} (95% interval ${interval(controllerNamed(winner).overload_probability, chance)}), against ${chance(next.mean)} for ${against}.`
      : `${losers.length > 3 ? `The other ${losers.length}` : listed(namesOf(losers))} ${losers.length > 1 ? "do" : "does"} not.`;
  const overloadedFor = (name) => 60 * meanOf(name, "overload_minutes");
  return {
    headline: `${headlined(winners)} ${feat}${lag > 0.02 ? `, but ${many ? "serve" : "serves"} fewer drivers` : ""}`,
    sentences: [
      meanOf(winner, "overloaded") === 1 && `Every controller overloads${results.runs > 1 ? " in every run" : ""}.`,
      winners.length > 3 && `They are ${inShort(winners)}.`,
      standing,
      results.runs === 1 ? "One run cannot tell a real lead from luck, unless nothing in the scenario is random: add --runs 100."
        : doubtful.length > 0 ? `The lead over ${doubtful.length > 3 ? `${doubtful.length} of the others` : listed(namesOf(doubtful))} could be luck: more runs would tell.` : "That lead is too large to be luck.",
      key === "overloaded" && !avoids && !many
        && `On average it is above the rating for ${lengthOfTime(overloadedFor(winner))}, and the others for at least ${lengthOfTime(d3.min(namesOf(losers), overloadedFor))}.`,
      serviceSentence(winners),
    ],
    winner,
    key,
  };
}

function winnersTable(parent) {
  const rows = [...METRICS.keys()].map((name) => [metricOf(name), standingOf(name)])
    .filter(([metric, places]) => metric.best && places.some((place) => !place.level) && (results.runs > 1 || metric.name !== "overloaded"))
    .map(([metric, places]) => {
      const winners = namesOf(places.filter((place) => place.level));
      const colour = winners.length === 1 ? swatchOf(winners[0]) : undefined;
      return [metric.best, {text: inShort(winners), colour, kind: "winner"}, metric.text(places[0].mean), sureness(metric, places)];
    });
  if (rows.length === 0) return;
  table(parent, ["Best on", "Controller", results.runs > 1 ? "Mean" : "Value", "How surely"], rows, 4).classed("winners", true);
  if (results.runs > 1) {
    parent.append("p").attr("class", "small").text(
      "Every controller met the same cars, loads and outages. “Sure” means that the 95% interval of the paired difference from every other controller excludes zero.");
  }
}

function failureLines(name, noted) {
  if (noted.failed_runs === 0) return [];
  const [first] = noted.failures;
  return [`${name}: ${counted(noted.failed_runs, "run")} failed.${first ? ` Replication ${first.replication}: ${first.reason}` : ""}`];
}

/** The scenario's warnings, and then those of the controllers. */
function warningsNotice(parent, controllers) {
  const own = controllers.flatMap((one) => one.warnings.map((text) => `${one.name}: ${text}`));
  notice(parent, "Warnings", [...new Set([...plots.scenarios.flatMap((one) => one.warnings), ...own])]);
}

function estimateCell(metric, estimate, controller) {
  if (!estimate) return controller.failed_runs > 0 ? {text: "failed", kind: "failed"} : {text: "–"};
  if (results.runs === 1 && metric.name === "overload_probability") return {text: estimate.mean > 0 ? "yes" : "no"};
  return {text: metric.bare(estimate.mean), note: hasInterval(estimate) ? interval(estimate, metric.bare) : ""};
}

function controllerCell(one) {
  const note = one.failed_runs > 0 ? `${one.failed_runs} failed` : isBound(one) ? "knows the future" : "";
  return {text: one.name, colour: one === results.no_cars ? undefined : swatchOf(one.name), note};
}

/** `rows` has the headings of the metrics, each followed by its cells. A crowd of controllers goes down the page. */
function controllersTable(parent, controllers, rows) {
  const cells = [[crowded ? "Controller" : "Metric", ...controllers.map(controllerCell)], ...rows];
  const [headings, ...body] = crowded ? d3.transpose(cells) : cells;
  table(parent, headings, body).classed("metrics", true).classed("crowded", crowded);
}

function metricsTable(parent, names) {
  const controllers = [...results.controllers, ...(results.no_cars ? [results.no_cars] : [])];
  controllersTable(parent, controllers, names.map((name) => {
    const metric = metricOf(name);
    const places = standingOf(name === "overload_probability" ? "overloaded" : name);
    const best = places.some((place) => !place.level) ? namesOf(places.filter((place) => place.level)) : [];
    const label = results.runs === 1 && name === "overload_probability" ? "Overloaded" : metric.axis;
    return [{text: label, note: name}, ...controllers.map((one) => ({kind: best.includes(one.name) ? "best" : "", ...estimateCell(metric, estimateOf(one, name), one)}))];
  }));
}

function boundSentence() {
  const [lowest] = standingOf("peak_kw");
  const bound = hasBound ? meanOf(BOUND, "peak_kw") : undefined;
  const {text} = metricOf("peak_kw");
  return lowest && bound !== undefined && `With perfect foresight the peak could be ${text(bound)}, and the lowest here is ${text(lowest.mean)}.`;
}

function boundSection() {
  const rivals = results.controllers.filter((one) => !isBound(one));
  const names = tellingMetrics(rivals).filter((name) => rivals.some((one) => one.from_bound[name]));
  if (names.length === 0) return;
  const parent = section("Distance from the bound",
    "Each controller less the best that perfect foresight could reach in the same run. Each metric has a bound of its own, and a controller can get below one by delivering less energy.");
  controllersTable(crowded ? folded(parent, counted(rivals.length, "controller")) : parent, rivals,
    names.map(metricOf).map((metric) => [{text: metric.axis, note: metric.name}, ...rivals.map((one) => estimateCell(metric, one.from_bound[metric.name], one))]));
}

/** `key` is the metric that decides the comparison. */
function controllersSection(key = "peak_kw") {
  if (!pairing && !crowded) return;
  const parent = section("Controllers");
  const timed = key === "overloaded" ? "overload_minutes" : key;
  if (pairing) {
    const names = tellingMetrics(results.controllers);
    let name = names.includes(timed) ? timed : "peak_kw";
    const figure = new Figure(parent, PAIRS_TITLE, () => drawPairs(figure, metricOf(name), results.controllers));
    figure.offer("Metric", names.map((one) => metricOf(one).axis), (place) => (name = names[place]), Math.max(0, names.indexOf(name)));
  }
  picker(parent, namesOf(standingOf(timed)));
}

function worstRunsTable(parent, noted) {
  const rows = noted.filter(([, one]) => one.worst.length > 0).map(([name, {worst, worst_by: by}]) => [
    {text: name, colour: swatchOf(name)}, metricOf(by).label,
    worst.map((run) => `${shortened(run.replication, 24)} (${metricOf(by).text(run.value)})`).join(", "),
  ]);
  if (rows.length === 0) return;
  if (!crowded) parent.append("h3").text("The worst runs");
  table(crowded ? folded(parent, "The worst runs") : parent, ["Controller", "By", "Replication (value)"], rows, 3);
  parent.append("p").attr("class", "small").text(
    "plugsim run with --controller, --replication and --out gives a report of any one of them. results.json has their whole names.");
}

function reportComparison() {
  const {controllers, runs} = results;
  const {headline, sentences, winner, key} = comparisonVerdict();
  const opening = answer(`${counted(rivalNames.length, "controller")}, ${counted(runs, "run")}${rivalNames.length > 1 ? " each" : ""}`,
    headline, [...sentences, boundSentence()]);
  notice(opening, "Controllers with failed runs are not ranked, and their means leave those runs out", controllers.flatMap((one) => failureLines(one.name, one)));
  winnersTable(opening);
  warningsNotice(opening, controllers);
  controllersSection(key);
  runSections(Math.max(0, plots.runs.findIndex((run) => run.controller === winner)));

  boundSection();
  const parent = section("All figures", `${runs > 1 ? "Means, with their 95% intervals below them. " : ""}The best of each metric is bold.`);
  const telling = tellingMetrics(controllers);
  metricsTable(parent, telling);
  metricsTable(folded(parent, "The other metrics"), metricNames(controllers).filter((name) => !telling.includes(name)));
  if (runs > 1) worstRunsTable(parent, controllers.map((one) => [one.name, one]));
}
