// Draws the machine beside the selected step. Picture.cs describes the data. All text goes in as text nodes.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const steps = [...document.querySelectorAll(".step")];
const panel = document.getElementById("machine");
const narrow = matchMedia("(max-width: 68rem), print");
const Events = { write: 1, tlbHit: 2, tlbMiss: 4, fault: 8, newTable: 16, swapIn: 32, writeBack: 64 };
const PAGE = 4096;

const pictures = [];
for (const picture of data.pictures) pictures.push(picture ?? pictures.at(-1) ?? null);

const hex = (value, digits = 8) => "0x" + value.toString(16).padStart(digits, "0");
const count = (value) => value.toLocaleString("en-US");
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// The walk: three columns, each under the field of the address that indexes it.
const COLUMN = { width: 104, step: 134, left: 14, top: 92, row: 17 };
const columnX = (column) => COLUMN.left + column * COLUMN.step;
const rowMiddle = (row) => COLUMN.top + (row + 0.5) * COLUMN.row;
const label = (x, y, text, className = "", anchor = "middle") => shape("text", { x, y, class: className, "text-anchor": anchor }, text);
const arrow = (route) => shape("path", { d: `${route} m-4,-3 l4,3 l-4,3` });

function column(index, className, field, title, rows) {
  const x = columnX(index), middle = x + COLUMN.width / 2, chosen = rows.findIndex((row) => row.chosen);
  const group = shape("g", { class: className },
    label(middle, 10, field.name),
    shape("rect", { x, y: 15, width: COLUMN.width, height: 18, class: "chosen" }),
    label(middle, 27.5, field.value.toString(2).padStart(field.bits, "0")),
    label(middle, 45, field.text),
    label(middle, COLUMN.top - 17, title[0]),
    label(middle, COLUMN.top - 5, title[1]));
  rows.forEach((row, i) => group.append(
    shape("rect", { x, y: COLUMN.top + i * COLUMN.row, width: COLUMN.width, height: COLUMN.row, class: `${row.chosen ? "chosen" : ""} ${row.changed ? "changed" : ""}` }),
    label(x + 31, rowMiddle(i) + 3.5, row.index, "faint", "end"),
    label(x + 38, rowMiddle(i) + 3.5, row.text, row.chosen ? "" : "faint", "start")));
  if (chosen >= 0) group.append(arrow(`M${x},24 H${x - 9} V${rowMiddle(chosen)} H${x - 1}`));
  return { group, chosen };
}

// From the chosen entry of one column to the address at the head of the next.
function pointer(index, className, row) {
  const from = columnX(index) + COLUMN.width;
  return shape("g", { class: className }, arrow(`M${from},${rowMiddle(row)} H${from + 10} V${COLUMN.top - 8} H${columnX(index + 1) + 18}`));
}

function entryRows(entries, chosen, chosenIsNew, earlier = []) {
  return entries.map(([i, value]) => ({
    index: String(i), text: hex(value), chosen: i === chosen,
    changed: (i === chosen && chosenIsNew) || earlier.some(([j, was]) => j === i && was !== value),
  }));
}

function walkPicture(last, map, previous, translated) {
  const upper = last.address >>> 22, lower = (last.address >>> 12) & 1023, offset = last.address & (PAGE - 1);
  const lpt = last.upt.find(([i]) => i === upper)[1], frame = last.real - (last.real % PAGE);
  const inThisStep = (flag) => translated && (last.events & flag) !== 0;
  const sameTable = previous && previous.address >>> 22 === upper;
  const wrote = inThisStep(Events.write) || (previous?.real === last.real && previous.bytes !== last.bytes);
  const bytes = (last.bytes.match(/.{1,8}/g) ?? []).map((word, i) =>
    ({ index: hex(offset + 4 * i, 3), text: word.match(/../g).join(" "), chosen: i === 0, changed: wrote && i === 0 }));

  const columns = [
    column(0, "upper", { name: "upper index", bits: 10, value: upper, text: String(upper) }, ["UPT", hex(map.upt)],
      entryRows(last.upt, upper, inThisStep(Events.newTable), previous?.upt)),
    column(1, "lower", { name: "lower index", bits: 10, value: lower, text: String(lower) }, ["LPT", last.lpt.length ? hex(lpt) : "none"],
      entryRows(last.lpt, lower, inThisStep(Events.fault), sameTable ? previous.lpt : [])),
    column(2, "offset", { name: "offset", bits: 12, value: offset, text: hex(offset, 3) }, ["frame", hex(frame)], bytes),
  ];
  const height = COLUMN.top + COLUMN.row * Math.max(last.upt.length, last.lpt.length, 2) + 3;
  const svg = shape("svg", { viewBox: `0 0 390 ${height}`, role: "img", "aria-label": `The walk from ${hex(last.address)} to ${hex(last.real)}` },
    ...columns.map((each) => each.group));
  if (last.lpt.length) svg.append(pointer(0, "upper", columns[0].chosen));
  if (leadsTo(last, lower, frame, map)) svg.append(pointer(1, "lower", columns[1].chosen));
  return svg;
}

function leadsTo(last, lower, frame, map) {
  const entry = last.lpt.find(([i]) => i === lower)?.[1] ?? 0;
  return map.policy === null ? entry === frame : entry % 2 === 1 && entry - (entry % PAGE) === frame;
}

