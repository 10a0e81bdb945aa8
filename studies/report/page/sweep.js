// A sweep: heat maps of any metric over the parameters, and lines along one of them.

/** Each parameter's values, in the order in which they were given. */
const sweptValues = () => results.paths.map((path) => [...new Set(results.points.map((point) => point.values[path]))]);
/** The bound's name, in a list, if it has this metric. */
const boundOf = (metric) => (compared.some((one) => isBound(one) && estimateOf(one, metric.name)) ? [BOUND] : []);
const pointInWords = (point) => results.paths.map((path) => `${path} = ${point.values[path]}`).join(", ");
const pointKey = (values) => JSON.stringify(values);

/** The rivals, from the best to the worst by their mean over all points. */
function sweepRanking(metric) {
  const means = new Map(rivalNames.map((name) => [name, []]));
  for (const one of compared) means.get(one.name)?.push(estimateOf(one, metric.name)?.mean);
  const badness = new Map([...means].map(([name, own]) => [name, (metric.high ? -1 : 1) * d3.mean(own) || 0]));
  return [...rivalNames].sort((one, other) => badness.get(one) - badness.get(other));
}

/** A row for each controller, along the first parameter. */
function drawControllerRows(figure, {metric, find}) {
  const rows = [...(crowded ? sweepRanking(metric) : rivalNames), ...boundOf(metric)];
  figure.resize(drawHeatMap(figure, {
    ...heatScale(figure, metric, compared), metric, columns: sweptValues()[0], across: results.paths[0], rows, namedRows: true,
    down: crowded ? "Controller, the best first" : "Controller", cellOf: (column, row) => find(rows[row], column),
  }));
}

/** A map for each controller, over the first two parameters. */
function drawPanels(figure, {metric, find}) {
  const names = [...rivalNames.filter(isPlotted), ...boundOf(metric)];
  const [columns, values] = sweptValues();
  const scale = heatScale(figure, metric, compared);
  const abreast = names.length > 1 && figure.width > 700 ? 2 : 1;
  const width = (figure.width - 30 * (abreast - 1)) / abreast;
  const rows = [...values].reverse();
  let [top, below] = [scale.top, scale.top];
  names.forEach((name, i) => {
    if (i % abreast === 0) top = below;
    below = drawHeatMap(figure, {...scale, metric, left: (i % abreast) * (width + 30), top, width, title: name, columns, rows, across: results.paths[0],
                                 down: results.paths[1], cellOf: (column, row) => find(name, column, rows.length - 1 - row)});
  });
  figure.resize(below);
}

/** Lines of estimates with their intervals. A line is {label, points}, and a point {at, estimate}. */
function drawEstimateLines(figure, {lines, x, axis, format, scale, limit, titleAt, note}) {
  const styled = plotted(lines).map((line) => ({...line, toggles: lines.length > 1}));
  const shown = styled.filter((line) => !figure.hidden.has(line.label));
  const points = shown.flatMap((line) => line.points);
  const spread = points.some(({estimate}) => hasInterval(estimate));
  // An interval may reach below zero where the quantity cannot.
  const least = points.some(({estimate}) => estimate.mean < 0) ? -Infinity : 0;
  const y = scaleOver([...points.flatMap(({estimate}) => [Math.max(least, estimate.low), estimate.high]), limit?.value]);
  const area = figure.frame({
    top: figure.legend([...styled, spread && {label: "95% interval", colour: MUTED, opacity: 0.25, mark: "area"}, limit && {label: limit.label, ...LIMIT}]),
    height: figure.narrow ? 190 : 240,
    x,
    y: {scale: y, label: axis, format: (value) => number(value * scale, 7)},
  });
  for (const line of shown) {
    const across = ({at}) => area.x(at);
    put(area.marks, "path", {d: d3.area().x(across).y0(({estimate}) => y(estimate.low)).y1(({estimate}) => y(estimate.high))(line.points), fill: line.colour, "fill-opacity": 0.16});
    drawLine(area.marks, d3.line().x(across).y(({estimate}) => y(estimate.mean))(line.points), line).attr("class", "line").attr("data-name", line.label);
    for (const point of line.points.length <= 60 ? line.points : []) put(area.over, "circle", {cx: across(point), cy: y(point.estimate.mean), r: 3, fill: line.colour});
  }
  if (limit) drawLevel(area, limit.value);
  area.hover((pointer) => {
    const {at} = nearest(points, (point) => Math.abs(point.at - pointer)) ?? {};
    if (at === undefined) return undefined;
    showTip(titleAt(at), shown.map((line) => {
      const {estimate} = line.points.find((point) => point.at === at) ?? {};
      return estimate && [line.label, format(estimate.mean) + (hasInterval(estimate) ? ` (${interval(estimate, format)})` : ""), line.colour];
    }));
    return at;
  });
  figure.caption(note);
}

