// The ground that every map stands on: an optional background, then the cadastre's own roads and towns.

// MapLibre draws the letters itself, from the page's font, so labels need no glyph server.
export const FONT = ["Inter"];
export const EMPTY = { type: "FeatureCollection", features: [] };
export const ROUND = { "line-cap": "round", "line-join": "round" };
// From this zoom labels give way to bridges. Further out they lie on top, or there would be room for none.
export const NEAR_ZOOM = 10;

export const tileUrl = (template, query = "") => `${location.origin}${template}${query && `?${query}`}`;
export const byZoom = (...stops) => ["interpolate", ["linear"], ["zoom"], ...stops];

// Trunk roads have short names (SP-310, BR-116/MG). Access roads, links and streets have longer ones.
const TRUNK = ["any", ["<=", ["length", ["get", "road"]], 6], ["==", ["slice", ["get", "road"], 0, 3], "BR-"]];
const byRank = (divided, trunk, minor) => ["case", ["!", TRUNK], minor, ["get", "divided"], divided, trunk];
const BUILT = ["!", ["get", "planned"]];
const road = (id, filter, paint, more) => ({ id, type: "line", source: "roads", "source-layer": "roads", filter, paint, ...more });

export const ROAD_COLOUR = byZoom(9, byRank("#b79b6a", "#bdb9aa", "#d0cec2"), 10.5, byRank("#fbdc94", "#fff", "#fff"));
export const SURVEY_COLOUR = ["match", ["get", "survey"], "whole", "#3d8fc6", "part", "#e9b44c", "#c9c6ba"];

function roadLayers() {
  const drawn = { layout: { ...ROUND, "line-sort-key": byRank(2, 1, 0) } };
  const width = (extra) =>
    byZoom(5, byRank(1.3, 0.8, 0.4), 9, byRank(2.4, 1.7, 1), 11, byRank(4 + extra, 3 + extra, 2 + extra), 16, byRank(15 + extra, 11 + extra, 7 + extra));
  return [
    road("planned", ["get", "planned"], { "line-color": "#b9b7ac", "line-width": 1, "line-dasharray": [3, 3] }, { minzoom: 8 }),
    road("chosen-road", false, { "line-color": "#f6c244", "line-width": byZoom(5, 7, 11, 12, 16, 26) }, drawn),
    road("road-casing", BUILT, { "line-color": byRank("#b79b6a", "#aaa697", "#bdbaae"), "line-width": width(2) }, { ...drawn, minzoom: 9 }),
    road("roads", BUILT, { "line-color": ROAD_COLOUR, "line-width": width(0) }, drawn),
  ];
}

export function labelLayers() {
  const halo = { "text-halo-color": "#f3f4ee", "text-halo-width": 1.4 };
  const shields = (id, filter, minzoom, maxzoom = 24) => ({
    ...road(id, ["all", BUILT, filter], { "text-color": "#16252d" }, { minzoom, maxzoom }),
    type: "symbol",
    layout: {
      "symbol-placement": "line",
      "symbol-spacing": byZoom(7, 170, 11, 320),
      "text-field": ["get", "road"],
      "text-font": FONT,
      "text-size": 10.5,
      "text-max-angle": 180,
      "text-padding": ["step", ["zoom"], 14, NEAR_ZOOM, 3],
      "text-rotation-alignment": "viewport",
      "icon-image": "shield",
      "icon-text-fit": "both",
      "icon-text-fit-padding": [1, 3, 0, 3],
      "icon-rotation-alignment": "viewport",
    },
  });
  const towns = {
    type: "symbol",
    source: "towns",
    // The middle of a municipality's roads is no place to put its name on a street map.
    filter: ["any", ["get", "listed"], ["<", ["zoom"], 12]],
    layout: {
      "text-field": ["get", "name"],
      "text-font": FONT,
      "text-size": byZoom(5, 11, 9, ["case", ["<", ["get", "rank"], 30], 14, 12], 13, 16),
      "text-padding": ["step", ["zoom"], 20, 8, 14, NEAR_ZOOM, 5],
      "text-max-width": 7,
      "icon-image": "clearing",
      "icon-text-fit": "both",
      "icon-text-fit-padding": [0, 1, 0, 1],
      "text-anchor": "bottom",
      "text-radial-offset": byZoom(6, 0, NEAR_ZOOM, 1.3),
      "symbol-sort-key": ["get", "rank"],
    },
    paint: { "text-color": "#16252d", ...halo },
  };
  return [
    shields("minor-shields", ["!", TRUNK], 11),
    { ...towns, id: "towns", minzoom: NEAR_ZOOM, layout: { ...towns.layout, "text-variable-anchor": ["bottom", "top", "left", "right"] } },
    shields("shields", TRUNK, NEAR_ZOOM),
    shields("far-shields", TRUNK, 6.8, NEAR_ZOOM),
    { ...towns, id: "far-towns", maxzoom: NEAR_ZOOM },
  ];
}

export function baseStyle({ background, cadastre }) {
  const sources = {};
  const layers = [{ id: "land", type: "background", paint: { "background-color": "#f3f4ee" } }];
  if (background) {
    sources.background = { type: "raster", tiles: [background], tileSize: 256 };
    layers.push({ id: "background", type: "raster", source: "background", paint: { "raster-saturation": -0.5, "raster-opacity": 0.7 } });
  }
  if (cadastre) {
    sources.roads = { type: "vector", tiles: [tileUrl(cadastre.roads)], maxzoom: cadastre.maxZoom };
    sources.towns = { type: "geojson", data: tileUrl(cadastre.towns) };
    layers.push(...roadLayers());
  }
  return { version: 8, sources, layers };
}
