// The editor is a plain textarea with clear text, over a coloured copy of it. So
// undo, selection and screen readers work as they do anywhere.

import { $, element } from "./dom.js";
import { tokenize } from "./tokens.js";

const MAX_COLOURED = 100000; // characters; past that, typing would lag

export const editor = $("query");
const copy = $("highlight");

function paint() {
  const text = editor.value;
  const tokens = text.length > MAX_COLOURED ? [{ kind: "space", text }] : tokenize(text);
  const nodes = document.createDocumentFragment();
  for (const { kind, text } of tokens) nodes.append(kind === "space" || kind === "mark" ? text : element("span", kind, text));
  copy.replaceChildren(nodes, "\n");
  $("lines").textContent = text.split("\n").map((_, i) => i + 1).join("\n");
  follow();
}

function follow() {
  $("lines").scrollTop = copy.scrollTop = editor.scrollTop;
  copy.scrollLeft = editor.scrollLeft;
}

// replace puts text in place of a range, in a way that can be undone.
export function replace(start, end, text) {
  editor.focus({ preventScroll: true });
  editor.setSelectionRange(start, end);
  if (!document.execCommand("insertText", false, text)) {
    editor.setRangeText(text, start, end, "end");
    editor.dispatchEvent(new Event("input"));
  }
}

export function setText(text) {
  editor.value = text;
  editor.dispatchEvent(new Event("input"));
}

// placeOf returns where the character at an offset is on the screen.
export function placeOf(offset) {
  const walker = document.createTreeWalker(copy, NodeFilter.SHOW_TEXT);
  while (walker.nextNode() && offset >= walker.currentNode.length) offset -= walker.currentNode.length;
  const range = document.createRange();
  range.setStart(walker.currentNode, offset);
  range.setEnd(walker.currentNode, offset + 1);
  return range.getBoundingClientRect();
}

// pointAt selects the word at a line and column, and returns that line with a caret under it.
export function pointAt(line, column) {
  const lines = editor.value.split("\n");
  if (!(line <= lines.length)) return "";
  const characters = [...lines[line - 1]]; // columns count characters, not UTF-16 units
  const before = characters.slice(0, column - 1).join(""), after = characters.slice(column - 1).join("");
  const position = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, before.length);
  editor.focus();
  editor.setSelectionRange(position, position + after.match(/^\S*/)[0].length);
  editor.scrollTop = (line - 3) * parseFloat(getComputedStyle(editor).lineHeight);
  const lead = before.slice(-80);
  return `${lead}${after.slice(0, 40)}\n${lead.replace(/[^\t]/gu, " ")}^`;
}

editor.addEventListener("input", paint);
editor.addEventListener("scroll", follow);
paint();
