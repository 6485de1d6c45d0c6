// Draws the processes' pages on the left and the right, with arrows into the frames between them.
const SIDE = { width: 136, row: 21, title: 17, gap: 8, frameWidth: 62, total: 393 };

function processTable({ pid, pages, hasMore }, x, top, { processes, last, map }, before) {
  const isCurrent = pid === processes.current, earlier = before?.processes?.shown.find((other) => other.pid === pid);
  const group = shape("g", { class: x === 1 ? "upper" : "lower" },
    label(x + SIDE.width / 2, top + 11, `process ${pid}${isCurrent ? " (running)" : ""}`, isCurrent ? "strong" : ""));
  const rows = pages.map((row, i) => {
    const [page, frame, state] = row, y = top + SIDE.title + i * SIDE.row;
    const chosen = isCurrent && last && BigInt(page) === machineOf(map).pageOf(last.address);
    const changed = !earlier?.pages.some((was) => same(was.slice(0, 3), row.slice(0, 3)));
    group.append(shape("rect", { x, y, width: SIDE.width, height: SIDE.row, class: classes({ chosen, changed }) }),
      fitted(label(x + 4, y + 14, `page ${page}`, "", "start"), SIDE.width - 58),
      label(x + SIDE.width - 4, y + 14, state, "note", "end"));
    return { frame, y: y + SIDE.row / 2, group, fromLeft: x === 1, sharers: row[3] };
  });
  const bottom = top + SIDE.title + pages.length * SIDE.row;
  if (hasMore || pages.length === 0) group.append(label(x + SIDE.width / 2, bottom + 10, hasMore ? "and more pages" : "no pages", "faint"));
  return { group, rows, bottom: bottom + (hasMore || pages.length === 0 ? 13 : 0) };
}

function processPicture(now, before) {
  const tables = [];
  for (const [i, process] of now.processes.shown.entries()) {
    const top = i < 2 ? 0 : Math.max(tables[0].bottom, tables[1].bottom) + SIDE.gap;
    tables.push(processTable(process, i % 2 ? SIDE.total - SIDE.width - 1 : 1, top, now, before));
  }

  // Each frame sits as near as it can to the first row that leads to it.
  const rows = tables.flatMap((table) => table.rows).filter((row) => row.frame !== null).sort((a, b) => a.y - b.y);
  const known = before?.processes?.shown.flatMap((process) => process.pages.map(([, frame]) => frame));
  const x = (SIDE.total - SIDE.frameWidth) / 2, frames = shape("g", { class: "offset" }, label(SIDE.total / 2, 11, "frames"));
  let next = 0;
  for (const [frame, leading] of Map.groupBy(rows, (row) => row.frame)) {
    const y = Math.max(next, leading[0].y), { sharers } = leading[0];
    next = y + SIDE.row + 2;
    frames.append(
      shape("rect", { x, y: y - SIDE.row / 2, width: SIDE.frameWidth, height: SIDE.row, class: classes({ chosen: sharers > 1, changed: known && !known.includes(frame) }) }),
      fitted(label(SIDE.total / 2, y + 3.5, hex(frame, 1) + (sharers > 1 ? ` \u00d7${sharers}` : "")), SIDE.frameWidth - 4));
    for (const row of leading) {
      const [from, to, back] = row.fromLeft ? [SIDE.width + 1, x - 1, -4] : [SIDE.total - SIDE.width - 1, x + SIDE.frameWidth + 1, 4];
      row.group.append(shape("path", { d: `M${from},${row.y} L${to + 1.5 * back},${y} H${to} m${back},-3 l${-back},3 l${back},3` }));
    }
  }
  const bottom = Math.max(next - SIDE.row / 2, ...tables.map((table) => table.bottom));
  const hidden = now.processes.count - now.processes.shown.length;
  return [
    shape("svg", { viewBox: `0 0 ${SIDE.total} ${bottom + 2}`, role: "img", "aria-label": "The processes' pages and their frames" },
      ...tables.map((table) => table.group), frames),
    element("p", "faint", "\u00d7 counts the entries that share a frame. A write to a COW page gets its own copy.",
      hidden > 0 && ` ${count(hidden)} more processes are not shown.`),
  ];
}
