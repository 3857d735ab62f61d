// Picking places on the map. Without this script, or without WebGL, they are typed.
import { mapOf } from "../map/map.js";
import "./towns.js";

const form = document.getElementById("trip-form");
const { origin, via, destination, by } = form.elements;
const spinner = form.querySelector(".spinner");
form.addEventListener("submit", () => (spinner.hidden = false));
addEventListener("pageshow", () => (spinner.hidden = true));

const element = document.getElementById("trip-map");
const view = await mapOf(element);
const buttons = [...form.querySelectorAll("[data-pick]")];
const written = ([longitude, latitude]) => `${latitude.toFixed(5)},${longitude.toFixed(5)}`;
const vias = () => via.value.split("\n").map((line) => line.trim()).filter(Boolean);
const places = () => [origin.value.trim(), ...vias(), destination.value.trim()];
// Where the server put each place that it has routed.
const routed = new Map(by.value === "places" ? view?.config.pins?.map((pin, i) => [places()[i], pin.position]) : []);
let picking = null;

function pick(field) {
  picking = field;
  for (const button of buttons) button.setAttribute("aria-pressed", button.dataset.pick === field?.id);
  element.classList.toggle("picking", Boolean(field));
}

function positionOf(text) {
  const match = /^(-?\d{1,2}\.\d+), ?(-?\d{1,3}\.\d+)$/.exec(text);
  return match && Math.abs(match[1]) <= 90 ? [Number(match[2]), Number(match[1])] : routed.get(text);
}

function move(index, position) {
  const all = places().with(index, written(position));
  [origin.value, via.value, destination.value] = [all[0], all.slice(1, -1).join("\n"), all.at(-1)];
  if (routed.size) form.requestSubmit();
}

function drawPins() {
  const pins = places().map((text, index, all) => ({
    position: positionOf(text),
    label: index === 0 ? "A" : index === all.length - 1 ? "B" : String(index),
    onDrag: (position) => move(index, position),
  }));
  view.setPins(pins.filter((pin) => pin.position));
}

if (view) {
  for (const button of buttons) {
    const field = document.getElementById(button.dataset.pick);
    button.hidden = false;
    button.addEventListener("click", () => {
      pick(picking === field ? null : field);
      if (picking) element.scrollIntoView({ block: "nearest" });
    });
  }
  view.onClick((position) => {
    const field = picking ?? [origin, destination].find((end) => !end.value);
    if (by.value !== "places" || !field) return;
    field.value = field === via ? [...vias(), written(position)].join("\n") : written(position);
    pick(null);
    drawPins();
  });
  for (const field of [origin, via, destination]) field.addEventListener("change", drawPins);
  if (routed.size) drawPins();
}
