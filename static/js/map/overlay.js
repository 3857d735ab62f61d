// What a page lays over the cadastre: a route, the way it avoided, and its bridges by verdict.
import { EMPTY, FONT, ROUND } from "./style.js";
import { addSymbol, VERDICTS } from "./symbols.js";

export function addOverlay(map) {
  for (const source of ["avoided", "route", "stops"]) map.addSource(source, { type: "geojson", data: EMPTY });
  for (const [verdict, symbol] of Object.entries(VERDICTS)) addSymbol(map, `verdict-${verdict}`, symbol);
  addSymbol(map, "verdict-none", { shape: "ring", colour: "#0c3441" });
  const underLabels = map.getLayer("minor-shields")?.id;
  const line = (id, source, paint) => map.addLayer({ id, source, type: "line", layout: ROUND, paint }, underLabels);
  line("avoided", "avoided", { "line-color": "#b5251b", "line-width": 3, "line-dasharray": [1, 2] });
  const width = ["coalesce", ["get", "width"], 5];
  line("route-casing", "route", { "line-color": "#fff", "line-width": ["+", width, 4] });
  line("route", "route", { "line-color": ["coalesce", ["get", "colour"], "#0b6178"], "line-width": width });
  const severity = ["match", ["get", "verdict"], "fail", 3, "review", 2, "conditional", 1, 0];
  // Smaller from afar, where hundreds would hide the roads. A failure is always easy to see.
  const size = (scale) => ["match", ["get", "verdict"], "fail", 0.7 + 0.6 * scale, "pass", 0.95 * scale, 1.3 * scale];
  map.addLayer({
    id: "stops",
    source: "stops",
    type: "symbol",
    layout: {
      "icon-image": ["concat", "verdict-", ["coalesce", ["get", "verdict"], "none"]],
      "icon-size": ["interpolate", ["linear"], ["zoom"], 5.5, size(0.5), 8.5, size(1)],
      "icon-allow-overlap": true,
      "symbol-sort-key": severity,
      "text-field": ["step", ["zoom"], "", 11, ["get", "title"]],
      "text-font": FONT,
      "text-size": 12,
      "text-anchor": "top",
      "text-offset": [0, 1.1],
      "text-optional": true,
    },
    paint: { "text-color": "#16252d", "text-halo-color": "#fff", "text-halo-width": 1.5 },
  });
}

/** Every position in any GeoJSON value. */
export function positions(geojson) {
  if (!geojson) return [];
  if (Array.isArray(geojson)) return typeof geojson[0] === "number" ? [geojson] : geojson.flatMap(positions);
  return positions(geojson.features ?? geojson.geometries ?? geojson.geometry ?? geojson.coordinates);
}
