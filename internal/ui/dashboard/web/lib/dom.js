// Builds elements and updates them in place. Strings only ever become text
// nodes and attribute values, so a name from a user's file cannot become markup.

/** @typedef {Node | string | null | undefined | false} Leaf */
/** @typedef {Leaf | Leaf[]} Child */
/** @typedef {Record<string, string | number | null>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes Null values are left out.
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null) element.setAttribute(name, String(value));
  }
  for (const child of children.flat()) {
    if (child) element.append(child);
  }
  return element;
}

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => HTMLElement} */
export const h = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => SVGElement} */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * @param {string} selector
 * @returns {HTMLElement}
 */
export function required(selector) {
  const element = document.querySelector(selector);
  if (!(element instanceof HTMLElement)) throw new Error(`the page has no ${selector}`);
  return element;
}

/**
 * An element that draws its own content and keeps its own state, such as a
 * zoom, while the page around it is patched.
 * @template T
 */
export class Figure extends HTMLElement {
  #sizes = new ResizeObserver(() => this.draw());
  #redraw = () => this.draw();

  /** @param {T} data */
  constructor(data) {
    super();
    this.data = data;
  }

  connectedCallback() {
    this.#sizes.observe(this);
    addEventListener("themechange", this.#redraw);
  }

  disconnectedCallback() {
    this.#sizes.disconnect();
    removeEventListener("themechange", this.#redraw);
  }

  /** @param {T} data */
  update(data) {
    this.data = data;
    this.draw();
  }

  draw() {}
}

/** @type {(node: Node) => string} */
const identity = (node) => `${node.nodeName} ${(node instanceof Element && node.getAttribute("data-key")) || ""}`;

/**
 * Gives shown the children of wanted, changing only what differs, so that
 * focus, selection and scrolling survive. Siblings that come and go need a
 * data-key.
 * @param {Node} shown
 * @param {Node} wanted
 */
export function patch(shown, wanted) {
  const children = [...wanted.childNodes];
  const kept = new Set(children.map(identity));
  for (const old of [...shown.childNodes]) {
    if (!kept.has(identity(old))) old.remove();
  }
  children.forEach((child, i) => {
    const old = shown.childNodes[i];
    if (old && identity(old) === identity(child)) patchNode(old, child);
    else shown.insertBefore(child, old ?? null);
  });
  while (shown.childNodes.length > children.length) shown.lastChild?.remove();
}

/**
 * @param {Node} shown
 * @param {Node} wanted
 */
function patchNode(shown, wanted) {
  if (shown instanceof Figure && wanted instanceof Figure) {
    shown.update(wanted.data);
  } else if (shown instanceof Element && wanted instanceof Element) {
    for (const name of shown.getAttributeNames()) {
      if (!wanted.hasAttribute(name)) shown.removeAttribute(name);
    }
    for (const { name, value } of wanted.attributes) {
      if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
    }
    if (shown instanceof HTMLInputElement && shown !== document.activeElement) shown.value = shown.defaultValue;
    patch(shown, wanted);
  } else if (shown.nodeValue !== wanted.nodeValue) {
    shown.nodeValue = wanted.nodeValue;
  }
}
