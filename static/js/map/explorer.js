// The map page's panel: search, colouring, legend and filters. Its state lives in the URL.
import { mapOf } from "./map.js";
import { drawSymbol } from "./symbols.js";

const form = document.getElementById("view");
const legend = document.getElementById("legend");
const finder = document.querySelector(".finder");
const hits = document.getElementById("hits");
const ready = mapOf(document.getElementById("map"));

const query = () => new URLSearchParams([...new FormData(form)].filter(([, value]) => value));

async function redraw() {
  for (const slot of legend.querySelectorAll(".symbol")) slot.replaceChildren(drawSymbol(slot.dataset));
  const ofBridges = query();
  ofBridges.delete("owners");
  if (!legend.querySelector("[data-invalid]")) (await ready)?.cadastre.show(ofBridges);
}

async function drawOwners() {
  const { checked, dataset } = form.elements.owners;
  document.getElementById("owner-keys").hidden = !checked;
  (await ready)?.setRoute(checked ? new URL(dataset.url, location).href : null);
}

form.elements.owners.addEventListener("change", drawOwners);
legend.addEventListener("htmx:afterSwap", () => {
  history.replaceState(null, "", `?${query()}${location.hash}`);
  redraw();
});
form.addEventListener("submit", (event) => event.preventDefault());
legend.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (!button) return;
  if ("clear" in button.dataset) {
    for (const field of form.querySelectorAll("details [name]")) field.value = "";
    form.elements.colour.focus();
  } else {
    const filter = form.elements[form.elements.colour.value];
    filter.value = filter.value === button.value ? "" : button.value;
  }
  form.dispatchEvent(new Event("change"));
});

hits.addEventListener("click", async ({ target }) => {
  const hit = target.closest("[data-bbox]")?.dataset;
  const view = await ready;
  if (!hit) return;
  if (!view) return finder.submit();
  const [west, south, east, north] = hit.bbox.split(",").map(Number);
  hits.hidden = true;
  view.map.getCanvas().focus();
  view.fit([[west, south], [east, north]], { maxZoom: 13 });
  view.cadastre.highlightRoad(hit.kind === "road" ? hit.road : "");
  view.setPins(hit.kind === "km" ? [{ position: [west, south] }] : []);
  if (hit.bridge) view.cadastre.describe([west, south], [hit.bridge]);
});
for (const event of ["input", "focus"]) finder.elements.q.addEventListener(event, () => (hits.hidden = false));
document.addEventListener("click", ({ target }) => finder.contains(target) || (hits.hidden = true));
finder.addEventListener("keydown", (event) => {
  const stops = [finder.elements.q, ...hits.querySelectorAll("a, button")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    stops.at((stops.indexOf(event.target) + step) % stops.length).focus();
  } else if (event.key === "Escape") {
    stops[0].focus();
    hits.hidden = true;
  } else if (event.key === "Enter" && event.target === stops[0] && hits.dataset.text === stops[0].value && stops[1]) {
    event.preventDefault();
    stops[1].click();
  }
});
hits.addEventListener("htmx:afterSwap", ({ detail }) => (hits.dataset.text = detail.requestConfig.parameters.q));

redraw();
drawOwners();
(await ready)?.cadastre.openOnClick();
