// The page carries the translations of every gettext call under static/js/.
const messages = JSON.parse(document.getElementById("script-messages").textContent);

/** The text in the reader's language, with each {name} replaced by its value. */
export function gettext(text, values = {}) {
  return (messages[text] ?? text).replace(/\{(\w+)\}/g, (whole, name) => values[name] ?? whole);
}

export function formatNumber(value, digits = 0) {
  return value.toLocaleString(document.documentElement.lang, { maximumFractionDigits: digits });
}
