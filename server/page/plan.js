// An analysed plan, as a tree.

import { $, count, counted, element } from "./dom.js";
import { showTab } from "./tabs.js";

function planItem(node, totalTime) {
  const share = Object.assign(element("meter", ""), { value: node.time_ns / totalTime || 0, title: "Share of the time" });
  const estimate = `estimated ${count(node.estimate)}`;
  const figures = node.analyzed ? [share, `${counted(node.rows, "row")} (${estimate}), ${(node.time_ns / 1e6).toFixed(2)} ms`] : [estimate];
  const item = element("li", "", element("div", "operator",
    element("strong", "", node.operator), element("code", "", node.detail ?? ""), element("div", "note", ...figures)));
  if (node.children) item.append(element("ul", "", ...node.children.map((child) => planItem(child, totalTime))));
  return item;
}

export function showPlan(plan) {
  $("plan").replaceChildren(element("ul", "", planItem(plan, plan.time_ns)));
  showTab("plan");
}