function drawSweepLines(figure, {metric, find}) {
  const [values] = sweptValues();
  const numeric = values.length > 1 && values.every((value) => value.trim() !== "" && Number.isFinite(Number(value)));
  const places = values.map((value, i) => (numeric ? Number(value) : i));
  const textAt = (at) => values[places.indexOf(at)];
  drawEstimateLines(figure, {
    lines: [...rivalNames, ...boundOf(metric)].map((label) => ({
      label,
      points: places.map((at, i) => ({at, controller: find(label, i).controller}))
        .map(({at, controller}) => ({at, estimate: controller && estimateOf(controller, metric.name)}))
        .filter(({estimate}) => estimate).sort((one, other) => one.at - other.at),
    })),
    x: {scale: d3.scaleLinear().domain(d3.extent(places).map((end, i, [low, high]) => end + (i - 0.5) * (0.06 * (high - low) || 1))),
        label: results.paths[0], ticks: () => [...places].sort(d3.ascending), format: (at) => fitted(textAt(at), 140)},
    axis: metric.axis,
    format: metric.text,
    scale: metric.scale,
    titleAt: (at) => `${results.paths[0]} = ${textAt(at)}`,
  });
}

/** For each controller, the points at which it is best, and those at which its interval is clear of all others. */
function sweepWins(metric) {
  const wins = new Map(rivalNames.map((name) => [name, {best: 0, alone: 0, clear: 0}]));
  const sign = metric.high ? -1 : 1;
  for (const point of results.points) {
    const ranked = point.controllers.filter((one) => one.failed_runs === 0 && !isBound(one) && estimateOf(one, metric.name))
      .map((one) => ({name: one.name, ...estimateOf(one, metric.name)})).sort((one, other) => sign * (one.mean - other.mean));
    const level = ranked.filter(({mean}) => Math.abs(mean - ranked[0].mean) <= 1e-6 * Math.abs(mean) + 1e-12);
    for (const {name} of level) wins.get(name).best += 1;
    if (level.length !== 1) continue;
    const [best, ...others] = ranked;
    wins.get(best.name).alone += 1;
    wins.get(best.name).clear += others.every((other) => other.low > best.high || other.high < best.low) ? 1 : 0;
  }
  const most = d3.max([...wins.values()], ({best}) => best);
  const winners = [...wins].filter(([, {best}]) => best === most);
  return {names: winners.map(([name]) => name), ...winners[0][1], contested: winners.length < wins.size || winners[0][1].alone > 0};
}

/** A controller can spare the grid by charging nobody. This names the winner that lags most in serving drivers. */
function sweepServiceSentence(winners) {
  const served = (one) => estimateOf(one, "drivers_served_share")?.mean;
  const lags = results.points.flatMap((point) => {
    const best = d3.max(point.controllers, served);
    return point.controllers.filter(({name}) => winners.includes(name)).map((one) => ({point, name: one.name, own: served(one), best}));
  }).filter(({own, best}) => best - own > 0.02);
  const worst = nearest(lags, ({own, best}) => own - best);
  return worst && `But ${worst.name} serves ${percent(worst.own)} of drivers at ${pointInWords(worst.point)}, where another serves ${percent(worst.best)}.`;
}

