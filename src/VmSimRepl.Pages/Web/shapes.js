// Helpers that make HTML and SVG elements. Text always goes in as a text node, so it can never become markup.
// LabPage.cs joins the page's scripts, and Picture.cs describes their data.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const Events = { write: 1, tlbHit: 2, tlbMiss: 4, fault: 8, newTable: 16, swapIn: 32, writeBack: 64, usersMmu: 128, copy: 256, lastOwner: 512, usersHandler: 1024 };

const hex = (value, digits = 8) => "0x" + value.toString(16).padStart(digits, "0");
const count = (value) => value.toLocaleString("en-US");
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");
const binary = (value, bits) => value.toString(2).padStart(bits, "0");
const size = (bytes) => (bytes % 2 ** 20 === 0 ? `${count(bytes / 2 ** 20)} MiB` : bytes % 1024 === 0 ? `${count(bytes / 1024)} KiB` : `${count(bytes)} bytes`);

// The arithmetic of a machine. Page numbers are BigInts. The lab's frames are shown by address, and others by number.
function machineOf(map) {
  const indexBits = (map.split ?? "10/10/12").split("/").map(Number), offsetBits = indexBits.pop();
  const pageBits = indexBits.reduce((sum, bits) => sum + bits), pageSize = 2 ** offsetBits, sets = BigInt(map.sets ?? 1);
  return {
    indexBits, offsetBits, pageBits, pageSize,
    names: map.names ?? ["UPT", "LPT"],
    indexNames: map.names?.map((name) => (indexBits.length > 1 ? `${name} index` : "page number")) ?? ["upper index", "lower index"],
    pageOf: (address) => BigInt.asUintN(pageBits, BigInt(address) >> BigInt(offsetBits)),
    inTlb: (page) => ({ set: Number(BigInt(page) % sets), tag: BigInt(page) / sets }),
    real: (address) => hex(address, map.size <= 0x10000 ? 4 : 8),
    frame: (number) => (map.split ? hex(number, 1) : hex(number * pageSize)),
    holds: (frame, real) => Math.floor((real - map.first) / pageSize) === frame,
  };
}

// A child that is false, null or undefined is left out.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

function cell(lines, flags) {
  return element("div", classes(flags), ...lines.filter(Boolean).map((line, i) => element("span", i === 1 ? "" : "faint", line)));
}

// Makes one part of the picture. If the parts do not all fit, those that matter least to the step are folded.
function part(matters, title, ...children) {
  const node = element("details", "", element("summary", "", title), ...children);
  node.open = true;
  node.dataset.matters = matters;
  return node;
}
