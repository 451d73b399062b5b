// Completion of keywords, variables, prefixes, and the store's classes and predicates.

import { $, counted, element } from "./dom.js";
import { editor, placeOf, replace } from "./editor.js";
import { about, classesAndPredicates, prefixesWith } from "./store.js";
import { shorten } from "./terms.js";
import { isSignificant, prologue, tokenize } from "./tokens.js";

const MAX_SHOWN = 50;
const MAX_TEXT = 100000;
const FRAGMENT = /(?:<[^\s<>"{}]*|[?$]?[\p{L}\p{N}_:.-]*)$/u;

const list = $("completions");
let known = { classes: [], predicates: [] };
let open = null; // {start, choices, chosen, steered}
let accepting = false; // the text is being changed from here
let dismissed = false; // the user has moved on, and names that arrive late are not wanted

// context finds what is being typed at the caret, unless that is in a string or a comment.
function context() {
  const caret = editor.selectionStart;
  if (caret !== editor.selectionEnd || editor.value.length > MAX_TEXT) return null;
  const tokens = [...tokenize(editor.value)];
  if (tokens.some(({ kind, start, text }) => (kind === "string" || kind === "comment") && start < caret && caret <= start + text.length)) return null;
  const typed = editor.value.slice(Math.max(0, caret - 300), caret).match(FRAGMENT)[0].replace(/^[.-]+/, "");
  const start = caret - typed.length;
  const previous = tokens.findLast((token) => isSignificant(token) && token.start < start)?.text ?? "";
  return { typed, start, previous, others: tokens.filter((token) => token.start !== start) };
}

function choicesFor({ typed, previous, others }) {
  const wanted = typed.toLowerCase();
  const begins = (text) => text.toLowerCase().startsWith(wanted);
  if (/^[?$]/.test(typed)) {
    const variables = new Set(others.filter(({ kind }) => kind === "variable").map(({ text }) => text));
    return [...variables].filter(begins).map((text) => ({ text, note: "variable" }));
  }
  const prefixes = prefixesWith(prologue(editor.value).prefixes);
  const spaces = [...prefixes].filter(([name]) => begins(`${name}:`));
  if (previous.toUpperCase() === "PREFIX") return spaces.map(([name, namespace]) => ({ text: `${name}: <${namespace}>`, note: "" }));

  const names = (entries, noun) => entries
    .map(({ iri, uses }) => ({ iri, text: shorten(iri, prefixes), note: `${noun}, ${counted(uses, "use")}` }))
    .filter(({ iri, text }) => begins(text) || begins(`<${iri}`) || begins(iri.match(/[^/#:]*$/)[0]));
  const classes = names(known.classes, "class"), predicates = names(known.predicates, "predicate");
  const words = about.keywords.filter(begins).map((text) => ({ text, note: "keyword" }));
  const namespaces = spaces.map(([name, namespace]) => ({ text: `${name}:`, note: namespace }));
  if (/^(a|rdf:type|<.*#type>)$/.test(previous)) return [...classes, ...namespaces, ...predicates];
  const afterSubject = /^[?$;[]/.test(previous) && others.some(({ text }) => text === "{");
  return afterSubject ? [...predicates, ...namespaces, ...words, ...classes] : [...words, ...namespaces, ...predicates, ...classes];
}

// offer shows the list. Unless it is asked for, that takes two characters or a colon.
function offer(asked) {
  const here = context();
  if (!here || (!asked && here.typed.length < 2 && here.typed !== ":")) return close();
  const choices = choicesFor(here).filter(({ text }) => text.toLowerCase() !== here.typed.toLowerCase()).slice(0, MAX_SHOWN);
  if (choices.length === 0) return close();
  open = { start: here.start, choices, steered: asked };
  list.replaceChildren(...choices.map(({ text, note }, i) => Object.assign(
    element("li", "", text, element("span", "note", note)),
    { id: `choice-${i}`, role: "option", onclick: () => accept(i) })));
  list.hidden = false;
  const place = placeOf(here.start), frame = list.parentNode.getBoundingClientRect();
  list.style.left = `${Math.max(0, Math.min(place.left - frame.left, frame.width - list.offsetWidth))}px`;
  list.style.top = `${place.bottom - frame.top + 2}px`;
  choose(0);
}

// The store's names are fetched when first wanted, and the list is made again with them.
function offerWithNames(asked) {
  offer(asked);
  const text = editor.value, caret = editor.selectionStart, offered = known;
  classesAndPredicates().then((names) => {
    if (names === offered) return;
    known = names;
    if (document.activeElement === editor && editor.value === text && editor.selectionStart === caret && !dismissed) offer(asked);
  }, () => {}); // the overview shows why they are missing
}

function choose(i) {
  open.chosen = (i + open.choices.length) % open.choices.length;
  for (const [j, item] of [...list.children].entries()) item.ariaSelected = j === open.chosen;
  list.children[open.chosen].scrollIntoView({ block: "nearest" });
  editor.setAttribute("aria-activedescendant", `choice-${open.chosen}`);
}

function accept(i) {
  const { text } = open.choices[i];
  accepting = true;
  replace(open.start, editor.selectionStart, text);
  accepting = false;
  if (text.endsWith(":")) offer(false);
  else close();
}

function close() {
  open = null;
  list.hidden = true;
  editor.removeAttribute("aria-activedescendant");
}

// onKey reports whether it took the key. Enter still starts a new line unless the
// user has steered the list, and Tab leaves the editor when no list is open.
function onKey({ key, ctrlKey, metaKey, shiftKey }) {
  if (key === " " && ctrlKey) {
    dismissed = false;
    offerWithNames(true);
    return true;
  }
  if (["Shift", "Control", "Alt", "Meta"].includes(key)) return false;
  if (open && (key === "ArrowDown" || key === "ArrowUp")) {
    open.steered = true;
    choose(open.chosen + (key === "ArrowDown" ? 1 : -1));
    return true;
  }
  if (open && !ctrlKey && !metaKey && !shiftKey && (key === "Tab" || (key === "Enter" && open.steered))) {
    accept(open.chosen);
    return true;
  }
  const wasOpen = open !== null;
  dismissed = true;
  close();
  return wasOpen && key === "Escape";
}

editor.addEventListener("keydown", (event) => {
  if (!event.isComposing && onKey(event)) event.preventDefault();
});
editor.addEventListener("input", ({ inputType, data }) => {
  if (accepting) return;
  dismissed = !((inputType === "insertText" && data?.length < 3) || inputType === "deleteContentBackward");
  if (dismissed) close();
  else offerWithNames(false);
});
for (const type of ["blur", "click"]) editor.addEventListener(type, close);
list.onmousedown = (event) => event.preventDefault(); // the editor keeps the focus