function sweepAnswer(telling) {
  const names = rivalNames;
  const total = results.points.length;
  const entries = results.points.flatMap((point) => point.controllers.filter((one) => !isBound(one)).map((controller) => ({point, controller})));
  const varies = (name) => new Set(entries.map(({controller}) => number(estimateOf(controller, name)?.mean, 6))).size > 1;
  const keys = ["overload_minutes", "tracking_error_kw", "violation_index", "min_voltage_pu", "peak_kw", "drivers_served_share"];
  const metric = metricOf(keys.find((name) => telling.includes(name) && varies(name)) ?? "peak_kw");
  const kind = `sweep of ${counted(total, "point")}, ${counted(results.runs, "run")} each`;
  const ranked = entries.map((entry) => ({...entry, mean: estimateOf(entry.controller, metric.name)?.mean})).filter(({mean}) => mean !== undefined)
    .sort((one, other) => (metric.high ? -1 : 1) * (one.mean - other.mean));
  if (ranked.length === 0) return {opening: answer(kind, "No run finished", []), metric};

  const [best, worst] = [ranked[0], ranked[ranked.length - 1]];
  const where = ({point, controller}) => `${names.length > 1 ? `${controller.name} at ` : ""}${pointInWords(point)}`;
  const range = `${metric.label} runs from ${metric.text(best.mean)} (${where(best)}) to ${metric.text(worst.mean)} (${where(worst)}).`;
  const lower = lowered(metric.label);
  const wins = sweepWins(metric);
  const headline = names.length > 1 && wins.contested
    ? `${headlined(wins.names)} ${wins.names.length > 1 ? "do" : "does"} best on ${lower} at ${wins.best === total ? "every point" : `${wins.best} of ${counted(total, "point")}`}`
    : `${listed(results.paths)} ${results.paths.length > 1 ? "move" : "moves"} the ${lower} from ${metric.text(best.mean)} to ${metric.text(worst.mean)}`;
  const opening = answer(kind, varies(metric.name) ? headline : `${listed(results.paths)} makes no difference to the ${lower}`,
    [wins.contested && wins.names.length > 3 && `They are ${inShort(wins.names)}.`, wins.contested && sweepServiceSentence(wins.names), range,
     results.runs === 1 && "Each point has one run, so differences may be luck: add --runs."]);
  const rows = telling.map(metricOf).filter((one) => one.best).map((one) => [one, sweepWins(one)]).filter(([, won]) => names.length > 1 && won.contested)
    .map(([one, won]) => [
      one.best, {text: inShort(won.names), kind: "winner", colour: won.names.length === 1 ? swatchOf(won.names[0]) : undefined}, `${won.best} of ${total}`,
      results.runs === 1 ? {text: "One run only", kind: "unsure"} : won.names.length > 1 ? {text: "Shared", kind: "unsure"}
        : {text: won.clear > 0 ? `Clear of all others at ${counted(won.clear, "point")}` : "Too close to call", note: won.best > won.alone ? `tied at ${won.best - won.alone}` : "", kind: won.clear > 0 ? "sure" : "unsure"},
    ]);
  if (rows.length > 0) {
    table(opening, ["Best on", "Most often", "Points", "How surely"], rows, 4).classed("winners", true);
    if (results.runs > 1) opening.append("p").attr("class", "small").text("“Clear” means that its 95% interval overlaps no other controller's.");
  }
  return {opening, metric};
}

/** The reader chooses among `metrics`, and the values at which parameters are held. */
function sweepFigures(metric, metrics) {
  const values = sweptValues();
  const points = new Map(results.points.map((point) => [pointKey(results.paths.map((path) => point.values[path])), point]));
  const held = values.map((own) => own.length - 1);
  /** The places of the first parameters are given, and the others are held. */
  const pointAt = (...places) => points.get(pointKey(values.map((own, i) => own[places[i] ?? held[i]])));
  const whereOf = (point) => results.paths.map((path) => [path, point.values[path]]);
  const view = {
    metric,
    find: (name, ...places) => ({where: whereOf(pointAt(...places)), controller: pointAt(...places).controllers.find((one) => one.name === name)}),
  };
  const parent = section("Sweep");
  const controls = parent.append("div").attr("class", "choices");
  const choose = (holder, title, labels, chosen, first) => choice(holder, title, labels, (place) => {
    chosen(place);
    for (const figure of figures) figure.redraw();
  }, first);
  const hold = (holder, i) => choose(holder, "Where", values[i].map((value) => `${results.paths[i]} = ${value}`), (place) => (held[i] = place), held[i]);
  choose(controls, "Metric", metrics.map((name) => metricOf(name).axis), (place) => (view.metric = metricOf(metrics[place])), Math.max(0, metrics.indexOf(metric.name)));

  if (pairing) hold(new Figure(parent, PAIRS_TITLE, (figure) => drawPairs(figure, view.metric, pointAt().controllers, whereOf(pointAt()))).choices, 0);
  picker(parent, sweepRanking(metric));
  if (values.length > 1 || !crowded) new Figure(parent, "Heat map", (figure) => (values.length > 1 ? drawPanels : drawControllerRows)(figure, view));
  const lines = new Figure(parent, `Along ${results.paths[0]}`, (figure) => drawSweepLines(figure, view));
  if (crowded) new Figure(parent, "Every controller", (figure) => drawControllerRows(figure, view));
  for (let i = 1; i < values.length; i += 1) hold(i === 1 && !crowded && !pairing ? lines.choices : controls, i);
}

function reportSweep() {
  const telling = tellingMetrics(compared);
  const {opening, metric} = sweepAnswer(telling);
  notice(opening, "Failed runs", results.points.flatMap((point) => point.controllers.flatMap((one) => failureLines(`${one.name} at ${pointInWords(point)}`, one))));
  warningsNotice(opening, compared);
  sweepFigures(metric, [...telling, ...metricNames(compared).filter((name) => !telling.includes(name))]);
}
