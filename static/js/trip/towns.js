// Suggests towns in every field marked data-place.
const list = document.getElementById("towns");
let latest = 0;

document.addEventListener("input", async ({ target }) => {
  if (!("place" in target.dataset) || !/^\D{2}/.test(target.value)) return;
  const turn = ++latest;
  const response = await fetch(`${list.dataset.url}?${new URLSearchParams({ q: target.value })}`).catch(() => null);
  const found = response?.ok && (await response.json());
  if (found && turn === latest) list.replaceChildren(...found.towns.map((town) => new Option(town)));
});
