// Running one request at a time, and reporting how it went.

import { $, count, element } from "./dom.js";
import { pointAt } from "./editor.js";

let running = null; // the AbortController of the task under way

// perform stops any other task. A task is given the options for its requests, and
// returns what to show as the status. If it sends the editor's text, an error points into that.
export async function perform(task, { fromEditor = false } = {}) {
  stop();
  const mine = (running = new AbortController());
  const start = performance.now();
  $("error").hidden = $("notice").hidden = true;
  $("stop").hidden = false;
  $("status").textContent = "Running…";
  let status;
  try {
    status = `${await task({ signal: mine.signal, onWarnings: showWarnings })} in ${count(performance.now() - start)} ms`;
  } catch (error) {
    status = mine.signal.aborted ? "Stopped" : "Failed";
    if (!mine.signal.aborted) showError(error, fromEditor);
  }
  if (running !== mine) return;
  running = null;
  if (document.activeElement === $("stop")) $("run").focus();
  $("stop").hidden = true;
  $("status").textContent = status;
}

export const stop = () => running?.abort();

export function notify(...text) {
  $("notice").replaceChildren(...text);
  $("notice").hidden = false;
}

export function showWarnings(warnings) {
  $("warnings").replaceChildren(...warnings.map(({ message }) => element("li", "", element("strong", "", "Warning: "), message)));
}

export function showError({ message, status, line, column = 1 }, fromEditor) {
  $("message").textContent = message;
  $("excerpt").textContent = fromEditor ? pointAt(line, column) : "";
  $("error").hidden = false;
  if (status === 401) {
    $("login").hidden = false;
    $("token").focus();
  }
}
