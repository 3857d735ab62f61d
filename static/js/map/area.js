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
