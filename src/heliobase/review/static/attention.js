// The start: each station's state, then what is wrong, the costliest first.

import { acknowledgeButton, described } from "./faults.js";
import { $, duration, fill, go, h, link, more, when, words } from "./page.js";

const ago = (time) => `${duration(Math.max(1, (Date.now() - Date.parse(time)) / 1000))} ago`;

export const wanted = ({ days }) => ({ days });

export function show({ stations, running, faults, acknowledged }, { days }) {
  const dearest = Math.max(1, ...faults.listed.map((fault) => fault.cost_j_m2));
  const row = (fault) =>
    h("article", { className: "card fault" },
      h("div", { className: "cost", title: "What the station usually gets in the time that is lost or in doubt" },
        h("b", {}, (fault.cost_j_m2 / 1e6).toFixed(fault.cost_j_m2 < 1e7 ? 1 : 0)), h("small", {}, " MJ/m²"),
        h("meter", { max: dearest, value: fault.cost_j_m2 })),
      described(fault, stations.length > 1 && `${fault.station} · `),
      acknowledgeButton(fault));
  const calm = stations.some((it) => it.last_time) ? "No fault needs attention." : "Nothing is loaded yet. Run `heliobase run`.";

  fill($("#stations"), stations.map((station) => card(station, running)));
  $("#recent").value = days ?? "";
  fill($("#pressing-title"), `Faults and open gaps: ${faults.count} `, h("small", {}, "by the energy at stake"));
  fill($("#pressing"), faults.listed.map(row), more(faults), !faults.count && h("p", { className: "card" }, calm));
  $("#known").hidden = !acknowledged.count;
  fill($("#known summary"), `Acknowledged: ${acknowledged.count}`);
  fill($("#known div"), acknowledged.listed.map(row), more(acknowledged));
}

function card(status, running) {
  const { station, problem, last_time: last, last_run: run } = status;
  const setAside = ["refused_files", "rejected_lines", "conflicts"].filter((key) => status[key] > 0);
  const now = running.find((it) => it.stations.includes(station));
  return h("article", { className: "card" },
    h("h2", {}, last ? link({ view: "curves", station }, station) : station, " ",
      !problem && h("span", { className: "tag good" }, "up to date")),
    problem && h("p", { className: "problem" }, problem),
    last && h("p", {}, `Last reading ${when(last)} `, h("small", {}, ago(last))),
    run && h("p", {}, `Run ${run}: ${words(status.outcome)} `, h("small", {}, ago(status.last_run_at))),
    now && h("p", {}, `Run ${now.run_id} (${now.command}) is at work `, h("small", {}, `began ${ago(now.started_at)}`)),
    status.is_pending && h("p", { className: "quiet" }, "Some days await `heliobase run`."),
    setAside.length > 0 && h("p", { className: "quiet" }, setAside.map((key) => `${words(key)}: ${status[key]}`).join(" · ")));
}

$("#recent").onchange = ({ target }) => go({ view: "attention", days: target.value });
