// The editor: a text area with invisible letters, over a copy that has colours, marks and line
// numbers. Offsets count UTF-16 code units.

import { element } from "./dom.js";
import { tokens } from "./highlight.js";

/** A longer text gets no colours, which would slow down typing. */
const LONGEST_COLOURED = 100_000;

/** The part of `text` to underline for a mark. One without width gets the character beside it. */
function visibleRange(text, { start, end }) {
  if (text.slice(start, end).trim() !== "") return [start, end];
  const next = /^\S/u.exec(text.slice(start, start + 2));
  if (next) return [start, start + next[0].length];
  const before = text.slice(0, start).trimEnd();
  const last = /\S$/u.exec(before.slice(-2));
  return last ? [before.length - last[0].length, before.length] : [start, end];
}

/** Each line of `text` as its most severe mark, and its runs of equal look. */
function layOut(text, marks) {
  const colours = new Array(text.length).fill("");
  for (const { kind, start, end } of text.length > LONGEST_COLOURED ? [] : tokens(text)) {
    colours.fill(kind, start, end);
  }
  const severities = new Array(text.length).fill("");
  for (const mark of marks) severities.fill(mark.severity, ...visibleRange(text, mark));

  const lines = [{ severity: "", runs: [] }];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === "\n") {
      lines.push({ severity: "", runs: [] });
      continue;
    }
    const line = lines.at(-1);
    const run = line.runs.at(-1);
    line.severity ||= severities[at];
    if (run?.colour === colours[at] && run.severity === severities[at]) run.text += text[at];
    else line.runs.push({ colour: colours[at], severity: severities[at], text: text[at] });
  }
  return lines;
}

function lineElement({ severity, runs }) {
  const line = element("div", { className: severity && `has-${severity}` });
  for (const { colour, severity, text } of runs) {
    const className = `${colour} ${severity}`.trim();
    line.append(className ? element("span", { className }, text) : text);
  }
  return line;
}

export class Editor {
  #area;
  #copy;
  /** What each child of the copy was made from. */
  #drawn = [];

  constructor(area, copy, onInput) {
    this.#area = area;
    this.#copy = copy;
    area.addEventListener("input", () => {
      this.mark([]);
      onInput();
    });
    area.addEventListener("keydown", (event) => {
      const hasModifier = event.ctrlKey || event.metaKey || event.altKey || event.shiftKey;
      if (event.key !== "Enter" || hasModifier || event.isComposing) return;
      event.preventDefault();
      const before = this.text.slice(0, area.selectionStart);
      this.#insert("\n" + /^[ \t]*/.exec(before.slice(before.lastIndexOf("\n") + 1))[0]);
    });
  }

  get text() {
    return this.#area.value;
  }

  /** Shows another text. That is no edit. */
  load(text) {
    this.#area.value = text;
    this.#area.setSelectionRange(0, 0);
    this.mark([]);
  }

  /** Replaces the whole text, in an edit that can be undone. */
  replace(text) {
    this.#area.focus();
    this.#area.select();
    this.#insert(text);
    this.select(0, 0);
  }

  #insert(text) {
    // No newer interface keeps the browser's undo history.
    if (document.execCommand("insertText", false, text)) return;
    this.#area.setRangeText(text, this.#area.selectionStart, this.#area.selectionEnd, "end");
    this.#area.dispatchEvent(new Event("input"));
  }

  /** Underlines these `marks`, each `{ severity, start, end }`, and no others. */
  mark(marks) {
    const lines = layOut(this.text, marks);
    const wanted = lines.map((line) => JSON.stringify(line));
    // Only the lines between an unchanged head and an unchanged tail are drawn again.
    const most = Math.min(wanted.length, this.#drawn.length);
    let head = 0;
    while (head < most && wanted[head] === this.#drawn[head]) head++;
    let tail = 0;
    while (head + tail < most && wanted.at(-1 - tail) === this.#drawn.at(-1 - tail)) tail++;

    const changed = new Range();
    changed.setStart(this.#copy, head);
    changed.setEnd(this.#copy, this.#drawn.length - tail);
    changed.deleteContents();
    const fresh = new DocumentFragment();
    for (const line of lines.slice(head, lines.length - tail)) fresh.append(lineElement(line));
    changed.insertNode(fresh);
    this.#drawn = wanted;

    const digits = Math.max(2, String(lines.length).length);
    this.#copy.parentElement.style.setProperty("--digits", digits);
    this.#area.ariaInvalid = String(marks.some((mark) => mark.severity === "error"));
  }

  /** The line and the column of `offset`, from 1. A column counts characters, as finis does. */
  position(offset) {
    const lines = this.text.slice(0, offset).split("\n");
    return { line: lines.length, column: [...lines.at(-1)].length + 1 };
  }

  select(start, end) {
    this.#area.focus({ preventScroll: true });
    this.#area.setSelectionRange(start, end);
    this.#copy.children[this.position(start).line - 1].scrollIntoView({ block: "nearest" });
  }

  selectLine(number) {
    const lines = this.text.split("\n");
    if (number < 1 || number > lines.length) return;
    const end = lines.slice(0, number).join("\n").length;
    this.select(end - lines[number - 1].trimStart().length, end);
  }
}
