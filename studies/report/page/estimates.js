// The reports of risk and capacity.

function drawProbability(figure) {
  const estimate = results.overload_probability;
  const least = d3.min([estimate.low, estimate.mean, estimate.high, 0.01].filter((share) => share > 0));
  const x = d3.scaleLog().domain([10 ** Math.floor(Math.log10(least) - 0.3), 1]).clamp(true);
  const {colour} = styleOf(results.controller);
  const area = figure.frame({
    top: figure.legend([{label: `${results.controller}: estimate and 95% interval`, colour}]),
    height: 44,
    left: 16,
    x: {scale: x, label: "Probability in one run (logarithmic)", ticks: (length) => logTicks(x, length / 70), format: chance},
    y: {scale: d3.scaleLinear(), ticks: () => []},
  });
  const at = (share) => x(Math.max(share, x.domain()[0]));
  drawLine(area.over, `M${at(estimate.low)},${area.y(0.5) - 9}v18m0,-9H${at(estimate.high)}m0,-9v18`, {colour, width: 2});
  if (estimate.mean > 0) put(area.over, "circle", {cx: at(estimate.mean), cy: area.y(0.5), r: 4, fill: colour});
  area.hover(() => showTip(results.controller, [["Estimate", chance(estimate.mean)], ["95% interval", interval(estimate, chance)]]));
}

function riskMethod() {
  const {method, runs, events, levels, pilot_runs: pilot} = results;
  if (method === "exact") return "Nothing in this scenario is random, so one run settles it.";
  if (method === "splitting") return `The event is rare, so it was reached by splitting over ${counted(levels, "level")}, in ${counted(runs, "simulation")}.`;
  return `It happened in ${number(events, 15)} of ${counted(runs - pilot, "run")}.`;
}

function reportRisk() {
  const {controller, method, overload_probability: estimate} = results;
  const event = eventInWords(results.event);
  const headline = method === "exact" ? `Under ${controller}, ${event} ${estimate.mean > 0 ? "is certain" : "does not happen"}`
    : estimate.mean === 0 ? `Under ${controller}, the chance of ${event} is below ${chance(estimate.high)}`
    : estimate.mean < 0.01 ? `Under ${controller}, expect ${event} once in about ${counted(Number((1 / estimate.mean).toPrecision(2)), "run")}`
    : `Under ${controller}, expect ${event} in ${chance(estimate.mean)} of runs`;
  const opening = answer("risk", headline, [
    method !== "exact" && `The probability is ${chance(estimate.mean)}, with a 95% interval of ${interval(estimate, chance)}.`,
    plots.length_s > 0 && `A run lasts ${lengthOfTime(plots.length_s)}.`,
    riskMethod(),
    method !== "exact" && !results.precise && "The interval is wider than was asked: raise --max-runs to narrow it.",
    plots.runs.length > 0 && `The plots over time show ${results.worst.length > 0 ? "the worst run that was found" : "the first run"}.`,
  ]);
  notice(opening, "The interval's upper end counts failed runs as events", failureLines(controller, results));
  warningsNotice(opening, [{...results, name: controller}]);
  if (method !== "exact") {
    const parent = section("Probability");
    new Figure(parent, `Probability of ${event}`, drawProbability);
    worstRunsTable(parent, [[controller, results]]);
  }
  runSections();
}

function capacityLimit(hosting) {
  const next = hosting.sizes.find((size) => size.cars === hosting.cars + 1);
  if (!next) return "The most cars that were tried";
  if (hosting.limited_by === "scenario") return "The scenario has no room for more";
  if (hosting.limited_by === "service") return `One more, and ${percent(next.drivers_served_share.mean, 4)} of drivers are served`;
  if (hosting.limited_by === "failures") return `One more, and ${counted(next.failed_runs, "run")} fail`;
  return `One more, and the risk is ${chance(next.overload_probability.mean)}`;
}

