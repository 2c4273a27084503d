// Ties the editor to the search, and shows what comes back.

import { byId, download, element } from "./dom.js";
import { Drafts } from "./drafts.js";
import { Editor } from "./editor.js";
import { loopElement } from "./loop.js";
import { proofElement } from "./proof.js";
import { search } from "./search.js";

/** The milliseconds without typing after which a search starts. */
const PAUSE = 250;
const GISTS = {
  YES: "The rules terminate.",
  NO: "The rules do not terminate.",
  MAYBE: "No proof was found.",
};

const { groups, mostBytes } = await (await fetch("/setup.json")).json();
const examples = groups.flatMap((group) => group.examples);
const drafts = new Drafts(examples, followOtherTabs);
const editor = new Editor(byId("text"), byId("lines"), () => {
  marks = [];
  drafts.save(editor.text);
  showChoice();
  proveAfter(PAUSE);
});

/** The search that is due or running. */
let current = new AbortController();
/** The YES or NO for the text as it is now, if there is one. */
let proved = null;
/** The errors and warnings that have a place in the text as it is now. */
let marks = [];

function showChoice() {
  for (const option of byId("example").options) {
    option.text = option.value + (drafts.isEdited(option.value) ? " (edited)" : "");
  }
  byId("example").value = drafts.path;
  byId("reset").hidden = !drafts.isEdited(drafts.path);
}

function showDraft(delay = 0) {
  editor.load(drafts.textOf(drafts.path));
  showMessages([]);
  showChoice();
  proveAfter(delay);
}

/** A hidden tab waits, so that its search does not slow down that of the tab in use. */
function followOtherTabs() {
  if (!document.hidden && editor.text !== drafts.textOf(drafts.path)) showDraft(PAUSE);
}

function setProved(answer) {
  proved = answer;
  byId("save-certificate").disabled = byId("save-page").disabled = answer === null;
}

function showStatus(state, word, gist) {
  byId("reading").dataset.state = state;
  byId("verdict").textContent = word;
  byId("gist").textContent = gist;
  document.title = `${state === "busy" ? "" : `${word}: `}${drafts.name} · finis`;
}

function showEnd(state, word, gist, ...details) {
  showStatus(state, word, gist);
  byId("details").replaceChildren(...details);
}

function link(text, follow) {
  return element("button", { className: "link", onclick: follow }, text);
}

/** Lists `messages`, each `{ severity, message, start, end }`, and marks those with a place. */
function showMessages(messages) {
  if (!drafts.isKept) {
    const message = "The browser does not keep this text. Download the rules before you leave.";
    messages = [...messages, { severity: "note", message }];
  }
  marks = messages.filter(({ start }) => start !== undefined);
  editor.mark(marks);
  const items = messages.map(({ severity, message, start, end }) => {
    const item = element("li", { className: severity }, element("b", {}, severity), " ");
    if (start !== undefined) {
      const { line, column } = editor.position(start);
      item.append(link(`line ${line}, column ${column}`, () => editor.select(start, end)));
    }
    // An error in an included file comes with the line that has it.
    const [first, ...excerpt] = message.split("\n");
    item.append(element("p", {}, first));
    if (excerpt.length > 0) item.append(element("pre", {}, excerpt.join("\n")));
    return item;
  });
  byId("messages").replaceChildren(...items);
}

/** The text of a MAYBE, in which each `FILE:LINE` of the user's own leads to that line. */
function reasonElement(reason) {
  const place = new RegExp(`(?<![\\w/.-])(${drafts.name.replaceAll(".", "\\.")}:\\d+)`);
  const linked = (part, index) =>
    index % 2 === 0 ? part : link(part, () => editor.selectLine(Number(part.split(":")[1])));
  const lines = reason.split("\n").map((line) => {
    const className = line.startsWith(" ") ? "listed" : "";
    return element("p", { className }, ...line.replace(/^ {1,2}/, "").split(place).map(linked));
  });
  return element("div", { id: "reason" }, ...lines);
}