function story(last, map) {
  const has = (flag) => (last.events & flag) !== 0;
  const parts = [
    has(Events.tlbHit) && "TLB hit",
    has(Events.tlbMiss) && "TLB miss",
    has(Events.fault) ? "page fault" : "no fault",
    has(Events.newTable) && "new LPT",
    last.victim !== null && `evicted page ${hex(last.victim)}${has(Events.writeBack) ? " and wrote it back" : ""}`,
    has(Events.swapIn) && "swapped in",
    !leadsTo(last, (last.address >>> 12) & 1023, last.real - (last.real % PAGE), map) && "the tables do not lead to this frame now",
  ];
  return parts.filter(Boolean).join(", ");
}

function translation(now, before) {
  if (!now.last) return [element("p", "faint", "Nothing has been translated yet.")];
  const references = data.counters.indexOf("References");
  const translated = now.counters[references] !== (before?.counters[references] ?? 0) || now.last.address !== before?.last?.address;
  return [
    element("p", "", element("span", translated ? "changed" : "", element("code", "", `${hex(now.last.address)} \u2192 ${hex(now.last.real)}`)),
      ` ${now.last.events & Events.write ? "write" : "read"}: ${story(now.last, now.map)}`),
    walkPicture(now.last, now.map, before?.last, translated),
  ];
}

function region(className, name, start, used, size, usedBefore) {
  const fill = element("span", "");
  fill.style.width = used === 0 ? "0" : `max(2px, ${(100 * used) / size}%)`;
  return element("div", `region ${className}`, element("span", "", name), element("span", "", hex(start)), element("div", "bar", fill),
    element("span", used !== usedBefore ? "changed" : "", `${count(used)} of ${count(size)}`));
}

function cell(lines, chosen, changed) {
  return element("div", `${chosen ? "chosen" : ""} ${changed ? "changed" : ""}`, ...lines.map((line, i) => element("span", i === 1 ? "" : "faint", line)));
}

function realMemory({ map, frames, last }, before) {
  const flags = (bits) => [bits & 2 && "ref", bits & 4 && "dirty"].filter(Boolean).join(" ") || "-";
  const cells = frames.map(([frame, page, bits]) => {
    const address = map.first + frame * PAGE, was = before?.frames.find(([other]) => other === frame);
    const lines = [hex(address), page < 0 ? "no page" : `page ${hex(page, 1)}`, ...(map.policy === null ? [] : [flags(bits)])];
    return cell(lines, last !== null && last.real - (last.real % PAGE) === address, was ? !same(was, [frame, page, bits]) : frame >= (before?.map.used ?? 0));
  });
  return [
    region("upper", "UPT", map.upt, 1, 1, 1),
    region("lower", "LPTs", 2 * PAGE, map.tables, map.first / PAGE - 2, before?.map.tables ?? 0),
    region("offset", "frames", map.first, map.used, map.frames, before?.map.used ?? 0),
    element("div", "cells", ...cells),
  ];
}

function tlb({ tlb: entries, last }, before) {
  return element("div", "cells", ...entries.map((entry) => cell(
    [`page ${hex(entry[0], 1)}`, hex(entry[1] * PAGE), ...(entry[2] ? ["stale"] : [])],
    last !== null && entry[0] === last.address >>> 12, !before?.tlb.some((was) => same(was, entry)))));
}

function counters({ counters: values, map }, before) {
  const applies = (name) => (name.startsWith("Tlb") ? map.tlb > 0 : map.policy !== null || !["Evictions", "WriteBacks", "SwapIns"].includes(name));
  return element("div", "cells", ...data.counters.flatMap((name, i) => {
    const change = values[i] - (before?.counters[i] ?? 0);
    return applies(name) ? [cell([name, count(values[i]) + (change > 0 ? ` (+${count(change)})` : "")], false, change !== 0)] : [];
  }));
}

function draw(now, before) {
  if (!now) return [element("p", "faint", "This step did not run.")];
  const heading = (text) => element("h2", "", text);
  const { size, policy, tlb: tlbSize } = now.map;
  return [
    heading("Last translation"), ...translation(now, before),
    heading(`Real memory: ${count(size / 2 ** 20)} MiB${policy === null ? "" : `, swapping by ${policy}`}`), ...realMemory(now, before),
    ...(tlbSize > 0 ? [heading(`TLB of ${count(tlbSize)}, newest last`), tlb(now, before)] : []),
    heading("Counters"), counters(now, before),
  ];
}

let selected = 0;

function select(index, scroll) {
  steps[selected].removeAttribute("aria-current");
  selected = Math.max(0, Math.min(steps.length - 1, index));
  steps[selected].setAttribute("aria-current", "step");
  document.getElementById("position").textContent = `After step ${selected + 1} of ${steps.length}`;
  document.getElementById("previous").disabled = selected === 0;
  document.getElementById("next").disabled = selected === steps.length - 1;
  document.getElementById("picture").replaceChildren(...draw(pictures[selected], pictures[selected - 1]));

  // With no room beside the steps, the machine goes under the selected one.
  if (narrow.matches) steps[selected].after(panel);
  else if (panel.parentNode !== document.body) document.querySelector("main").after(panel);
  if (scroll) steps[selected].scrollIntoView({ block: narrow.matches ? "start" : "nearest" });
}

steps.forEach((step, index) => step.addEventListener("click", () => select(index, narrow.matches && index !== selected)));
document.getElementById("previous").addEventListener("click", () => select(selected - 1, true));
document.getElementById("next").addEventListener("click", () => select(selected + 1, true));
narrow.addEventListener("change", () => select(selected, false));
document.addEventListener("keydown", (event) => {
  const move = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (!move || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (!steps[selected + move]) return;
  event.preventDefault();
  select(selected + move, true);
});

panel.hidden = steps.length === 0;
if (!panel.hidden) select(Number(/^#step-(\d+)$/.exec(location.hash)?.[1] ?? 1) - 1, false);
