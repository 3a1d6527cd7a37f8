/**
 * Returns the document or shadow root of `node`. In a page, the panel's ids and focus are scoped to its
 * shadow root.
 */
export function getRoot(node: Node): Document | ShadowRoot {
  const root = node.getRootNode();
  return root instanceof ShadowRoot ? root : document;
}

/** Whether the focus is on this element or inside it. */
export function containsFocus(element: Element): boolean {
  return element.contains(getRoot(element).activeElement);
}
