// Keeps one permit's driver's page for where there is no signal. Its scope is that permit's address, /verify/CODE.
const SCOPE = new URL(registration.scope).pathname;
const PAGE = `${SCOPE}/driver/`;
const STORE = `driver ${SCOPE}`;
// A weak signal is no signal to someone who is driving.
const PATIENCE_MS = 6000;

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

addEventListener("fetch", (event) => {
  const { request } = event;
  const { origin, pathname } = new URL(request.url);
  if (request.method !== "GET" || origin !== location.origin) return;
  // The QR code's own address leads to the saved page, if the office cannot be reached.
  if (pathname === SCOPE || pathname === `${SCOPE}/`) event.respondWith(fetch(request).catch(() => Response.redirect(PAGE)));
  else event.respondWith(freshOrSaved(event, pathname));
});

async function freshOrSaved(event, pathname) {
  const store = await caches.open(STORE);
  const saved = await store.match(pathname, { ignoreVary: true });
  // The page chooses what is saved. Nothing else, such as another page of a signed-in reader, ever is.
  if (!saved) return fetch(event.request);

  const fresh = fetch(event.request).then(async (response) => {
    if (response.status >= 500 || response.status === 429) throw new Error(response.statusText);
    if (response.ok) await store.put(pathname, response.clone());
    else if (response.status === 404) await store.delete(pathname);
    return response;
  });
  event.waitUntil(fresh.catch(() => {}));
  const late = new Promise((_, reject) => setTimeout(reject, PATIENCE_MS));
  return Promise.race([fresh, late]).catch(() => (pathname === PAGE ? unconfirmed(saved) : saved));
}

// A saved copy is marked here, so that it never shows as today's answer, even for a moment.
async function unconfirmed(saved) {
  const html = (await saved.text()).replace('data-confirmed="yes"', 'data-confirmed="no"');
  const policy = saved.headers.get("Content-Security-Policy");
  return new Response(html, { headers: { "Content-Type": "text/html; charset=utf-8", "Content-Security-Policy": policy } });
}