function drawCapacities(figure) {
  const {controllers} = results;
  const row = crowded ? 20 : 38;
  const area = figure.frame({
    top: figure.legend([{label: "Cars hosted", colour: MUTED, opacity: 0.5, mark: "area"}, {label: "95% range", colour: INK, width: 1.5}]),
    height: row * controllers.length,
    x: {scale: d3.scaleLinear().domain([0, 1.14 * Math.max(2, d3.max(controllers, (one) => one.high))]), label: "Cars", format: (cars) => (Number.isInteger(cars) ? number(cars) : "")},
    y: {scale: d3.scaleLinear().domain([controllers.length, 0]), ticks: () => d3.range(0.5, controllers.length),
        format: (place) => fitted(controllers[Math.floor(place)].name, figure.width / 3)},
  });
  controllers.forEach(({name, cars, low, high}, i) => {
    const y = area.y(i + 0.5);
    put(area.marks, "rect", {x: area.left, y: y - row / 3, width: area.x(cars) - area.left, height: (2 * row) / 3, fill: styleOf(name).colour, "fill-opacity": 0.8, class: "capacity"});
    drawLine(area.over, `M${area.x(low)},${y - 6}v12m0,-6H${area.x(high)}m0,-6v12`, {colour: INK, width: 1.5});
    write(area.over, number(cars), area.x(high) + 6, y + 4, {"font-weight": "bold"});
  });
  area.hover((_, place) => {
    const hosting = controllers[Math.max(0, Math.min(controllers.length - 1, Math.floor(place)))];
    showTip(hosting.name, [["Cars", number(hosting.cars)], ["95% range", interval(hosting, number)]]);
  });
}

function reportCapacity() {
  const {controllers} = results;
  const event = eventInWords(results.event);
  const ranked = [...controllers].sort((one, other) => other.cars - one.cars);
  const winners = ranked.filter((one) => one.cars === ranked[0].cars);
  const [best, next] = [ranked[0], ranked[winners.length]];
  const hosted = `${best.limited_by === "max_cars" ? "at least " : ""}${counted(best.cars, "car")}`;
  const opening = answer("hosting capacity",
    `${headlined(winners.map((one) => one.name))} ${winners.length > 1 ? "host" : "hosts"} ${hosted}${next ? `, against ${number(next.cars)} for ${next.name}` : ""}`, [
      `That many keep the probability of ${event} within ${chance(results.risk)}, with at least ${percent(results.drivers_served_share)} of drivers served.`,
      best.low < best.high && `Its 95% range is ${interval(best, number)} cars.`,
      next && (ranked.slice(winners.length).every((one) => one.high < best.low) ? "No other controller's 95% range reaches it, so the lead is sure."
        : "Another controller's range overlaps it, so the lead could be luck."),
      `It took ${counted(results.runs, "simulation")}.`,
    ]);
  table(opening, ["Controller", "Cars", "95% range", "What limits it"],
    controllers.map((one) => [{text: one.name, colour: swatchOf(one.name)}, {text: number(one.cars), kind: "winner"}, interval(one, number), capacityLimit(one)]), 4)
    .classed("winners", true);
  notice(opening, "Failed runs", controllers.flatMap((one) => one.sizes.filter((size) => size.cars <= one.cars + 1)
    .flatMap((size) => failureLines(`${one.name} with ${counted(size.cars, "car")}`, size))));
  warningsNotice(opening, controllers);

  const parent = section("Capacity");
  new Figure(parent, "Cars that each controller can host", drawCapacities);
  picker(parent, ranked.map((one) => one.name));
  const pair = parent.append("div").attr("class", "pair");
  const bySize = (title, field, axis, limit) => new Figure(pair, title, (figure) => drawEstimateLines(figure, {
    lines: controllers.map(({name, sizes}) => ({
      label: name,
      points: sizes.filter((size) => size[field] && size.failed_runs < size.runs).map((size) => ({at: size.cars, estimate: size[field]})).sort((one, other) => one.at - other.at),
    })),
    x: {scale: scaleOver(controllers.flatMap((one) => one.sizes.map((size) => size.cars)), {zero: true}), label: "Cars"},
    axis, limit, format: chance, scale: 100, titleAt: (cars) => counted(cars, "car"),
    note: "Each dot is a size that the search tried. Sizes far from the answer got few runs.",
  }));
  bySize("Risk by size of fleet", "overload_probability", `Probability of ${event} (%)`, {label: "Allowed", value: results.risk});
  if (controllers.some((one) => one.sizes.some((size) => size.drivers_served_share?.mean < 1))) {
    bySize("Service by size of fleet", "drivers_served_share", "Drivers served (%)", {label: "Required", value: results.drivers_served_share});
  }
}
