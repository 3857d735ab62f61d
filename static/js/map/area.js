// Each click on the map adds a corner to the form's area, which can also be typed.
import { mapOf } from "./map.js";

const field = document.querySelector("[name=area], [data-corners]");
const view = await mapOf(document.getElementById("area-map"));

/** As [longitude, latitude], without any that cannot be read yet. */
const corners = () =>
  field.value
    .split(";")
    .map((corner) => corner.split(",").map(Number.parseFloat).reverse())
    .filter(([longitude, latitude]) => Math.abs(longitude) < 180 && Math.abs(latitude) < 90);

function draw() {
  const points = corners();
  view?.setPins(points.map((position, index) => ({ position, label: String(index + 1), onDrag: (to) => write(points.with(index, to)) })));
  view?.setRoute(points.length > 1 ? { type: "LineString", coordinates: [...points, points[0]] } : null);
}

function write(points) {
  field.value = points.map(([longitude, latitude]) => `${latitude.toFixed(5)},${longitude.toFixed(5)}`).join("; ");
  draw();
}

view?.onClick((position) => write([...corners(), position]));
field.addEventListener("input", draw);
document.getElementById("clear-area").addEventListener("click", () => write([]));
draw();

// A map that starts hidden has no size to fit the roads into until it is shown.
const container = view?.map.getContainer();
if (container) {
  new ResizeObserver((_, observer) => {
    if (!container.clientWidth) return;
    observer.disconnect();
    view.map.resize().fitBounds(view.config.bounds, { padding: 24, maxZoom: 13, duration: 0 });
    if (corners().length > 2) view.fit(corners(), { duration: 0 });
  }).observe(container);
}
