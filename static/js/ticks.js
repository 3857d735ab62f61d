// The list's ticks outlast its paging, sorting and filtering. They are kept for this tab, until they are edited.
import { gettext } from "./i18n.js";

const STORE = "ticked bridges";
const form = document.getElementById("selection");
const boxes = () => form.querySelectorAll('input[type=checkbox][name="id"]');
const stored = () => new Set(JSON.parse(sessionStorage.getItem(STORE)) ?? []);

function show() {
  const ticked = stored();
  const elsewhere = new Set(ticked);
  for (const box of boxes()) {
    box.checked = ticked.has(box.value);
    elsewhere.delete(box.value);
  }
  const hidden = [...elsewhere].map((value) =>
    Object.assign(document.createElement("input"), { type: "hidden", name: "id", value }),
  );
  document.getElementById("ticked-elsewhere").replaceChildren(...hidden);
  document.getElementById("ticked-count").textContent = ticked.size
    ? gettext("Selected, on all pages: {count}", { count: ticked.size })
    : "";
  document.getElementById("untick").hidden = !ticked.size;
}

function remember() {
  const ticked = stored();
  for (const box of boxes()) box.checked ? ticked.add(box.value) : ticked.delete(box.value);
  sessionStorage.setItem(STORE, JSON.stringify([...ticked]));
  show();
}

function forget() {
  sessionStorage.removeItem(STORE);
  if (form) show();
}

if (location.hash === "#edited") {
  history.replaceState(null, "", location.pathname + location.search);
  forget();
}
if (form) {
  // On the window, so that the box for a whole page has already ticked the others.
  addEventListener("change", ({ target }) => target.form === form && remember());
  addEventListener("pageshow", show);
  document.getElementById("untick").addEventListener("click", forget);
  show();
}
