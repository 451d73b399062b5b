// The texts that were run, kept by the browser. Where it keeps nothing, there is no history.

import { $, button, cut, element } from "./dom.js";
import { editor, setText } from "./editor.js";

const KEY = `rdfstore history ${location.pathname}`;
const MAX_ENTRIES = 100;
const MAX_TEXT = 20000;

function read() {
  try {
    return JSON.parse(localStorage.getItem(KEY)) ?? [];
  } catch {
    return [];
  }
}

function write(entries) {
  try {
    localStorage.setItem(KEY, JSON.stringify(entries.slice(0, MAX_ENTRIES)));
  } catch {} // full or forbidden
}

export function record(text) {
  if (text.trim() && text.length <= MAX_TEXT) write([{ text, time: Date.now() }, ...read().filter((entry) => entry.text !== text)]);
}

export const lastText = () => read()[0]?.text;

// bringIn replaces the editor's text, and first records a draft that would be lost.
export function bringIn(text) {
  const draft = editor.value;
  if (draft !== text && draft !== editor.defaultValue && !read().some((entry) => entry.text === draft)) record(draft);
  setText(text);
}

function show() {
  const recall = (text) => () => {
    bringIn(text);
    editor.focus();
  };
  $("entries").replaceChildren(...read().map(({ text, time }) => element("li", "",
    button("", recall(text), element("code", "", cut(text.replace(/^\s*PREFIX.*?>/gim, "").replace(/\s+/g, " ").trim(), 300)),
      element("span", "note", new Date(time).toLocaleString())))));
}

$("history").addEventListener("shown", show);
$("forget").onclick = () => {
  write([]);
  show();
};
