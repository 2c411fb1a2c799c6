// Finds sites and points by name. The map, or else lookup.js, defines what is `searchable` and how to `reveal` it.

const [searchBox, matchList] = ["search", "matches"].map((id) => document.getElementById(id));
const MAX_MATCHES = 8;
let [matches, activeMatch] = [[], 0];

/** Text without case and accents. */
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
let foldedNames;

/** The best matches: whole names, then beginnings, then parts. Among equals, sites come first, then the heaviest. */
function search(query) {
  const ranks = [[], [], []];
  const rankOf = (text) => (text === query ? ranks[0] : text.startsWith(query) ? ranks[1] : text.includes(query) && ranks[2]);
  for (const entry of searchable.sites()) (rankOf(fold(entry[0])) || []).push(entry);
  foldedNames ??= searchable.names.map(fold);
  foldedNames.forEach((text, i) => {
    const rank = rankOf(text);
    if (rank && rank.length < MAX_MATCHES) rank.push([searchable.names[i], ...searchable.point(i)]);
  });
  return ranks.flat().slice(0, MAX_MATCHES);
}

function listMatches(found, active = 0) {
  [matches, activeMatch] = [found ?? [], active];
  const items = matches.map(([name, kind], index) => {
    const item = element("li", element("span", name), element("small", kind));
    Object.assign(item, { id: `match-${index}`, role: "option", ariaSelected: index === active });
    // A click would come only after the box has lost the focus, and the list has closed.
    item.addEventListener("mousedown", (event) => event.preventDefault());
    item.addEventListener("click", () => pickMatch(index));
    return item;
  });
  matchList.replaceChildren(...(items.length ? items : [element("li", element("small", "Nothing has this name"))]));
  matchList.hidden = !found;
  searchBox.ariaExpanded = Boolean(found);
  searchBox.setAttribute("aria-activedescendant", items[active]?.id ?? "");
}

function pickMatch(index) {
  const [name, , target] = matches[index];
  searchBox.value = name;
  listMatches(null);
  reveal(target);
}

function updateMatches() {
  const query = fold(searchBox.value.trim());
  listMatches(query ? search(query) : null);
}

searchBox.addEventListener("input", updateMatches);
searchBox.addEventListener("blur", () => listMatches(null));
searchBox.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.key === "Escape") return listMatches(null);
  if (!step && event.key !== "Enter") return;
  event.preventDefault();
  const wasOpen = !matchList.hidden;
  if (!wasOpen) updateMatches();
  if (!matches.length) return;
  if (!step) pickMatch(activeMatch);
  else if (wasOpen) listMatches(matches, (activeMatch + step + matches.length) % matches.length);
});
