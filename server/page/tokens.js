// A lexer for SPARQL that takes any text, finished or not. Its tokens cover all of it.

const NAME = String.raw`[\p{L}\p{N}\p{M}_\u00B7-]`;
const LOCAL = String.raw`(?:${NAME}|[:%]|\\[^\s])`;
const TOKEN = new RegExp(Object.entries({
  space: String.raw`\s+`,
  comment: "#.*",
  iri: String.raw`<[^<>"{}|^\x60\x00-\x20]*>`,
  string: [`"`, `'`].map((q) => String.raw`${q}{3}(?:\\[^]|[^\\])*?(?:${q}{3}|$)|${q}(?:\\.|[^\\\n${q}])*${q}?`).join("|"),
  variable: String.raw`[?$][\p{L}\p{N}\p{M}_\u00B7]+`,
  language: "@[A-Za-z0-9-]+",
  number: String.raw`\d*\.?\d+(?:[eE][+-]?\d+)?`,
  blank: String.raw`_:${NAME}+(?:\.+${NAME}+)*`,
  name: String.raw`(?:\p{L}${NAME}{0,99}(?:\.${NAME}{1,99}){0,9})?:(?:${LOCAL}+(?:\.+${LOCAL}+)*)?`,
  word: String.raw`\p{L}[\p{L}\p{N}_]*`,
  mark: String.raw`<<\(|\)>>|\^\^|[^]`,
}).map(([kind, pattern]) => `(?<${kind}>${pattern})`).join("|"), "gu");

export function* tokenize(text) {
  for (const match of text.matchAll(TOKEN)) {
    let kind;
    for (kind in match.groups) if (match.groups[kind] !== undefined) break;
    yield { kind, text: match[0], start: match.index };
  }
}

export const isSignificant = ({ kind }) => kind !== "space" && kind !== "comment";

// prologue returns the prefixes that a request declares, and its first word after them.
export function prologue(text) {
  const prefixes = new Map();
  let name;
  for (const token of tokenize(text)) {
    const word = token.text.toUpperCase();
    if (token.kind === "name") name = token.text.slice(0, -1);
    if (token.kind === "word" && !/^(PREFIX|BASE|VERSION)$/.test(word)) return { prefixes, form: word };
    if (token.kind === "iri" && name !== undefined) {
      prefixes.set(name, token.text.slice(1, -1));
      name = undefined;
    }
  }
  return { prefixes, form: "" };
}

export const isUpdate = (text) => /^(INSERT|DELETE|WITH|LOAD|CLEAR|DROP|CREATE|ADD|COPY|MOVE)$/.test(prologue(text).form);
