// Colours the roads by what one vehicle may do on them, and draws them again whenever the answer changes.
import { formatNumber } from "../i18n.js";
import { mapOf } from "../map/map.js";
import { byZoom, EMPTY } from "../map/style.js";

const form = document.getElementById("question");
const slider = document.getElementById("weight");
const element = document.getElementById("reach-map");
let latest = 0;

form.elements.vehicle.addEventListener("change", ({ target }) => {
  if (target.value === "own") form.querySelector("details").open = true;
});

function addLayers(map) {
  map.addSource("reach", { type: "geojson", data: EMPTY });
  const beyond = ["match", ["get", "reached"], ["review", "closed", "unconnected"], true, false];
  const sized = (px) => ["case", ["all", beyond, ["!=", ["get", "state"], "closed"]], px * 0.35, px];
  const width = byZoom(5, sized(1.8), 9, sized(4), 14, sized(8));
  const line = (id, state, paint) =>
    map.addLayer(
      { id, type: "line", source: "reach", filter: ["==", ["get", "state"], state], layout: { "line-join": "round" }, paint: { "line-width": width, ...paint } },
      "avoided",
    );
  // The two that stop a trip are also dashed, so colour is not the only cue.
  line("reach-open", "open", { "line-color": "#0f7b5a" });
  line("reach-conditional", "conditional", { "line-color": "#1d66b5" });
  line("reach-review", "review", { "line-color": "#e09c00", "line-dasharray": [3, 1] });
  line("reach-closed", "closed", { "line-color": "#b5251b" });
  line("reach-closed-bars", "closed", { "line-color": "#16252d", "line-dasharray": [0.7, 1.3] });
  map.setLayoutProperty("stops", "icon-size", byZoom(5, 0.3, 8, 0.65, 11, 1.2));
}

async function draw() {
  const [view, turn] = [await mapOf(element), ++latest];
  if (!view) return;
  if (!view.map.getSource("reach")) addLayers(view.map);
  delete element.dataset.drawn;
  const url = document.getElementById("drawn")?.dataset.url;
  const response = url && (await fetch(url).catch(() => null));
  // With no answer the map is cleared: the last one was for another weight.
  const { features, origin } = response?.ok ? await response.json() : EMPTY;
  if (turn !== latest) return;
  const ofType = (type) => ({ ...EMPTY, features: features.filter(({ geometry }) => geometry.type === type) });
  view.map.getSource("reach").setData(ofType("MultiLineString"));
  view.setStops(ofType("Point"));
  view.setPins(origin?.position ? [{ position: origin.position, label: "A" }] : []);
  element.dataset.drawn = url ?? "";
}

if (slider) {
  const show = (text) => (document.getElementById("weight-shown").value = `${text} t`);
  show(formatNumber(Number(slider.defaultValue), 1));
  slider.addEventListener("input", () => show((form.elements.gross_t.value = formatNumber(Number(slider.value), 1))));
  document.addEventListener("htmx:afterSettle", ({ target }) => target.id === "summary" && draw());
  // A long study is done by a worker. Its answer is swapped in like a quick one, with no new page.
  document.addEventListener("htmx:beforeOnLoad", (event) => {
    const done = event.detail.xhr.getResponseHeader("HX-Redirect");
    if (!done) return;
    event.preventDefault();
    htmx.ajax("GET", done, { source: "#weighing" });
  });
  document.addEventListener("htmx:responseError", ({ target }) => {
    if (target !== slider) return;
    document.getElementById("drawn")?.remove();
    draw();
  });
  draw();
}
