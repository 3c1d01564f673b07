// Shows whichever view the address names.

import * as attention from "./attention.js";
import * as curves from "./curves.js";
import * as overview from "./overview.js";
import { $, address, complain, fill, get, go, h, query } from "./page.js";

const VIEWS = { attention, overview, curves };
let archive;
let latest = 0;

async function show() {
  const turn = ++latest;
  const { view: named, ...asked } = address();
  const view = Object.hasOwn(VIEWS, named) ? named : "attention";
  document.body.ariaBusy = "true";
  try {
    // Returning to another view also takes in the days that a run has added meanwhile.
    if (!archive || $(`#${view}`).hidden) archive = await get("archive");
    const name = asked.station ?? ($("#station").value || archive.stations[0]?.name);
    const station = archive.stations.find((it) => it.name === name) ?? { name, days: [] };
    frame(view, name);
    if (!name && view !== "attention") throw new Error("Nothing is loaded yet. Run `heliobase run`.");
    const wanted = VIEWS[view].wanted(asked, station);
    const answer = await get(view, wanted);
    if (turn !== latest) return;
    for (const other in VIEWS) $(`#${other}`).hidden = other !== view;
    const title = [wanted.station, wanted.from ?? wanted.year, view].filter(Boolean);
    document.title = `${title.join(" · ")} · Heliobase`;
    $("#download").href = `/api/${view}.csv${query(wanted)}`;
    $("#download").download = `${title.join("-").replaceAll(":", "")}.csv`;
    complain(null);
    await VIEWS[view].show(answer, wanted, station);
  } catch (error) {
    if (turn !== latest) return;
    // What was in view must not pass for what the address names and the server refused.
    if (error.cause) for (const other in VIEWS) $(`#${other}`).hidden = true;
    complain(error);
  }
  if (turn === latest) document.body.ariaBusy = "false";
}

function frame(view, station) {
  for (const tab of document.querySelectorAll("nav a")) {
    const target = tab.dataset.view;
    tab.href = query({ view: target, station: target !== "attention" && station });
    tab.ariaCurrent = target === view;
  }
  fill($("#station"), archive.stations.map(({ name }) => h("option", { value: name }, name)));
  Object.assign($("#station"), { value: station, hidden: view === "attention" || !station });
  Object.assign($("#read-only"), { hidden: !archive.read_only, title: archive.read_only });
  document.body.classList.toggle("read-only", Boolean(archive.read_only));
}

$("#station").onchange = ({ target }) => {
  const { view, from, to } = address();
  const [first, last] = archive.stations.find((it) => it.name === target.value).days;
  const isRecorded = to >= first && from.slice(0, 10) <= last;
  go({ view, station: target.value, ...(isRecorded && { from, to }) });
  target.blur();
};

addEventListener("click", (event) => {
  const href = event.target.closest("a")?.getAttribute("href");
  if (!href?.startsWith("?") || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(Object.fromEntries(new URLSearchParams(href)));
});

addEventListener("popstate", show);
// The cookie now stands for the token, which should not end up in a bookmark.
go({ ...address(), token: null }, { replace: true });
