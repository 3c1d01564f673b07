// A fault as the lists show it, and acknowledging it.

import { $, TITLES, busy, complain, fill, h, link, period, post, refresh, words } from "./page.js";

export function addressOf(fault) {
  const { station, first_day: from, last_day: to, start_time: start } = fault;
  return { view: "curves", station, from, to, fault: start };
}

function title({ kind, component }) {
  const name = words(kind).replace(/\b(ghi|dni|dhi)\b/, (it) => TITLES[it].toLowerCase());
  return name[0].toUpperCase() + name.slice(1) + (component ? `, ${TITLES[component].toLowerCase()}` : "");
}

export function described(fault, ...beside) {
  return h("div", { className: "what" },
    h("b", {}, link(addressOf(fault), title(fault))), " ",
    h("span", { className: "quiet period" }, beside, period(fault)),
    h("p", {}, fault.detail),
    fault.note && h("p", {}, h("span", { className: "tag good" }, "acknowledged"), " ", fault.note));
}

export function acknowledgeButton(fault) {
  const id = fault.acknowledgement_id;
  const withdraw = ({ target }) => busy(target, () => post("acknowledge/withdraw", { id }).then(refresh));
  return id
    ? h("button", { className: "decides", onclick: withdraw }, "Withdraw note")
    : h("button", { className: "decides", onclick: () => askForNote(fault) }, "Acknowledge…");
}

function askForNote(fault) {
  const [dialog, form] = [$("#acknowledge"), $("#acknowledge form")];
  const { station, kinds, component, start_time: from, end_time: to } = fault;
  fill(form.querySelector("h2"), `${title(fault)} `, h("small", { className: "period" }, period(fault)));
  complain(null, form.querySelector(".problem"));
  form.onreset = () => dialog.close();
  form.onsubmit = (event) => {
    event.preventDefault();
    busy(form.querySelector(".main"), async () => {
      await post("acknowledge", { station, kinds, component, from, to, note: form.note.value });
      form.reset();
      refresh();
    });
  };
  dialog.showModal();
}
