// The cadastre's bridges on a map: their symbols, and what a click on one shows.
import { byZoom, EMPTY, FONT, labelLayers, NEAR_ZOOM, ROAD_COLOUR, SURVEY_COLOUR, tileUrl } from "./style.js";
import { addPlate, addSymbol } from "./symbols.js";

const REACH_PX = 7;
const MOST_IN_POPUP = 6;

export class Cadastre {
  #view;
  #map;
  #urls;
  #surveys = false;

  constructor(view) {
    [this.#view, this.#map, this.#urls] = [view, view.map, view.config.cadastre];
    const map = this.#map;
    map.addSource("stretches", { type: "geojson", data: EMPTY });
    const stretch = (id, filter, paint) => map.addLayer({ id, type: "line", source: "stretches", filter, paint });
    stretch("limited", ["!", ["get", "closed"]], { "line-color": "#e69f00", "line-width": byZoom(5, 4, 16, 12) });
    stretch("closed", ["get", "closed"], { "line-color": "#c8480b", "line-width": byZoom(5, 4, 16, 12), "line-dasharray": [1.2, 0.6] });
    addPlate(map, "shield", "#fff", "#7d8c93");
    addPlate(map, "clearing", "rgb(243 244 238 / 80%)");
    for (const layer of labelLayers()) map.addLayer(layer);
  }

  /** Draws the bridges that the query's filters pick, in its colouring. `quiet` makes them a backdrop. */
  show(query, { quiet = false } = {}) {
    const map = this.#map;
    const colouring = query.get("colour") ?? "design_class";
    const symbols = this.#urls.symbols[colouring];
    for (const symbol of symbols) addSymbol(map, `${colouring}-${symbol.value}`, symbol);
    addSymbol(map, "plain", { shape: "ring", colour: "#7d8c93" });
    const tiles = [tileUrl(this.#urls.bridges, query.toString())];
    // A new source, or tiles of the old colouring would ask for symbols that the new one lacks.
    if (map.getSource("bridges")) map.removeLayer("bridges").removeLayer("bridge-names").removeSource("bridges");
    map.addSource("bridges", { type: "vector", tiles, maxzoom: this.#urls.maxZoom });
    const layer = { type: "symbol", source: "bridges", "source-layer": "bridges", minzoom: quiet ? 10 : 0 };
    const layout = {
      "icon-image": quiet ? "plain" : ["concat", `${colouring}-`, ["get", "value"]],
      "icon-size": byZoom(4, 0.34, 7, 0.52, 10, 0.8, 14, 1.15),
      "icon-allow-overlap": true,
      "icon-ignore-placement": ["step", ["zoom"], true, NEAR_ZOOM, false],
      "icon-padding": 0,
      "symbol-sort-key": ["-", ["index-of", ["get", "value"], ["literal", symbols.map(({ value }) => value)]]],
    };
    map.addLayer({ ...layer, id: "bridges", layout }, quiet ? "minor-shields" : "far-shields");
    map.addLayer(
      {
        ...layer,
        id: "bridge-names",
        minzoom: quiet ? 24 : 11,
        layout: {
          "text-field": ["get", "label"],
          "text-font": FONT,
          "text-size": 12,
          "text-variable-anchor": ["top", "bottom", "left", "right"],
          "text-radial-offset": 1.1,
        },
        paint: { "text-color": "#0c3441", "text-halo-color": "#fff", "text-halo-width": 1.6 },
      },
      "bridges",
    );
    this.#colourRoads(colouring);
  }

  #colourRoads(colouring) {
    const map = this.#map;
    const surveys = colouring === "completeness";
    if (surveys !== this.#surveys) map.getSource("roads").setTiles([tileUrl(this.#urls.roads, surveys ? "surveys" : "")]);
    this.#surveys = surveys;
    map.setPaintProperty("roads", "line-color", surveys ? SURVEY_COLOUR : ROAD_COLOUR);
    map.getSource("stretches").setData(colouring === "restriction" ? tileUrl(this.#urls.stretches) : EMPTY);
  }

  highlightRoad(name) {
    this.#map.setFilter("chosen-road", ["==", ["get", "road"], name]);
  }

  openOnClick() {
    this.#view.pointAt("bridges");
    this.#map.on("click", ({ point: { x, y }, lngLat }) => {
      const box = [[x - REACH_PX, y - REACH_PX], [x + REACH_PX, y + REACH_PX]];
      const found = this.#map.queryRenderedFeatures(box, { layers: ["bridges"] });
      const crowded = found.length > MOST_IN_POPUP || found.some(({ properties }) => properties.count > 1);
      if (crowded && this.#map.getZoom() < 16) this.#map.easeTo({ center: lngLat, zoom: this.#map.getZoom() + 2 });
      else if (found.length) this.describe(found[0].geometry.coordinates, found.map(({ properties }) => properties.id));
    });
  }

  async describe(position, ids) {
    const response = await fetch(`${this.#urls.summary}?${ids.map((id) => `id=${id}`).join("&")}`);
    if (!response.ok || response.redirected) return;
    const content = Object.assign(document.createElement("div"), { className: "summaries", innerHTML: await response.text() });
    this.#view.showPopup(position, content);
  }
}
