// A request's page reloads when its evaluation ends, and after each button. What was typed and not saved comes back.
const STORE = "typed";
const fields = () => document.querySelectorAll("main :is(textarea, input[type=text], input[type=number], input[type=date])");
const keyOf = (field) => `${field.form?.getAttribute("action") ?? ""} ${field.name}`;

function keep(sentForm) {
  const typed = {};
  for (const field of fields()) {
    if (field.value !== field.defaultValue) typed[keyOf(field)] = { value: field.value, sent: field.form === sentForm };
  }
  sessionStorage.setItem(STORE, JSON.stringify({ path: location.pathname, typed }));
}

function restore() {
  const kept = JSON.parse(sessionStorage.getItem(STORE));
  sessionStorage.removeItem(STORE);
  if (kept?.path !== location.pathname) return;
  const wasRefused = document.querySelector("#messages .error");
  for (const field of fields()) {
    const before = kept.typed[keyOf(field)];
    if (!before || (before.sent && !wasRefused)) continue;
    field.value = before.value;
    for (let fold = field.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  }
}

document.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
  if (detail.xhr.getResponseHeader("HX-Refresh")) keep();
});
document.addEventListener("submit", (event) => event.defaultPrevented || keep(event.target));
restore();
