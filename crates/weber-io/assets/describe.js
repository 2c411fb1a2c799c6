// The text of the tooltips. A target is one of { site }, { closed }, { candidate }, { supplier } and { mark }, each with
// an index. A mark that was searched for also has the `name` that was found.

/** The cells of a table's row that are not empty, each with its heading, from the one at `first`. */
function linesOf(row, first) {
  const heads = row ? all("th", row.closest("table")) : [];
  const lines = heads.map((head, i) => [head.textContent, row.cells[i].textContent]);
  return lines.slice(first).filter(([head, text]) => text && head !== "Site");
}

const siteName = (network, index) => network.sites[index].label || `facility ${index}`;
const withUnit = (distance) => `${formatNumber(distance, 3)} ${scene.unit}`.trim();

/** Which facility of a network serves a mark, and from how far. */
function serviceOf(network, mark) {
  const [facility, distance] = [network.facility[mark], network.distance[mark]];
  if (distance === null) return scene.noDistance;
  const name = facility < network.sites.length ? siteName(network, facility) : "not covered";
  const part = network.mixed.has(mark) ? "mostly " : "";
  const isMean = part || (scene.isAggregated && marks.count[mark] > 1);
  return `${part}${name}, ${withUnit(distance)}${isMean ? " on average" : ""}`;
}

function describeMark(mark, found) {
  const [names, count] = [markNames.get(mark) ?? [], marks.count[mark]];
  const name = found ?? names[0];
  let title = name ?? (count > 1 ? `${formatNumber(count, 1)} points` : `Row ${formatNumber(marks.row[mark] + 1, 1)}`);
  if (name && count > 1) {
    const areAlike = names.length === 1 && !scene.isAggregated;
    title += areAlike ? ` (${formatNumber(count, 1)} rows)` : ` and ${formatNumber(count - 1, 1)} more`;
  }
  const lines = scene.weightLabel ? [[scene.weightLabel, formatNumber(marks.weight[mark], 6)]] : [];
  const plan = networks[page.plan];
  if (networks[TODAY]) lines.push(["Today", serviceOf(networks[TODAY], mark)], ["Plan", serviceOf(plan, mark)]);
  else lines.push(["Served by", serviceOf(plan, mark)]);
  if (plan.detours.has(mark)) lines.push(["Passes", siteName(plan, plan.detours.get(mark))]);
  return [title, lines];
}

/** A tooltip's title and lines. Those of a site repeat its row of a table. */
function describe({ site, closed, candidate, supplier, mark, name }) {
  const network = shown();
  if (site !== undefined) return [network.sites[site].label || `Facility ${site}`, linesOf(siteRows()[site], 1)];
  if (closed !== undefined) {
    const row = all(`[data-plan="${page.plan}"] table.closed tbody tr`)[closed];
    return [network.closed[closed].label, [["Status", "closed"], ...linesOf(row, 1)]];
  }
  if (candidate !== undefined) {
    const row = candidateRows[candidate];
    return [row.cells[0].textContent, [["Status", "unused candidate"], ...linesOf(row, 1)]];
  }
  if (supplier !== undefined) {
    return [suppliers[supplier].label || "Supplier", [["Supplies", formatNumber(network.shipped[supplier], 6)]]];
  }
  return describeMark(mark, name);
}

/** Where a target is in the scene. */
function placeOf({ site, closed, candidate, supplier, mark }) {
  const found = shown().sites[site] ?? shown().closed[closed] ?? candidates[candidate] ?? suppliers[supplier];
  return found ? [found.x, found.y] : [marks.x[mark], marks.y[mark]];
}

/** What the search can find: sites as [name, kind, target], and the names of points, each with its remark and target. */
const searchable = {
  sites: () => [
    ...shown().sites.map(({ label }, site) => [label, "facility", { site }]),
    ...shown().closed.map(({ label }, closed) => [label, "closed", { closed }]),
    ...suppliers.map(({ label }, supplier) => [label, "supplier", { supplier }]),
    ...shown().unused.map(({ index }) => [candidateRows[index].cells[0].textContent, "candidate", { candidate: index }]),
  ],
  names: scene.names.text,
  point(i) {
    // Places of one name are told apart by their weights.
    const mark = scene.names.mark[i];
    return [scene.weightLabel ? formatNumber(marks.weight[mark], 6) : "", { mark, name: scene.names.text[i] }];
  },
};
