// Turns each element made by the {% map %} tag into a map. Scripts reach it with `await mapOf(element)`.
import { gettext } from "../i18n.js";
import { Cadastre } from "./cadastre.js";
import { addOverlay, positions } from "./overlay.js";
import { baseStyle, EMPTY } from "./style.js";

const views = new Map();

const create = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

class MapView {
  #pins = [];
  #popup = new maplibregl.Popup({ offset: 12, maxWidth: "19rem" });

  constructor(map, config) {
    this.map = map;
    this.config = config;
    this.cadastre = config.cadastre && new Cadastre(this);
    if (!config.main) this.cadastre?.show(new URLSearchParams(), { quiet: true });
    addOverlay(map);
    map.on("click", "stops", ({ features: [stop] }) => this.describe(stop.geometry.coordinates, stop.properties));
    this.pointAt("stops");
    // A line says whose road it is, unless a structure stands where it was clicked.
    map.on("click", "route", ({ point, lngLat, features: [line] }) => {
      const layers = config.main ? ["stops", "bridges"] : ["stops"];
      const onStop = map.queryRenderedFeatures(point, { layers }).length;
      if (line.properties.title && !onStop) this.describe(lngLat, line.properties);
    });
  }

  setRoute(geojson) {
    this.map.getSource("route").setData(geojson ?? EMPTY);
  }

  /** Lines too many to be written into the page. The map moves to them when they come. */
  async fetchRoute(url) {
    const response = await fetch(url).catch(() => null);
    if (!response?.ok) return;
    const geojson = await response.json();
    this.setRoute(geojson);
    this.fit(geojson, { duration: 0 });
  }

  setAvoided(geojson) {
    this.map.getSource("avoided").setData(geojson ?? EMPTY);
  }

  /** Points whose properties are `verdict`, `title` and, optionally, `text` and `url`. */
  setStops(geojson) {
    this.map.getSource("stops").setData(geojson ?? EMPTY);
  }

  /** Lettered markers: [{position: [longitude, latitude], label, onDrag}]. */
  setPins(pins) {
    this.#pins.forEach((pin) => pin.remove());
    this.#pins = pins.map(({ position, label = "", onDrag }) => {
      const element = create("div", { className: "map-pin", role: "img" }, label);
      const pin = new maplibregl.Marker({ element, draggable: Boolean(onDrag) }).setLngLat(position).addTo(this.map);
      pin.on("dragend", () => onDrag(pin.getLngLat().toArray()));
      return pin;
    });
  }

  /** Calls back with [longitude, latitude] for a click that is not on a stop. */
  onClick(callback) {
    this.map.on("click", ({ point, lngLat }) => {
      if (!this.map.queryRenderedFeatures(point, { layers: ["stops"] }).length) callback(lngLat.wrap().toArray());
    });
  }

  fit(geojson, options = {}) {
    const bounds = boundsOf(geojson);
    if (bounds) this.map.fitBounds(bounds, { padding: 48, maxZoom: 14, duration: 600, ...options });
  }

  describe(position, { title, text, url }) {
    const heading = url ? create("a", { href: url }, title) : title;
    this.showPopup(position, create("div", {}, create("strong", {}, heading), create("p", {}, text ?? "")));
  }

  showPopup(position, content) {
    this.#popup.setLngLat(position).setDOMContent(content).addTo(this.map);
  }

  pointAt(layer) {
    this.map.on("mouseenter", layer, () => this.map.getCanvas().classList.add("pointing"));
    this.map.on("mouseleave", layer, () => this.map.getCanvas().classList.remove("pointing"));
  }
}

function boundsOf(geojson) {
  const points = positions(geojson);
  return points.length ? points.reduce((box, point) => box.extend(point.slice(0, 2)), new maplibregl.LngLatBounds()) : null;
}

function controlTexts(label) {
  return {
    "Map.Title": label,
    "Marker.Title": gettext("Marker"),
    "Popup.Close": gettext("Close"),
    "NavigationControl.ZoomIn": gettext("Zoom in"),
    "NavigationControl.ZoomOut": gettext("Zoom out"),
    "AttributionControl.ToggleAttribution": gettext("Credits"),
    "CooperativeGesturesHandler.WindowsHelpText": gettext("Hold Ctrl and scroll to zoom"),
    "CooperativeGesturesHandler.MacHelpText": gettext("Hold ⌘ and scroll to zoom"),
    "CooperativeGesturesHandler.MobileHelpText": gettext("Move the map with two fingers"),
  };
}

async function start(element) {
  const config = JSON.parse(element.dataset.map);
  const pins = config.pins ?? [];
  const shown = boundsOf([config.route, config.avoided, config.stops, ...pins.map((pin) => pin.position)]);
  maplibregl.setWorkerUrl(config.worker);
  await document.fonts.load("12px Inter").catch(() => {});
  const margin = Math.min(56, element.clientWidth / 10);
  let map;
  try {
    map = new maplibregl.Map({
      container: element,
      style: baseStyle(config),
      bounds: shown ?? config.bounds,
      // The zoom buttons are on the right, and must not hide a route's end.
      fitBoundsOptions: { padding: { top: margin, bottom: margin, left: margin, right: shown ? 64 : margin }, maxZoom: 13 },
      hash: config.main ? "view" : false,
      cooperativeGestures: !config.main,
      maxZoom: 18,
      dragRotate: false,
      touchPitch: false,
      renderWorldCopies: false,
      attributionControl: config.attribution.length > 0 && { customAttribution: config.attribution, compact: false },
      // Tile services ask which site is calling. They learn no more than its host.
      transformRequest: (url) => ({ url, referrerPolicy: "strict-origin" }),
      locale: controlTexts(config.label),
    });
  } catch {
    element.append(create("p", { className: "empty" }, gettext("This browser cannot draw the map: it needs WebGL.")));
    return null;
  }
  map.touchZoomRotate.disableRotation();
  map.keyboard.disableRotation();
  map.addControl(new maplibregl.NavigationControl({ showCompass: false }));
  map.addControl(new maplibregl.ScaleControl(), "bottom-right");
  map.on("dataloading", () => delete element.dataset.idle);
  map.on("movestart", () => delete element.dataset.idle);
  map.on("idle", () => (element.dataset.idle = ""));
  await map.once("style.load");
  const view = new MapView(map, config);
  view.setRoute(config.route);
  if (config.fetched) view.fetchRoute(config.fetched);
  view.setAvoided(config.avoided);
  view.setStops(config.stops);
  view.setPins(pins);
  return view;
}

/** Resolves to the element's view, or to null in a browser without WebGL. */
export function mapOf(element) {
  if (!views.has(element)) views.set(element, start(element));
  return views.get(element);
}

function refresh() {
  // A browser has few WebGL contexts: give back those of maps that htmx has swapped out.
  for (const [element, view] of views) {
    if (!element.isConnected && views.delete(element)) view.then((old) => old?.map.remove());
  }
  document.querySelectorAll("[data-map]").forEach(mapOf);
}
document.addEventListener("htmx:load", refresh);
refresh();