const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Shows the answer in `event`, for the rules that `read` has told of. */
function showAnswer(event, read) {
  const { answer } = event;
  // The warnings may be scrolled out of sight, and they may change what the answer is about.
  const warnings = read?.warnings.length ? ` See ${counted(read.warnings.length, "warning")}.` : "";
  const gist = GISTS[answer] + warnings;
  if (answer === "MAYBE") return showEnd("maybe", answer, gist, reasonElement(event.reason));
  const proof = proofElement(event.page);
  const subject = `${read.relation}, ${counted(read.rules, "rule")}`;
  const checked = element("p", { id: "checked" }, `Certified by finis-verify: ${subject}.`);
  showEnd(answer.toLowerCase(), answer, gist, checked, loopElement(proof) ?? "", proof);
  setProved(event);
}

function showError(error) {
  showMessages([{ severity: "error", ...error }]);
  showEnd("error", "Error", "The rules cannot be read.");
}

async function prove(signal) {
  const job = { name: drafts.name, text: editor.text, timeout: byId("timeout").value };
  if (job.text.trim() === "") {
    showMessages([]);
    return showEnd("idle", "Empty", "Write some rules, or choose an example.");
  }
  if (new Blob([job.text]).size > mostBytes) {
    const message = `the text is larger than the limit of ${mostBytes >> 20} MiB: use finis prove`;
    return showError({ message });
  }
  let read = null;
  for await (const event of search(job, signal)) {
    if (signal.aborted) return;
    if (event.event === "read") {
      read = event;
      showStatus("busy", "Searching", `for up to ${job.timeout} seconds`);
      showMessages([
        ...event.warnings.map((warning) => ({ severity: "warning", ...warning })),
        ...event.notes.map((message) => ({ severity: "note", message })),
      ]);
      continue;
    }
    if (read === null) showMessages([]);
    if (event.event === "error") showError(event.error);
    else if (event.event === "answer") showAnswer(event, read);
    else if (event.event === "failure") showEnd("error", "Failed", event.message);
    else showEnd("idle", "Stopped", "Newer searches in other pages took its place.");
  }
}

/** Cancels the search before, and starts another after `delay` milliseconds. */
function proveAfter(delay) {
  current.abort();
  current = new AbortController();
  const { signal } = current;
  setProved(null);
  showStatus("busy", "Reading", "");
  setTimeout(() => signal.aborted || prove(signal), delay);
}

function goToNextMark() {
  const caret = byId("text").selectionStart;
  const mark = marks.find(({ start }) => start > caret) ?? marks[0];
  if (!mark) return;
  byId("result").scrollTop = 0;
  editor.select(mark.start, mark.end);
}

for (const { title, examples } of groups) {
  const options = examples.map(({ path }) => element("option", { value: path }));
  byId("example").append(element("optgroup", { label: title }, ...options));
}
byId("example").addEventListener("change", ({ target }) => {
  drafts.choose(target.value);
  showDraft();
  byId("editor").scrollTop = byId("result").scrollTop = 0;
});
byId("reset").addEventListener("click", () => editor.replace(drafts.original));
byId("timeout").addEventListener("change", () => proveAfter(0));
byId("prove").addEventListener("click", () => proveAfter(0));
byId("save-rules").addEventListener("click", () => {
  download(drafts.name, editor.text, "application/octet-stream");
});
byId("save-certificate").addEventListener("click", () => {
  download(`${drafts.name}.cert.xml`, proved.certificate, "application/xml");
});
byId("save-page").addEventListener("click", () => {
  download(`${drafts.name}.html`, proved.page, "text/html");
});
document.addEventListener("visibilitychange", followOtherTabs);
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) proveAfter(0);
  else if (event.key === "F8") goToNextMark();
  else return;
  event.preventDefault();
});
showDraft();
