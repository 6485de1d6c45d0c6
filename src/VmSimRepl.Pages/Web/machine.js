// Puts the picture of a step together.
function region(className, name, start, used, size, usedBefore) {
  const fill = element("span", "");
  fill.style.width = used === 0 ? "0" : `max(2px, ${(100 * used) / size}%)`;
  return element("div", `region ${className}`, element("span", "", name), element("span", "", hex(start)), element("div", "bar", fill),
    element("span", classes({ changed: used !== usedBefore }), `${count(used)} of ${count(size)}`));
}

function realMemory({ map, frames, last }, before) {
  const cells = frames.map(([frame, page]) => {
    const address = map.first + frame * PAGE, was = before?.frames.find(([other]) => other === frame);
    return cell([hex(address), page < 0 ? "no page" : `page ${hex(page, 1)}`],
      { chosen: last && frameOf(last.real) === address, changed: was ? was[1] !== page : frame >= (before?.map.used ?? 0) });
  });
  return [
    region("upper", "UPT", map.upt, 1, 1, 1),
    region("lower", "LPTs", 2 * PAGE, map.tables, map.first / PAGE - 2, before?.map.tables ?? 0),
    region("offset", "frames", map.first, map.used, map.frames, before?.map.used ?? 0),
    element("div", "cells", ...cells),
  ];
}

function tlbPicture({ tlb, last, map }, before) {
  return element("div", "cells", map.tlbUsed > tlb.length && element("span", "faint", `${count(map.tlbUsed - tlb.length)} older, and`), ...tlb.map((entry) => cell(
    [`page ${hex(entry[0], 1)}`, hex(entry[1] * PAGE), entry[2] && "stale"],
    { chosen: last && entry[0] === last.address >>> 12, changed: !before?.tlb.some((was) => same(was, entry)) })));
}

function counters({ counters: values, map }, before) {
  const applies = (name) => (name.startsWith("Tlb") ? map.tlb > 0 : map.policy || !["Evictions", "WriteBacks", "SwapIns"].includes(name));
  return element("div", "cells", ...data.counters.map((name, i) => {
    const change = values[i] - (before?.counters[i] ?? 0);
    return applies(name) && cell([name, count(values[i]) + (change > 0 ? ` (+${count(change)})` : "")], { changed: change !== 0 });
  }));
}

const counter = (picture, name) => picture?.counters[data.counters.indexOf(name)] ?? 0;

// A step that only ran a trace shows no machine. After a reset, the machine is compared with an empty one.
function stepPicture(now, previous, panelWidth) {
  const before = previous?.map.generation === now.map.generation ? previous : undefined;
  const translated = counter(now, "References") !== counter(before, "References");
  return [
    ...(now.traces ? tracePictures(now.traces, panelWidth) : []),
    ...(translated || !now.traces ? machinePicture(now, before, translated) : []),
  ].filter(Boolean);
}

function machinePicture(now, before, translated) {
  const { map, last, swapping } = now;
  const stored = counter(now, "Evictions") - counter(now, "SwapIns");
  return [
    last ? story(last, map) : element("p", "faint", "Nothing has been translated yet."),
    last && part(translated ? 6 : 2, translated ? "The step's last translation" : "That translation, from an earlier step",
      translationPicture(now, before?.last, translated)),
    swapping && part(swapping.eviction ? 7 : 5, `${count(map.used)} of ${count(map.frames)} frames, by ${map.policy}`, ...poolPicture(now, before)),
    swapping && part(3, `Backing store: ${count(stored)} evicted`, storePicture(swapping, stored)),
    map.tlb > 0 && part(4, `TLB of ${count(map.tlb)}, newest last`, tlbPicture(now, before)),
    part(swapping ? 0 : 3, `Real memory: ${count(map.size / 2 ** 20)} MiB`, ...realMemory(now, before)),
    part(1, "Counters", counters(now, before)),
  ];
}
