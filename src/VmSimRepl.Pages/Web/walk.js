// Draws the last translation: a column for each table that it read, under that table's field of the address.
const COLUMN = { width: 108, step: 134, left: 14, top: 68, row: 17, spelledRow: 26 };
const columnX = (index) => COLUMN.left + index * COLUMN.step;
const label = (x, y, text, className = "", anchor = "middle") => shape("text", { x, y, class: className, "text-anchor": anchor }, text);
const arrow = (route) => shape("path", { d: `${route} m-4,-3 l4,3 l-4,3` });

function column(index, className, field, title, rows, width = COLUMN.width) {
  const x = columnX(index), middle = x + width / 2;
  const height = rows.some((row) => row.note) ? COLUMN.spelledRow : COLUMN.row;
  const group = shape("g", { class: className },
    label(middle, 9, field.name),
    shape("rect", { x, y: 13, width, height: 17, class: "chosen" }),
    label(middle, 25, field.value.toString(2).padStart(field.bits, "0")),
    label(middle, 41, field.text),
    label(middle, COLUMN.top - 5, title));
  rows.forEach((row, i) => {
    const y = COLUMN.top + i * height;
    group.append(shape("g", {},
      shape("rect", { x, y, width, height, class: classes({ chosen: row.chosen, changed: row.changed }) }),
      label(x + width - 72, y + 12, row.index, "faint", "end"),
      label(x + width - 66, y + 12, row.text, row.chosen ? "" : "faint", "start"),
      row.note && label(x + width - 4, y + 22.5, row.note, "note", "end")));
  });
  const chosen = rows.findIndex((row) => row.chosen), exit = COLUMN.top + (chosen + 0.5) * height;
  if (chosen >= 0) group.append(arrow(`M${x},21.5 H${x - 9} V${exit} H${x - 1}`));

  // An arrow leads from the chosen entry to the address at the head of the next column.
  const pointer = arrow(`M${x + width},${exit} H${x + width + 8} V${COLUMN.top - 8} H${x + width + 31}`);
  return { group, point: () => chosen >= 0 && group.append(pointer), bottom: COLUMN.top + rows.length * height };
}

// With swapping, an LPT entry is a frame with flags, or else a slot.
function spelled(entry) {
  if (entry % 2 === 0) return entry === 0 ? "no page" : `evicted, slot ${entry >>> 8}`;
  return ["resident", entry & 2 && "ref", entry & 4 && "dirty"].filter(Boolean).join(" ");
}

function entryRows(entries, chosen, chosenIsNew, earlier = []) {
  return entries.map(([i, value]) => ({
    index: String(i), text: hex(value), value, chosen: i === chosen,
    changed: (i === chosen && chosenIsNew) || earlier.some(([j, was]) => j === i && was !== value),
  }));
}

function leadsToItsFrame(last, map) {
  const entry = last.lpt.find(([i]) => i === ((last.address >>> 12) & 1023))?.[1] ?? 0;
  return map.policy ? entry % 2 === 1 && frameOf(entry) === frameOf(last.real) : entry === frameOf(last.real);
}

function tableColumns({ last, map }, previous, inThisStep) {
  const upper = last.address >>> 22, lower = (last.address >>> 12) & 1023;
  const sameTable = previous && previous.address >>> 22 === upper;
  const upt = column(0, "upper", { name: "upper index", bits: 10, value: upper, text: String(upper) }, `UPT ${hex(map.upt)}`,
    entryRows(last.upt, upper, inThisStep(Events.newTable), previous?.upt));
  const lpt = column(1, "lower", { name: "lower index", bits: 10, value: lower, text: String(lower) },
    last.lpt.length ? `LPT ${hex(last.upt.find(([i]) => i === upper)[1])}` : "no LPT",
    entryRows(last.lpt, lower, inThisStep(Events.fault), sameTable ? previous.lpt : [])
      .map((row) => ({ ...row, note: map.policy && spelled(row.value) })));
  if (last.lpt.length) upt.point();
  if (leadsToItsFrame(last, map)) lpt.point();
  return [upt, lpt];
}

// The translation's entry may be missing: the TLB may have dropped it since, or hold more entries than are shown.
function tlbColumn({ last, tlb }) {
  const page = last.address >>> 12;
  const entries = tlb.some(([held]) => held === page) ? tlb : [[page, last.real / PAGE >>> 0]];
  const lookUp = column(0, "hit", { name: "page number", bits: 20, value: page, text: hex(page, 1) }, "TLB: no table is read",
    entries.map(([held, frame]) => ({ index: `page ${hex(held, 1)} \u2192 frame`, text: hex(frame * PAGE), chosen: held === page })),
    COLUMN.step + COLUMN.width);
  lookUp.point();
  return lookUp;
}

function translationPicture(now, previous, translated) {
  const { last } = now, offset = last.address % PAGE, hit = (last.events & Events.tlbHit) !== 0;
  const inThisStep = (flag) => translated && (last.events & flag) !== 0;
  const wrote = inThisStep(Events.write) || (previous?.real === last.real && previous.bytes !== last.bytes);
  const bytes = (last.bytes.match(/.{1,8}/g) ?? []).map((word, i) =>
    ({ index: hex(offset + 4 * i, 3), text: word.match(/../g).join(" "), chosen: i === 0, changed: wrote && i === 0 }));
  const columns = [
    ...(hit ? [tlbColumn(now)] : tableColumns(now, previous, inThisStep)),
    column(2, "offset", { name: "offset", bits: 12, value: offset, text: hex(offset, 3) }, `frame ${hex(frameOf(last.real))}`, bytes),
  ];
  return shape("svg", {
    viewBox: `0 0 392 ${Math.max(...columns.map((each) => each.bottom)) + 2}`, role: "img",
    "aria-label": `The ${hit ? "TLB hit" : "walk"} from ${hex(last.address)} to ${hex(last.real)}`,
  }, ...columns.map((each) => each.group));
}

function story(last, map) {
  const has = (flag) => (last.events & flag) !== 0;
  const parts = [
    has(Events.tlbHit) && "TLB hit",
    has(Events.tlbMiss) && "TLB miss",
    has(Events.usersMmu) && !has(Events.tlbHit) && "by your MMU",
    has(Events.fault) ? "page fault" : "no fault",
    has(Events.newTable) && "new LPT",
    last.victim !== undefined && `evicted page ${hex(last.victim)}${has(Events.writeBack) ? " and wrote it back" : ""}`,
    has(Events.swapIn) && "swapped in",
    !leadsToItsFrame(last, map) && "the tables do not lead to this frame now",
  ];
  return element("p", "", element("code", "", `${hex(last.address)} \u2192 ${hex(last.real)}`),
    ` ${has(Events.write) ? "write" : "read"}: ${parts.filter(Boolean).join(", ")}`);
}
