"use strict";
// Remembers each tick with its time, in this browser alone, and saves them as the table for --done.

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const clock = (date) => [date.getHours(), date.getMinutes()].map((part) => String(part).padStart(2, "0")).join(":");
const quoted = (cell) => (/[",;]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

/** @typedef {{time: string, status: string, at: number}} Tick */

/** @param {HTMLElement} sheet */
function keepTicks(sheet) {
  const name = "milkrun/" + sheet.dataset.name;
  const stops = [...sheet.querySelectorAll(".visit")];
  const [count, copy] = [".count", "textarea"].map((selector) => sheet.querySelector(selector));
  /** @type {Object<string, Tick>} */
  let ticks = {};
  let isRemembered = true;

  function recall() {
    try {
      const isFresh = ([, tick]) => Date.now() - tick.at < 1000 * sheet.dataset.lasts;
      ticks = Object.fromEntries(Object.entries(JSON.parse(localStorage.getItem(name) ?? "{}")).filter(isFresh));
    } catch {
      isRemembered = false;
    }
  }

  /** @param {HTMLElement} stop @param {Tick | undefined} tick */
  function set(stop, tick) {
    // The sheet may be open twice.
    if (isRemembered) recall();
    ticks[stop.dataset.key] = tick;
    try {
      localStorage.setItem(name, JSON.stringify(ticks));
    } catch {
      isRemembered = false;
    }
    show();
  }

  /** @returns {string} */
  function table() {
    const optional = ["day", "mark"].filter((column) => stops.some((stop) => stop.dataset[column]));
    const row = ({ dataset }) => {
      const { time, status } = ticks[dataset.key];
      return [dataset.id, time, status, sheet.dataset.vehicle, ...optional.map((column) => dataset[column] ?? "")].map(quoted);
    };
    const header = ["id", "time", "status", "vehicle", ...optional];
    return [header, ...stops.filter((stop) => ticks[stop.dataset.key]).map(row)].join("\n") + "\n";
  }

  function show() {
    for (const stop of stops.filter((stop) => !stop.classList.contains("past"))) {
      const tick = ticks[stop.dataset.key];
      const [box, time, failed] = [".tick input", "[type=time]", "[data-act=fail]"].map((part) => stop.querySelector(part));
      [box.checked, time.hidden, time.value] = [Boolean(tick), !tick, tick?.time ?? ""];
      stop.dataset.status = tick?.status ?? "";
      failed.setAttribute("aria-pressed", tick?.status === "failed");
    }
    const ticked = stops.filter((stop) => stop.querySelector(".tick input").checked).length;
    count.textContent = `${ticked} of ${stops.length}` + (isRemembered ? "" : ". This browser forgets them: save before closing.");
    copy.value = table();
  }

  for (const stop of stops.filter((stop) => !stop.classList.contains("past"))) {
    const ticked = (status) => ({ time: clock(new Date()), ...ticks[stop.dataset.key], status, at: Date.now() });
    const time = element("input", { type: "time", ariaLabel: "Left at" });
    const failed = element("button", { className: "button", textContent: "Failed" });
    failed.dataset.act = "fail";
    stop.querySelector(".actions").append(failed, time);
    stop.querySelector(".tick input").onchange = ({ target }) => set(stop, target.checked ? ticked("done") : undefined);
    failed.onclick = () => set(stop, stop.dataset.status === "failed" ? undefined : ticked("failed"));
    time.onchange = () => time.value && set(stop, { ...ticked(stop.dataset.status), time: time.value });
  }

  // Not every phone lets a local page save a file, so the text is shown too, to be pasted into a message.
  sheet.querySelector("[data-act=save]").onclick = () => {
    const href = URL.createObjectURL(new Blob([table()], { type: "text/csv" }));
    element("a", { href, download: `done-${sheet.dataset.vehicle.replace(/[^\p{L}\p{N}_-]/gu, "_")}.csv` }).click();
    copy.hidden = false;
  };
  recall();
  show();
  sheet.querySelectorAll("details").forEach((list, trip) => (list.open = trip > 0 || Object.keys(ticks).length === 0));
}

document.querySelectorAll(".sheet").forEach(keepTicks);
document.querySelectorAll(".tools").forEach((tools) => (tools.hidden = false));
document.body.classList.add(/iPhone|iPad|Macintosh/.test(navigator.userAgent) ? "on-apple" : "on-other");
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((list) => (list.open = true)));
addEventListener("afterprint", () => document.body.classList.remove("with-overview"));
document.querySelector("[data-act=print]")?.addEventListener("click", () => {
  document.body.classList.add("with-overview");
  print();
});
