// What the metrics are called, and their units.

/** `best` names its winner. A metric is dull where every controller has the value `dull`. */
const METRICS = new Map(Object.entries({
  overloaded: {label: "Overload probability", unit: "%", best: "Fewest overloaded runs", dull: 0},
  overload_probability: {label: "Overload probability", unit: "%", dull: 0},
  peak_kw: {label: "Peak load", unit: "kW", best: "Lowest peak"},
  overload_minutes: {label: "Time overloaded", unit: "min", best: "Shortest overload", dull: 0},
  overload_kwh: {label: "Energy above the rating", unit: "kWh", dull: 0},
  generator_overload_minutes: {label: "Time with a generator overloaded", unit: "min", best: "Shortest generator overload", dull: 0},
  loss_of_life_hours: {label: "Transformer life lost", unit: "h", best: "Least transformer ageing", dull: 0},
  min_voltage_pu: {label: "Lowest voltage", unit: "p.u.", best: "Best worst-case voltage", high: true, digits: 4, dull: 1},
  voltage_violation_minutes: {label: "Time outside voltage limits", unit: "min", best: "Least time outside voltage limits", dull: 0},
  min_frequency_hz: {label: "Lowest frequency", unit: "Hz", best: "Smallest frequency dip", high: true, digits: 5},
  violation_index: {label: "Violation index", best: "Lowest violation index", dull: 0},
  congestion_j: {label: "Congestion J", best: "Least congestion", dull: 0},
  losses_kwh: {label: "Losses", unit: "kWh", best: "Lowest losses", dull: 0},
  tracking_error_kw: {label: "Regulation error, RMS", unit: "kW", best: "Closest regulation"},
  tracking_error_share: {label: "Regulation error over what was asked", unit: "%"},
  regulation_hours: {label: "Regulation delivered", unit: "h", best: "Most regulation delivered", high: true},
  regulation_lasts_hours: {label: "Regulation lasts", unit: "h", high: true},
  frequency_deviation_hz: {label: "Frequency deviation, RMS", unit: "Hz", best: "Steadiest frequency", digits: 4, dull: 0},
  drivers_served_share: {label: "Drivers served", unit: "%", best: "Most drivers served", high: true},
  worst_shortfall_kwh: {label: "Worst shortfall", unit: "kWh", best: "Smallest worst shortfall", dull: 0},
  energy_delivered_kwh: {label: "Energy delivered", unit: "kWh", high: true},
  energy_discharged_kwh: {label: "Energy fed back", unit: "kWh", dull: 0},
  worst_target_miss: {label: "Farthest from the target charge", unit: "%", dull: 0},
  fairness: {label: "Fairness", high: true, dull: 1},
  cost: {label: "Cost of charging", unit: "currency", best: "Lowest cost", dull: 0},
  battery_wear: {label: "Battery wear", unit: "lives", best: "Least battery wear", dull: 0},
}));

const UNIT_ENDINGS = [
  ["_kw_per_hour", "kW/h"], ["_pu_hours", "p.u. h"], ["_hz_hours", "Hz h"], ["_kw", "kW"], ["_kwh", "kWh"],
  ["_minutes", "min"], ["_hours", "h"], ["_pu", "p.u."], ["_hz", "Hz"], ["_c", "°C"], ["_share", "%"],
  ["_loading", "%"], ["_soc", "%"], ["_soc_change", "%"],
];

/** Also for one that is not listed, going by its name. */
function metricOf(name) {
  const [stem, ...place] = name.split(".");
  const [ending, unit] = UNIT_ENDINGS.find(([end]) => stem.endsWith(end)) ?? ["", ""];
  const words = /^_(loading|soc)/.test(ending) ? stem.replace("soc", "state of charge") : stem.slice(0, stem.length - ending.length);
  const metric = {
    name,
    label: capitalised([words.replace(/_/g, " "), ...place].join(" ")),
    unit,
    high: /^(min_|lowest_|mean_voltage_|self_consumption_)/.test(stem),
    digits: unit === "Hz" ? 5 : 4,
    ...METRICS.get(name),
  };
  const shownUnit = metric.unit === "currency" ? "" : metric.unit;
  metric.scale = metric.unit === "%" ? 100 : 1;
  metric.bare = (value, digits = metric.digits) =>
    (metric.unit === "%" ? chance(value) : number(Math.abs(value) < 1e-7 && shownUnit ? 0 : value, digits));
  metric.text = (value, digits) => metric.bare(value, digits) + (shownUnit && shownUnit !== "%" ? ` ${shownUnit}` : "");
  /** For a difference between two values. */
  metric.gap = (value) => (metric.unit === "%" ? `${number(100 * value, 3)} points` : metric.text(value, 3));
  metric.axis = metric.unit ? `${metric.label} (${metric.unit})` : metric.label;
  return metric;
}

/** Whether a metric says nothing, given all of its values. */
function isDull(name, values) {
  const {dull} = metricOf(name);
  const all = (wanted) => values.every((value) => Math.abs(value - wanted) < 1e-9);
  return name === "min_frequency_hz" ? all(50) || all(60) : dull !== undefined && all(dull);
}

/** The listed metrics in their order, and then the others. */
function inOrder(names) {
  return [...[...METRICS.keys()].filter((name) => names.includes(name)), ...names.filter((name) => !METRICS.has(name)).sort()];
}

/** A compared controller's estimate of a metric, if it has one. */
function estimateOf(controller, name) {
  const finished = Object.keys(controller.metrics).length > 0;
  if (name === "overload_probability" || name === "overloaded") return finished ? controller.overload_probability : undefined;
  return controller.metrics[name];
}

function metricNames(controllers) {
  return inOrder(["overload_probability", ...new Set(controllers.flatMap((one) => Object.keys(one.metrics)))]);
}

function tellingMetrics(controllers) {
  return metricNames(controllers).filter((name) => {
    const values = controllers.map((one) => estimateOf(one, name)?.mean).filter((value) => value !== undefined);
    return METRICS.has(name) && values.length > 0 && !isDull(name, values);
  });
}

/** An event such as "min_voltage_pu below 0.9", in words. */
function eventInWords(event) {
  const [, name, side, threshold] = /^(.*) (above|below) (\S+)$/.exec(event) ?? [];
  if (!name) return "an overload";
  const metric = metricOf(name);
  return `${lowered(metric.label)} ${side} ${metric.text(Number(threshold))}`;
}
