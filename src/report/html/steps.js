// Steps through the run. Without this script, each step is still a link to its line.
"use strict";
const steps = [...document.querySelectorAll("#steps li")];
const note = Object.assign(document.createElement("div"), { id: "values" });
let current = steps.length - 1;

// Scrolls the pane, and leaves the page where it is.
function reveal(element, pane) {
  const [box, frame] = [element, pane].map((it) => it.getBoundingClientRect());
  const margin = frame.height / 6;
  if (box.top < frame.top + margin || box.bottom > frame.bottom - margin) {
    pane.scrollTop += box.top - frame.top - frame.height / 2;
  }
}

function show(index) {
  current = Math.max(0, Math.min(steps.length - 1, index));
  const step = steps[current];
  const line = document.getElementById(step.querySelector("a").getAttribute("href").slice(1));
  for (const marked of document.querySelectorAll("[aria-current]")) {
    marked.removeAttribute("aria-current");
  }
  for (const element of [step, line]) element.setAttribute("aria-current", "step");
  note.replaceChildren(step.querySelector("template").content.cloneNode(true));
  line.after(note);
  document.getElementById("position").textContent = `${current + 1} of ${steps.length}`;
  reveal(step, document.getElementById("steps"));
  reveal(line, document.getElementById("sources"));
}

const moves = {
  first: () => 0,
  back: () => current - 1,
  next: () => current + 1,
  last: () => steps.length - 1,
};
for (const [name, move] of Object.entries(moves)) {
  document.getElementById(name).addEventListener("click", () => show(move()));
}
steps.forEach((step, index) =>
  step.addEventListener("click", (event) => {
    event.preventDefault();
    show(index);
  }),
);
document.addEventListener("keydown", (event) => {
  const move = { ArrowLeft: moves.back, ArrowRight: moves.next }[event.key];
  if (move && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    show(move());
  }
});
document.getElementById("controls").hidden = false;
show(current);
