// Changes a page into its next version in place, so that focus, typing, open folds and drawn graphs survive.

function patchChildren(old, next) {
  const wanted = [...next.childNodes];
  while (old.childNodes.length > wanted.length) old.lastChild.remove();
  wanted.forEach((node, place) => {
    const present = old.childNodes[place];
    if (!present) old.append(node);
    else if (!isSameKind(present, node)) present.replaceWith(node);
    else if (node.nodeType === Node.ELEMENT_NODE) patchElement(present, node);
    else if (present.data !== node.data) present.data = node.data;
  });
}

function isSameKind(one, other) {
  return (
    one.nodeName === other.nodeName &&
    ["id", "field", "list"].every((name) => one.dataset?.[name] === other.dataset?.[name]) &&
    Boolean(one.dataset?.network) === Boolean(other.dataset?.network)
  );
}

function patchElement(old, next) {
  // A region that is about something else begins afresh. A list looks after its own place.
  if (old.dataset.about !== next.dataset.about && !old.dataset.list) {
    old.scrollTop = 0;
    for (const fold of old.querySelectorAll("details[open]")) fold.open = false;
  }
  for (const name of old.getAttributeNames()) {
    if (!next.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of next.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  if (!old.dataset.network) patchChildren(old, next);
}

function patch(element, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  patchChildren(element, template.content);
}
