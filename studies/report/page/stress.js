// The worst outage that a search found, beside the same run without it.

function outagesTable(parent) {
  const targetOf = ({target, only}) => (target === "coordinator" ? "The coordinator" : `${target === "gateways" ? "Gateway" : "Charger"} ${only.join(", ")}`);
  const rows = results.faults.map((fault) => [
    targetOf(fault), writtenTime(fault.from), writtenTime(fault.to), lengthOfTime((instantOf(fault.to) - instantOf(fault.from)) / 1000),
  ]);
  table(rows.length > 6 ? folded(parent, `The ${rows.length} outages`) : parent, ["Link of", "Down from", "To", "For"], rows, 3);
}

function reportStress() {
  const {controller, baseline, value, faults} = results;
  const metric = metricOf(results.metric);
  const harmed = lowered(metric.label);
  const headline = faults.length === 0
    ? `Under ${controller}, no outage that was tried makes the ${harmed} worse than ${metric.text(baseline)}`
    : `Under ${controller}, ${faults.length === 1 ? "one outage takes" : `${faults.length} outages take`} the ${harmed} from ${metric.text(baseline)} to ${metric.text(value)}`;
  const opening = answer("worst outage", headline, [
    results.note,
    `The search took ${counted(results.runs, "simulation")} of ${replicationName(results)}.`,
    faults.length > 0 && "stress.yaml, which was saved with this report, replays it.",
  ]);
  if (faults.length > 0) outagesTable(opening);
  notice(opening, "Under some outages the run failed, and those may be worse", failureLines(controller, results));
  warningsNotice(opening, [{...results, name: controller}]);
  runSections(plots.runs.length - 1);
}
