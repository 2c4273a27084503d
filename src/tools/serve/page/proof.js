// The proof page, as a part of this one. It is read as XML, in which no tag has any effect, and
// only the tags and attributes that a proof needs are copied.

const HTML = "http://www.w3.org/1999/xhtml";
const SVG = "http://www.w3.org/2000/svg";
const words = (text) => new Set(text.split(" "));
const HTML_TAGS = words(
  "a b br code details div figcaption figure h2 h3 mark p summary table td th tr",
);
const SVG_TAGS = words("g marker path rect svg text title");
const ATTRIBUTES = words(
  "aria-label class d data-each height id marker-end marker-start markerHeight markerWidth " +
    "orient refX refY role rx viewBox width x y",
);

const policy = window.trustedTypes?.createPolicy("proof", { createHTML: (page) => page });

function copyChildren(from, to) {
  for (const node of from.childNodes) {
    const isSvg = SVG_TAGS.has(node.nodeName);
    if (!isSvg && !HTML_TAGS.has(node.nodeName)) {
      to.append(node.textContent);
      continue;
    }
    const copy = document.createElementNS(isSvg ? SVG : HTML, node.nodeName);
    for (const { name, value } of node.attributes) {
      if (ATTRIBUTES.has(name) || (name === "href" && value.startsWith("#"))) {
        copy.setAttribute(name, value);
      } else if (name === "style" && /^--hue:\d+$/.test(value)) {
        copy.style.cssText = value;
      }
    }
    to.append(copyChildren(node, copy));
  }
  return to;
}

/** The body of the proof in `page`, without the page's header. */
export function proofElement(page) {
  const parsed = new DOMParser().parseFromString(policy?.createHTML(page) ?? page, "text/xml");
  const proof = document.createElement("article");
  const main = parsed.querySelector("main");
  if (main && !parsed.querySelector("parsererror")) return copyChildren(main, proof);
  proof.append("The proof cannot be shown here. The certificate has all of it.");
  return proof;
}
