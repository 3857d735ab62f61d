// Point symbols differ in shape as well as colour. Each path fills a box from -10 to 10.
const SHAPES = {
  circle: "M-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0",
  square: "M-6.3-6.3h12.6v12.6h-12.6z",
  diamond: "M0-8.5L8.5 0 0 8.5-8.5 0z",
  triangle: "M0-8.5L8.5 6.5h-17z",
  wedge: "M0 8.5L8.5-6.5h-17z",
  cross: "M-2.8-8h5.6v5.2H8v5.6H2.8V8h-5.6V2.8H-8v-5.6h5.2z",
  ring: "M-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0",
};
export const VERDICTS = {
  pass: { shape: "circle", colour: "#0f7b5a", sign: "M-3.2 0l2.2 2.4 4.2-4.8" },
  conditional: { shape: "diamond", colour: "#1d66b5", sign: "M-3 0h6M0-3v6" },
  review: { shape: "triangle", colour: "#f2b01e", sign: "M0-3v3.5M0 3.5v.1", ink: "#16252d" },
  fail: { shape: "square", colour: "#b5251b", sign: "M-3-3l6 6M3-3l-6 6" },
};
export const PIXEL_RATIO = 3;

export function drawSymbol({ shape, colour, sign, ink = "#fff" }) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 22 * PIXEL_RATIO, height: 22 * PIXEL_RATIO });
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  pen.scale(PIXEL_RATIO, PIXEL_RATIO);
  pen.translate(11, 11);
  pen.lineJoin = pen.lineCap = "round";
  const stroke = (path, strokeStyle, lineWidth) => Object.assign(pen, { strokeStyle, lineWidth }).stroke(path);
  const outline = new Path2D(SHAPES[shape]);
  const hollow = shape === "ring";
  stroke(outline, "#fff", hollow ? 5 : 3.5);
  Object.assign(pen, { fillStyle: hollow ? "#fff" : colour }).fill(outline);
  stroke(outline, hollow ? colour : "rgb(22 37 45 / 55%)", hollow ? 3 : 0.8);
  if (sign) stroke(new Path2D(sign), ink, 1.7);
  return canvas;
}

export function addSymbol(map, name, symbol) {
  const canvas = drawSymbol(symbol);
  const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  if (!map.hasImage(name)) map.addImage(name, pixels, { pixelRatio: PIXEL_RATIO });
}

/** A plate that stretches to fit behind a label. */
export function addPlate(map, name, fillStyle, strokeStyle = "transparent") {
  const pen = Object.assign(document.createElement("canvas"), { width: 24, height: 24 }).getContext("2d");
  Object.assign(pen, { fillStyle, strokeStyle, lineWidth: 2 }).roundRect(1, 1, 22, 22, 6);
  pen.fill();
  pen.stroke();
  const middle = [[8, 16]];
  map.addImage(name, pen.getImageData(0, 0, 24, 24), { pixelRatio: 2, stretchX: middle, stretchY: middle, content: [2, 2, 22, 22] });
}
