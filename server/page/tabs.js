// The tabs below the editor. Arrow keys move among them.

import { $ } from "./dom.js";

const tabs = [...$("tabs").children];
const panelOf = (tab) => $(tab.getAttribute("aria-controls"));

// showTab sends the event "shown" to the panel.
export function showTab(name) {
  const chosen = $(`${name}-tab`);
  chosen.hidden = false;
  for (const tab of tabs) {
    tab.ariaSelected = tab === chosen;
    tab.tabIndex = tab === chosen ? 0 : -1;
    panelOf(tab).hidden = tab !== chosen;
  }
  $(name).dispatchEvent(new Event("shown"));
}

export function offerTab(name, offered) {
  if (!offered && !$(name).hidden) showTab("results");
  $(`${name}-tab`).hidden = !offered;
}

for (const tab of tabs) {
  tab.onclick = () => showTab(panelOf(tab).id);
  tab.onkeydown = ({ key }) => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[key];
    if (!step) return;
    const offered = tabs.filter((other) => !other.hidden);
    const next = offered.at((offered.indexOf(tab) + step) % offered.length);
    next.focus();
    next.click();
  };
}
showTab("results");
