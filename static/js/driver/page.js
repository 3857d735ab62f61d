// Saves the driver's page on the phone, and confirms it again whenever it can. It loads no other script.
const CONFIRM_EVERY_MS = 5 * 60 * 1000;
const RETRY_EVERY_MS = 20 * 1000;
const main = () => document.querySelector("main");
let confirmedAt = Date.now();

function show(isConfirmed) {
  main().dataset.confirmed = isConfirmed ? "yes" : "no";
  main().toggleAttribute("data-ended", Date.now() >= Date.parse(main().dataset.endsAt));
}

async function confirmAgain() {
  // A page that has slept in a pocket is not today's answer while the new one is on its way.
  if (Date.now() - confirmedAt > 2 * CONFIRM_EVERY_MS) show(false);
  try {
    const response = await fetch(location.pathname, { cache: "no-store" });
    if (!response.ok) throw new Error(response.statusText);
    const latest = new DOMParser().parseFromString(await response.text(), "text/html");
    const isConfirmed = latest.querySelector("main").dataset.confirmed === "yes";
    if (isConfirmed) {
      main().replaceWith(latest.querySelector("main"));
      document.title = latest.title;
      confirmedAt = Date.now();
    }
    show(isConfirmed);
  } catch {
    show(false);
  }
}

async function save() {
  const { worker, scope } = document.body.dataset;
  await navigator.serviceWorker.register(worker, { scope });
  const store = await caches.open(`driver ${scope}`);
  const kept = [...document.querySelectorAll("link[href], script[src], a[data-kept]")].map((tag) => tag.href ?? tag.src);
  for (const address of [...kept, location.pathname]) {
    if (!(await store.match(address, { ignoreVary: true }))) await store.add(address);
  }
  await navigator.serviceWorker.ready;
  document.body.dataset.saved = "yes";
}

show(main().dataset.confirmed === "yes");
save().catch(() => (document.body.dataset.saved = "no"));
// A phone says nothing when a weak signal gets better, so an unconfirmed page keeps trying.
setInterval(() => {
  const isDue = main().dataset.confirmed === "no" || Date.now() - confirmedAt > CONFIRM_EVERY_MS;
  if (isDue && !document.hidden) confirmAgain();
}, RETRY_EVERY_MS);
addEventListener("online", confirmAgain);
addEventListener("offline", () => show(false));
document.addEventListener("visibilitychange", () => document.hidden || confirmAgain());
document.addEventListener("click", ({ target }) => target.closest("[data-confirm-again]") && confirmAgain());
