// Stepping, questions, and what is hidden from the reader.
const steps = [...document.querySelectorAll(".step")];
const [panel, canvas, position, previous, next, predict] =
  ["machine", "picture", "position", "previous", "next", "predict"].map((id) => document.getElementById(id));
const narrow = matchMedia("(max-width: 56rem), print");

const pictures = [];
for (const picture of data.pictures) pictures.push(picture ?? pictures.at(-1) ?? null);

const unsealed = (text) => new TextDecoder().decode(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)));

let selected = 0;

// Steps after an unanswered question are hidden, since they could give its value away.
function firstOpenQuestion() {
  const index = steps.findIndex((step) => step.querySelector("form"));
  return index < 0 ? steps.length : index;
}

// A picture before a question stays visible, since the reader predicts from it, unless it shows the answer outright.
function givesAway(parts, index, question) {
  const codeOf = (step) => steps[step].querySelector(".code")?.textContent ?? "";
  const asked = codeOf(question), form = steps[question].querySelector("form");
  const runs = [...codeOf(index).matchAll(/(\w+)\s*=[^;]*\.(Run|Steps)\(/g)].map(([, name]) => name);
  if (pictures[index].traces && runs.some((name) => asked.split(/\W+/).includes(name))) return true;
  if (!same(pictures[index].counters, pictures[question - 1]?.counters) || pictures[index].traces) return false;
  if (same(pictures[index].counters, pictures[question].counters) && /\bsim\.(Stats|Mappings|Frames|LowerTables|TlbEntries)\b/.test(asked)) return true;

  // A small number may be in any picture by chance, so only an address counts as showing the answer.
  const addresses = parts.flatMap((node) => [...node.querySelectorAll("code, text")]).flatMap((leaf) => leaf.textContent.match(/0x[0-9a-f]{8,}/g) ?? []);
  return addresses.some((address) => Number(address) > 4096 && isRight(address, unsealed(form.dataset.value)));
}

function pictureParts(open) {
  const caution = (text, question = open) => element("p", "caution", `${text} the question in step ${question + 1} is answered or shown.`);
  const shown = Math.min(selected, open - 1), now = pictures[shown];
  if (!now) return [shown < selected ? caution("There is no picture until") : element("p", "faint", "This step did not run.")];
  const parts = stepPicture(now, pictures[shown - 1], canvas.clientWidth);
  const spoiled = steps.findIndex((step, question) => step.querySelector("form") && givesAway(parts, shown, question));
  if (spoiled >= 0) return [caution("The picture is hidden until", spoiled)];
  return shown < selected ? [caution(`The picture stays at step ${shown + 1} until`), ...parts] : parts;
}

function foldToFit() {
  const [, ...others] = [...canvas.querySelectorAll("details")].sort((a, b) => b.dataset.matters - a.dataset.matters);
  for (const node of others) node.open = false;
  for (const node of others) {
    node.open = true;
    node.open = panel.scrollHeight <= panel.clientHeight;
  }
}

function draw() {
  const open = firstOpenQuestion();
  steps.forEach((step, index) => {
    step.classList.toggle("veiled", index > open && !step.querySelector("form, .judged"));
    step.classList.toggle("ahead", predict.checked && index > selected);
  });
  position.textContent = `After step ${selected + 1} of ${steps.length}`;
  previous.disabled = selected === 0;
  next.disabled = selected === steps.length - 1;

  // With no room beside the steps, the machine goes under the selected one.
  const above = narrow.matches ? steps[selected] : document.querySelector("main");
  if (above.nextSibling !== panel) above.after(panel);
  canvas.replaceChildren(...pictureParts(open));
  for (const victim of canvas.querySelectorAll(".pool .victim")) victim.closest(".wide").scrollLeft = victim.parentNode.offsetLeft - canvas.clientWidth / 2;
  if (!narrow.matches) foldToFit();
}

function select(index, scroll) {
  steps[selected].removeAttribute("aria-current");
  selected = Math.max(0, Math.min(steps.length - 1, index));
  steps[selected].setAttribute("aria-current", "step");
  draw();
  if (scroll) steps[selected].scrollIntoView({ block: narrow.matches || steps[selected].offsetHeight > innerHeight ? "start" : "center" });
}

function resolve(form, answer) {
  const right = answer !== null && isRight(answer, unsealed(form.dataset.value));
  const verdict = answer === null ? element("p", "judged faint", "The value:")
    : element("p", `judged strong ${right ? "good" : "bad"}`, `${right ? "Right" : "Wrong"}: you said ${answer}`);
  const index = steps.indexOf(form.closest(".step"));
  verdict.setAttribute("role", "status");
  form.replaceWith(verdict, element("pre", "output", unsealed(form.dataset.output)));
  select(index, false);
}

for (const form of document.querySelectorAll("form.question")) {
  const [input, , show] = form.elements;
  show.addEventListener("click", () => resolve(form, null));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (input.value.trim()) resolve(form, input.value.trim());
  });
}
document.querySelectorAll("pre.code, pre.source").forEach(colour);
steps.forEach((step, index) => step.addEventListener("click", () => select(index, narrow.matches && index !== selected)));
previous.addEventListener("click", () => select(selected - 1, true));
next.addEventListener("click", () => select(selected + 1, true));
document.addEventListener("keydown", (event) => {
  const arrows = event.target.closest("form") ? {} : { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };
  const move = { ...arrows, PageUp: -1, PageDown: 1 }[event.key];
  if (!move || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey || !steps[selected + move]) return;
  event.preventDefault();
  select(selected + move, true);
});

panel.hidden = steps.length === 0;
if (!panel.hidden) {
  predict.addEventListener("change", draw);
  narrow.addEventListener("change", draw);
  addEventListener("resize", () => narrow.matches || draw());
  const follow = () => select(Number(/^#step-(\d+)$/.exec(location.hash)?.[1] ?? selected + 1) - 1, false);
  addEventListener("hashchange", follow);
  follow();
}
