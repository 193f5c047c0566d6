// Makes and updates elements. Strings only ever become text or the values of attributes, never markup.

/**
 * @typedef {Record<string, string | number | boolean>} Attributes
 * @typedef {Element | string} Child
 */

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export function html(tag, attributes = {}, ...children) {
  const element = set(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export function svg(tag, attributes = {}, ...children) {
  const element = set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
  element.append(...children);
  return element;
}

/**
 * Sets those attributes that differ, so that the browser repaints no more than it must.
 * @template {Element} E
 * @param {E} element @param {Attributes} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
  return element;
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * Gives a parent new children, but keeps the elements that it can: focus, scrolling and a click
 * in progress all outlive an update.
 * @param {Node} parent @param {(Node | string)[]} children
 */
export function patch(parent, children) {
  children.forEach((child, i) => {
    const wanted = typeof child === "string" ? new Text(child) : child;
    const held = parent.childNodes[i];
    if (!held) parent.appendChild(wanted);
    else if (!held.isEqualNode(wanted)) morph(held, wanted);
  });
  while (parent.childNodes.length > children.length) parent.lastChild?.remove();
}

/** @param {ChildNode} held @param {Node} wanted */
function morph(held, wanted) {
  if (!(held instanceof Element && wanted instanceof Element) || held.tagName !== wanted.tagName) {
    held.replaceWith(wanted);
    return;
  }
  for (const name of held.getAttributeNames()) {
    if (!wanted.hasAttribute(name) && name !== "open") held.removeAttribute(name); // "open" is the user's choice
  }
  set(held, Object.fromEntries([...wanted.attributes].map((a) => [a.name, a.value])));
  patch(held, [...wanted.childNodes]);
}
