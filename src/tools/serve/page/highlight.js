// Colours for the text in the editor. They only guide the eye: the server does the reading.

const TOKEN = new RegExp(
  [
    String.raw`(?<comment>--.*)`,
    String.raw`(?<block>\{-)`,
    String.raw`(?<string>"[^"\n]*")`,
    String.raw`(?<label>(?<=^[ \t]{0,40})\([^\s()]+\)(?= +[\p{L}\p{N}_(]))`,
    String.raw`(?<arrow>=>|->|⇒|→)`,
    String.raw`(?<keyword>(?<=^[ \t]{0,40})(?:signature|rules|include|infix[lr]?)(?=\s|$))`,
    String.raw`(?<capital>\p{Lu}[\p{L}\p{N}_']*)`,
    String.raw`[\p{L}\p{N}_']+`,
  ].join("|"),
  "gmu",
);

/** The end of the comment that opens at `start`. Such comments nest. */
function blockEnd(text, start) {
  const brackets = /\{-|-\}/g;
  brackets.lastIndex = start;
  let depth = 0;
  for (const bracket of text.matchAll(brackets)) {
    depth += bracket[0] === "{-" ? 1 : -1;
    if (depth === 0) return bracket.index + 2;
  }
  return text.length;
}

/** The coloured parts of `text`, in order, each as `{ kind, start, end }`. */
export function tokens(text) {
  const found = [];
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    let kind = Object.keys(match.groups).find((name) => match.groups[name] !== undefined);
    if (kind === "block") {
      kind = "comment";
      TOKEN.lastIndex = blockEnd(text, match.index);
    }
    if (kind) found.push({ kind, start: match.index, end: TOKEN.lastIndex });
  }
  return found;
}
