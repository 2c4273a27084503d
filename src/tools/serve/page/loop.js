// A loop, one term at a time. All that is shown comes from the loop's table in the proof.

import { element } from "./dom.js";

const contents = (node) => [...node.cloneNode(true).childNodes];

/** What happens to the marked part of a term, given the `next` row of the table. */
function stepText(proof, next) {
  const link = next.querySelector("th a");
  const name = link?.textContent ?? next.querySelector("th").textContent.replace("→", "").trim();
  const text = element("p", {}, "The marked redex is rewritten by ", element("b", {}, name));
  const rule = link && proof.querySelector(link.getAttribute("href"))?.closest("tr");
  if (rule) text.append(element("span", { className: "rule" }, ...contents(rule.lastChild)));
  else text.append(".");
  return text;
}

/** The controls for the loop in `proof`, or `null` if it has none. */
export function loopElement(proof) {
  const table = proof.querySelector('table[data-each="term"]');
  if (!table) return null;
  const rows = [...table.querySelectorAll("tr")];
  // A long table is folded, and the paragraph on how the loop closes follows the fold.
  const closing = (table.closest("details") ?? table).nextElementSibling;

  const previous = element("button", { id: "previous" }, "← Previous");
  const next = element("button", { id: "next" }, "Next →");
  const counter = element("span", { id: "counter" });
  const stage = element("div", { id: "stage", ariaLive: "polite" });
  const controls = element("div", { className: "controls" }, previous, counter, next);
  const loop = element("section", { id: "loop", ariaLabel: "The loop, step by step" });
  loop.append(element("header", {}, element("h2", {}, "The loop"), controls), stage);

  let shown = 0;
  function show(index) {
    if (index < 0 || index >= rows.length) return;
    shown = index;
    const isLast = index === rows.length - 1;
    counter.textContent = `Term ${index + 1} of ${rows.length}`;
    // A button that is really disabled would lose the focus, and with it the arrow keys.
    previous.ariaDisabled = String(index === 0);
    next.ariaDisabled = String(isLast);
    stage.replaceChildren(
      element("p", { className: "term" }, ...contents(rows[index].lastChild)),
      isLast ? (closing?.cloneNode(true) ?? "") : stepText(proof, rows[index + 1]),
    );
    rows.forEach((row, at) => row.classList.toggle("current", at === index));
  }

  previous.addEventListener("click", () => show(shown - 1));
  next.addEventListener("click", () => show(shown + 1));
  loop.addEventListener("keydown", (event) => {
    const targets = { ArrowLeft: shown - 1, ArrowRight: shown + 1, Home: 0, End: rows.length - 1 };
    if (!(event.key in targets) || event.altKey || event.metaKey) return;
    event.preventDefault();
    show(targets[event.key]);
  });
  show(0);
  return loop;
}
