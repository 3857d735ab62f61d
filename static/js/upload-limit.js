// Says that a file is too large before it is sent.
import { gettext } from "./i18n.js";

for (const input of document.querySelectorAll("input[type=file][data-max-mb]")) {
  input.addEventListener("change", () => {
    const most = Number(input.dataset.maxMb);
    const tooLarge = [...input.files].some((file) => file.size > most * 2 ** 20);
    input.setCustomValidity(tooLarge ? gettext("The file is larger than the limit of {most} MB.", { most }) : "");
    input.reportValidity();
  });
}
