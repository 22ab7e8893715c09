// Building elements. Strings only ever become text nodes, so nothing that users supply is parsed as markup.

const SVG = "http://www.w3.org/2000/svg";

/** `h("a.button.quiet", {href, onclick}, "Text")`. The attributes may be left out. */
export function h(selector, ...rest) {
  return build((tag) => document.createElement(tag), selector, rest);
}

export function svg(selector, ...rest) {
  return build((tag) => document.createElementNS(SVG, tag), selector, rest);
}

/** Replace an element's children. Lists are flattened, and `null`, `undefined` and `false` left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(isPresent));
  return element;
}

export const byId = (id) => document.getElementById(id);

export const unseen = (text) => h("span.unseen", text);

function build(create, selector, rest) {
  const [tag, ...classes] = selector.split(".");
  const element = create(tag);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
  }
  element.classList.add(...classes);
  return fill(element, rest);
}

const isPresent = (value) => value !== null && value !== undefined && value !== false;
