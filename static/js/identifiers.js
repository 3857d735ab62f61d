// Checks a CNPJ, CPF, RNTRC, plate or RENAVAM while it is typed, by the server's own rules.
const FULL_LENGTH = { tax_id: 14, rntrc: 9, plate: 7, renavam: 11 };
const timers = new WeakMap();

function show(input, error) {
  const id = `${input.id}_error`;
  const described = new Set(input.getAttribute("aria-describedby")?.split(" "));
  document.getElementById(id)?.remove();
  input.setAttribute("aria-invalid", Boolean(error));
  if (!error) return;
  const note = Object.assign(document.createElement("p"), { id, className: "errorlist", textContent: error, role: "status" });
  input.after(note);
  input.setAttribute("aria-describedby", [...described.add(id)].join(" "));
}

async function check(input) {
  const { value, dataset, form } = input;
  if (!value.trim()) return show(input, "");
  const token = form.elements.csrfmiddlewaretoken.value;
  const body = new URLSearchParams({ kind: dataset.identifier, value, csrfmiddlewaretoken: token });
  // If the server cannot say now, it will when the form is sent.
  const response = await fetch(dataset.checkUrl, { method: "POST", body }).catch(() => null);
  const answer = response?.ok && (await response.json());
  if (answer && input.value === value) show(input, answer.error);
}

document.addEventListener("input", ({ target }) => {
  if (!target.dataset.identifier) return;
  clearTimeout(timers.get(target));
  // Half a number is not a mistake until the field is left.
  const whole = target.value.replace(/[^0-9a-z]/gi, "").length >= FULL_LENGTH[target.dataset.identifier];
  if (whole) timers.set(target, setTimeout(check, 200, target));
  else show(target, "");
});
document.addEventListener("change", ({ target }) => target.dataset.identifier && check(target));
