// MapLibre draws the letters itself, from the page's font, so labels need no glyph server.
export const FONT = ["Inter"];

export function baseStyle() {
  return { version: 8, sources: {}, layers: [{ id: "land", type: "background", paint: { "background-color": "#eef0ea" } }] };
}
