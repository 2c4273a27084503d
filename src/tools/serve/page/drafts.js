// The examples, each with the user's changes to it. The browser keeps those across reloads.

const CHOSEN = "finis.chosen";
const draftKey = (path) => `finis.draft.${path}`;

/** The storage may be switched off, or full. */
function recall(storage, key) {
  try {
    return window[storage].getItem(key);
  } catch {
    return null;
  }
}

/** Stores `value`, or removes the entry for `null`. Tells whether that worked. */
function keep(storage, key, value) {
  try {
    if (value === null) window[storage].removeItem(key);
    else window[storage].setItem(key, value);
    return true;
  } catch {
    return false;
  }
}

export class Drafts {
  #originals = new Map();
  /** The texts that the browser has refused to keep. */
  #unkept = new Map();

  /** `onChange` is called when another tab has changed the chosen text. */
  constructor(examples, onChange) {
    for (const { path, text } of examples) this.#originals.set(path, text);
    const wishes = [recall("sessionStorage", CHOSEN), recall("localStorage", CHOSEN)];
    this.choose(wishes.find((path) => this.#originals.has(path)) ?? examples[0].path);
    addEventListener("storage", ({ key }) => {
      if (key === draftKey(this.path)) onChange();
    });
    addEventListener("beforeunload", (event) => {
      if (this.#unkept.size > 0) event.preventDefault();
    });
  }

  /** A reload returns to this tab's choice, and a new tab starts with the latest. */
  choose(path) {
    this.path = path;
    keep("sessionStorage", CHOSEN, path);
    keep("localStorage", CHOSEN, path);
  }

  get name() {
    return this.path.split("/").pop();
  }

  get original() {
    return this.#originals.get(this.path);
  }

  textOf(path) {
    const draft = this.#unkept.get(path) ?? recall("localStorage", draftKey(path));
    return draft ?? this.#originals.get(path);
  }

  isEdited(path) {
    return this.textOf(path) !== this.#originals.get(path);
  }

  get isKept() {
    return !this.#unkept.has(this.path);
  }

  save(text) {
    const draft = text === this.original ? null : text;
    const isKept = keep("localStorage", draftKey(this.path), draft);
    if (isKept || draft === null) this.#unkept.delete(this.path);
    else this.#unkept.set(this.path, text);
  }
}
