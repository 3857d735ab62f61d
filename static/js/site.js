// Behaviour that every page shares, switched on by attributes.
import { gettext } from "./i18n.js";

const closeMenus = (except) =>
  document.querySelectorAll("details.menu[open]").forEach((menu) => (menu.open = menu === except));

document.addEventListener("click", ({ target }) => {
  closeMenus(target.closest("details.menu"));
  const toggle = target.closest(".nav-toggle");
  toggle?.setAttribute("aria-expanded", toggle.getAttribute("aria-expanded") === "false");
  target.closest("[data-dismiss]")?.parentElement.remove();
  if (target.closest("[data-print]")) print();
});

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  document.querySelector("details.menu[open] > summary")?.focus();
  closeMenus();
});

document.addEventListener("change", ({ target }) => {
  if (target.dataset.checkAll) {
    for (const box of document.getElementsByName(target.dataset.checkAll)) box.checked = target.checked;
  }
  if (target.closest("[data-submit-on-change]")) target.form?.requestSubmit();
});

// A weight or axles typed for one vehicle mean nothing for the next. This runs before anything sends the form.
document.addEventListener("change", ({ target }) => {
  for (const name of target.dataset.empties?.split(" ") ?? []) {
    const field = target.form.elements[name];
    if (field?.type === "checkbox") field.closest(".field").remove();
    else if (field) field.value = "";
  }
}, true);

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// A second tap would abandon the first answer, and with it the cookie that signs a new account in.
let lastSent = {};
addEventListener("submit", (event) => {
  if (event.defaultPrevented || event.target.getAttribute("method") !== "post") return;
  const { target, submitter, timeStamp } = event;
  const isSecondTap = target === lastSent.target && submitter === lastSent.submitter && timeStamp - lastSent.timeStamp < 1000;
  if (isSecondTap) event.preventDefault();
  else lastSent = { target, submitter, timeStamp };
});

// Paper cannot be unfolded.
addEventListener("beforeprint", () => document.querySelectorAll("details.folded").forEach((part) => (part.open = true)));

function complain(text) {
  const notice = Object.assign(document.createElement("div"), { className: "notice error", textContent: text });
  document.getElementById("messages").replaceChildren(notice);
  notice.scrollIntoView({ block: "nearest" });
}
document.addEventListener("htmx:sendError", () => complain(gettext("The server cannot be reached. Try again.")));
document.addEventListener("htmx:responseError", ({ detail: { xhr } }) => {
  const saysWhy = xhr.status === 429 && xhr.getResponseHeader("Content-Type").startsWith("text/plain");
  complain(saysWhy ? xhr.responseText : gettext("The server refused the request (error {status}).", { status: xhr.status }));
});

// A keyboard can scroll only what it can focus.
const overflow = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});
const watchOverflow = () => document.querySelectorAll(".table-wrap").forEach((box) => overflow.observe(box));
document.addEventListener("htmx:load", watchOverflow);
watchOverflow();
for (const tab of document.querySelectorAll(".tabs [aria-current]")) {
  tab.parentElement.scrollLeft = tab.offsetLeft - tab.parentElement.offsetLeft - 48;
}
document.querySelector('[aria-invalid="true"]')?.focus();
