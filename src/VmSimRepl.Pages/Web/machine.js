// Puts the picture of a step together.
function region(className, name, start, used, size, usedBefore) {
  const fill = element("span", "");
  fill.style.width = used === 0 ? "0" : `max(2px, ${(100 * used) / size}%)`;
  return element("div", `region ${className}`, element("span", "", name), element("span", "", hex(start)), element("div", "bar", fill),
    element("span", classes({ changed: used !== usedBefore }), `${count(used)} of ${count(size)}`));
}

function realMemory({ map, frames, last }, before) {
  const machine = machineOf(map), { pageSize } = machine;
  const cells = frames.map(([frame, page]) => {
    const was = before?.frames.find(([other]) => other === frame), isNew = map.used > (before?.map.used ?? 0) && frame >= (before?.map.used ?? 0);
    return cell([(map.split ? "frame " : "") + machine.frame(map.first / pageSize + frame), page ? `page ${page}` : "no page"],
      { chosen: last && machine.holds(frame, last.real), changed: was ? was[1] !== page : isNew });
  });
  const tables = map.split
    ? [element("p", "upper", `The tables take ${size(map.tables)}, with the ${machine.names[0]} at ${machine.real(map.root)}.`)]
    : [region("upper", "UPT", map.root, 1, 1, 1), region("lower", "LPTs", 2 * pageSize, map.tables, map.first / pageSize - 2, before?.map.tables ?? 0)];
  return [
    ...tables,
    region("offset", map.split && !map.policy ? "pages" : "frames", map.first, map.used, map.frames, before?.map.used ?? 0),
    element("div", "cells", ...cells),
  ];
}

function counters({ counters: values, map }, before) {
  const applies = (name) => (name.startsWith("Tlb") ? map.tlb > 0 : map.policy || !["Evictions", "WriteBacks", "SwapIns"].includes(name));
  return element("div", "cells", ...data.counters.map((name, i) => {
    const change = values[i] - (before?.counters[i] ?? 0);
    return applies(name) && (values[i] > 0 || !["Copies", "Switches"].includes(name)) && cell([name, count(values[i]) + (change > 0 ? ` (+${count(change)})` : "")], { changed: change !== 0 });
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
  const stored = swapping?.pagesOut;
  return [
    now.refusal && element("p", "bad", now.refusal),
    last ? story(last, map) : counter(now, "References") === 0 && element("p", "faint", "Nothing has been translated yet."),
    now.processes && part(8, `${count(now.processes.count)} ${now.processes.count === 1 ? "process" : "processes"}`, ...processPicture(now, before)),
    last && part(translated ? 6 : 2, translated ? "The step's last translation" : "That translation, from an earlier step",
      translationPicture(now, before?.last, translated)),
    swapping && part(swapping.eviction ? 7 : 5, `${count(map.used)} of ${count(map.frames)} frames, by ${map.policy}`, ...poolPicture(now, before)),
    swapping && part(3, `Backing store: ${count(stored)} evicted`, storePicture(swapping, stored)),
    map.tlb > 0 && part(4, `TLB of ${count(map.tlb)}${map.sets ? ` in ${count(map.sets)} sets` : ""}, newest last`, ...tlbPicture(now, before)),
    part(swapping ? 0 : 3, `Real memory: ${size(map.size)}`, ...realMemory(now, before)),
    part(1, "Counters", counters(now, before)),
  ];
}
