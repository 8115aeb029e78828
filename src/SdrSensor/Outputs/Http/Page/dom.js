// Making and renewing the document. Names come from users, so they reach it only as text, never as markup.

/** @param {string} id @returns {HTMLElement} */
export const byId = id => document.getElementById(id);

/** @param {string} tag @param {string} className @param {...(Node|string)} children @returns {HTMLElement} */
export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** @param {string} href @param {...(Node|string)} children @returns {HTMLAnchorElement} */
export const link = (href, ...children) => Object.assign(element("a", "", ...children), { href });

/**
 * A picture that stretches to fill its box.
 * @param {number} width @param {number} height @param {string} label What it says, for those who cannot see it.
 * @param {Object<string, number[][]>} layers The x, y, width and height of each box, by the class that colours it. @returns {SVGElement}
 */
export function boxes(width, height, label, layers) {
  const shape = (tag, attributes, ...children) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
    made.append(...children);
    return made;
  };
  const outline = ([x, y, across, down]) => `M${x} ${y.toFixed(1)}h${across}v${down.toFixed(1)}h${-across}z`;
  const paths = Object.entries(layers).map(([name, all]) => shape("path", { class: name, d: all.map(outline).join("") }));
  return shape("svg", { viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none", role: "img" }, shape("title", {}, label), ...paths);
}

/** Changes only what differs, so that a finger or the keyboard's focus is not lost. @param {Element} parent @param {(Node|string)[]} children */
export function fill(parent, children) {
  [...parent.childNodes].slice(children.length).forEach(old => old.remove());
  children.forEach((child, i) => {
    const [old, fresh] = [parent.childNodes[i], typeof child === "string" ? new Text(child) : child];
    if (old === undefined) {
      parent.append(fresh);
    } else if (old.nodeName === fresh.nodeName && old instanceof Element) {
      old.getAttributeNames().filter(name => !fresh.hasAttribute(name)).forEach(name => old.removeAttribute(name));
      [...fresh.attributes].filter(({ name, value }) => old.getAttribute(name) !== value).forEach(({ name, value }) => old.setAttribute(name, value));
      fill(old, [...fresh.childNodes]);
    } else if (!old.isEqualNode(fresh)) {
      old.replaceWith(fresh);
    }
  });
}
