// The form: what is sent, and what is done with the answer.

import { showBatch } from "./batch.js";
import { describeDiagram } from "./diagram.js";
import { byId, html } from "./dom.js";
import { question } from "./reading.js";
import { describe } from "./result.js";

/** @typedef {import("./result.js").Report} Report */

/** Only a list of fewer bytes gets its augmented systems, which can be most of an answer. */
const SHORT_LIST = 20000;

const form = byId("form", HTMLFormElement);
const example = byId("example", HTMLSelectElement);
const text = byId("text", HTMLTextAreaElement);
const files = byId("files", HTMLInputElement);
const digits = byId("digits", HTMLInputElement);
const region = byId("region", HTMLInputElement);
const vary = byId("vary", HTMLInputElement);
const far = byId("far", HTMLInputElement);
const thorough = byId("thorough", HTMLInputElement);
const key = byId("key", HTMLInputElement);
const download = byId("download", HTMLButtonElement);
const curl = byId("curl", HTMLPreElement);
const [status, error, reading, points, result] = ["status", "error", "reading", "points", "result"].map((id) => byId(id, HTMLElement));

/** The answer as it came, so that the download is byte for byte the result. */
let answer = "";
let running = new AbortController();
/** Whether all roots were last asked for, whatever rough ones the text has. */
let wantsAll = false;

const chosenFiles = () => Array.from(files.files || []);

function address() {
  const isVaried = vary.value.trim() !== "";
  const solving = wantsAll || isVaried || region.value.trim() !== "";
  const onePoint = chosenFiles().length === 0 && /^\s*\{[^]*"point"\s*:/.test(text.value);
  const size = chosenFiles().reduce((sum, file) => sum + file.size, text.value.length);
  const query = new URLSearchParams({ augmented_system: `${onePoint || (!solving && size < SHORT_LIST)}` });
  if (digits.value) query.set("digits", digits.value);
  if (far.checked && !solving) query.set("far", "true");
  if (thorough.checked) query.set("thorough", "true");
  const parts = region.value.split(";").map((part) => part.trim());
  for (const part of parts.filter(Boolean)) query.append(/[<>≤≥≠]|!=/.test(part) ? "constraints" : "within", part);
  if (isVaried) query.set("vary", vary.value.trim());
  return `${location.origin}/v1/${isVaried ? "diagram" : solving ? "solve" : "answer"}?${query}`;
}

function body() {
  if (chosenFiles().length === 0) return text.value;
  const parts = new FormData();
  chosenFiles().forEach((file, index) => parts.append(index === 0 ? "system" : "points", file));
  return parts;
}

/** The key is left to the shell, so that it does not reach the clipboard. */
function curlLine() {
  const quoted = (/** @type {string} */ word) => `'${word.replace(/'/g, "'\\''")}'`;
  // curl has quotes of its own for a file's name, and reads a body that starts with @ as one.
  const part = (/** @type {File} */ file, /** @type {number} */ index) =>
    `-F ${quoted(`${index === 0 ? "system" : "points"}=@"${file.name.replace(/["\\]/g, "\\$&")}"`)}`;
  const data = chosenFiles().length ? chosenFiles().map(part).join(" ") : `--data-raw ${quoted(text.value)}`;
  return `curl${key.value ? ' -H "Authorization: Bearer $KEY"' : ""} ${quoted(address())} ${data}`;
}

/** @param {Report} report */
function show(report) {
  result.replaceChildren(...describe(report, result.clientWidth));
}

/**
 * @param {string} url
 * @param {string | FormData} body
 * @param {AbortSignal} signal
 */
async function post(url, body, signal) {
  const headers = new Headers(key.value ? { Authorization: `Bearer ${key.value.trim()}` } : {});
  const response = await fetch(url, { method: "POST", headers, body, signal });
  const reply = await response.text();
  if (response.status === 401) key.focus();
  const isJson = (response.headers.get("content-type") || "").includes("json");
  if (!response.ok) throw new Error(isJson ? JSON.parse(reply).detail : `The server answered ${response.status}.`);
  return reply;
}

async function ask() {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  for (const place of [error, reading, points, result]) place.replaceChildren();
  status.textContent = "Working…";
  download.disabled = true;
  try {
    answer = await post(address(), body(), signal);
    const parsed = JSON.parse(answer);
    reading.replaceChildren(...question(parsed));
    if (parsed.ranges) {
      const bare = JSON.stringify({ ...parsed, evidence: undefined });
      const draw = (/** @type {string} */ variable) => post(`/v1/diagram/svg?${new URLSearchParams({ variable })}`, bare, signal);
      result.replaceChildren(...(await describeDiagram(parsed, draw)));
    } else if (parsed.results) showBatch(points, parsed, show);
    else show(parsed);
    status.textContent = "Finished.";
    download.disabled = false;
    (reading.hasChildNodes() ? reading : result).scrollIntoView({ block: "nearest" });
  } catch (failure) {
    if (signal.aborted) return;
    status.textContent = "";
    error.append(failure instanceof Error ? failure.message : String(failure));
  }
}

function useFiles() {
  text.value = example.value = region.value = vary.value = "";
  wantsAll = false;
  if (chosenFiles().length) ask();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  wantsAll = false;
  ask();
});
byId("solve", HTMLButtonElement).addEventListener("click", () => {
  wantsAll = true;
  ask();
});
text.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
});
text.addEventListener("input", () => (files.value = example.value = ""));
files.addEventListener("change", useFiles);

for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!(event instanceof DragEvent && event.dataTransfer && event.dataTransfer.types.includes("Files"))) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type !== "drop") return;
    files.files = event.dataTransfer.files;
    useFiles();
  });
}

download.addEventListener("click", () => {
  const href = URL.createObjectURL(new Blob([answer], { type: "application/json" }));
  html("a", { href, download: "viss-result.json" }, []).click();
  URL.revokeObjectURL(href);
});

byId("copy", HTMLButtonElement).addEventListener("click", async () => {
  curl.textContent = curlLine();
  curl.hidden = false;
  try {
    await navigator.clipboard.writeText(curlLine());
    status.textContent = "Copied.";
  } catch (_) {
    // There is no clipboard without HTTPS.
    const selection = getSelection();
    if (selection) selection.selectAllChildren(curl);
    status.textContent = "Press Ctrl+C to copy.";
  }
});

/** @param {{name: string, text: string, region?: string, vary?: string}[]} examples */
function offer(examples) {
  example.append(...examples.map(({ name }) => html("option", { value: name }, [name])));
  example.addEventListener("change", () => {
    const chosen = examples.find(({ name }) => name === example.value);
    files.value = "";
    text.value = chosen ? chosen.text : "";
    region.value = (chosen && chosen.region) || "";
    vary.value = (chosen && chosen.vary) || "";
  });
}

fetch("/page/examples.json")
  .then((response) => response.json())
  .then(offer);
