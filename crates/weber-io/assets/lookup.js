// What the search finds in a report without a map, and how it shows that.

const lookup = JSON.parse(document.getElementById("lookup").textContent);
const answer = document.getElementById("answer");

const searchable = {
  sites: () => siteRows().map((row, site) => [siteLabel(page.view, site), "facility", { site }]),
  names: lookup.names,
  point: (point) => [lookup.weights[point] === undefined ? "" : formatNumber(lookup.weights[point], 6), { point }],
};

const siteLabel = (view, site) => siteRows(view)[site]?.querySelector('[data-head="Site"]')?.textContent || `facility ${site}`;

/** Marks a site's row, or says which facility serves a point, today and in the plan. */
function reveal({ site, point }) {
  for (const row of all("table.sites tr.chosen")) row.classList.remove("chosen");
  siteRows()[site ?? lookup.views[page.view].facility[point]]?.classList.add("chosen");
  answer.hidden = point === undefined;
  if (answer.hidden) return siteRows()[site]?.scrollIntoView({ block: "nearest" });
  const service = (view) => {
    const [facility, distance] = ["facility", "distance"].map((key) => lookup.views[view][key][point]);
    const withUnit = () => `${formatNumber(distance, 3)} ${lookup.unit}`.trim();
    return distance === null ? "no facility" : `${siteLabel(view, facility)}, at ${withUnit()}`;
  };
  const today = lookup.views[TODAY] ? ` Today it is served by ${service(TODAY)}.` : "";
  answer.textContent = `In the plan, ${lookup.names[point]} is served by ${service(page.plan)}.${today}`;
}

page.onChange.push(() => (answer.hidden = true));
addEventListener("keydown", (event) => event.key === "Escape" && reveal({}));
